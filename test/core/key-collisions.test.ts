import { describe, expect, test } from 'vitest';
import { avro } from '../../src/entries/avro.ts';
import { createCodec, typed } from '../../src/entries/index.ts';
import { errorOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';

const fallback = (value: unknown) => (typeof value === 'symbol' ? value.description : 'an object');
const collections = (keys: unknown[]) => [new Set(keys), new Map(keys.map((key) => [key, typed('int8', 0)]))];

describe.each(FORMAT_NAMES)('%s', (format) => {
  test.each<[unknown[], object?]>([
    [[typed('int8', 1), 1]],
    [[typed('int8', 1), typed('int8', 1)]],
    [[typed('int8', 1), typed('float32', 1)]],
    [[1n, typed('uint64', 1)]],
    [[null, typed('time.Time', null)]],
    [[Symbol('a'), Symbol('a')], { fallback }],
    [[new WeakMap(), 'an object'], { fallback }],
  ])('keys that would come back as one are refused: %o', (keys, options) => {
    for (const a of collections(keys)) {
      expect(errorOf(() => createCodec({ ...options, format }).encode({ a }))).toMatchObject({
        code: 'duplicate-key',
        path: ['a'],
      });
    }
  });

  test.each<[unknown[], object?]>([
    [[typed('int8', 1), 1n, typed('int8', 2), typed('x.Y', 1), typed('x.Y', 1)]],
    [[typed('int8', 1), 1], { exact: true }],
    [[Symbol('a'), Symbol('b')], { fallback }],
  ])('keys that stay apart are kept: %o', (keys, options) => {
    const codec = createCodec({ ...options, format });
    for (const a of collections(keys)) expect(codec.decode<any>(codec.encode({ a })).a.size).toBe(keys.length);
  });
});

test('they are refused under an Avro schema too', () => {
  const codec = createCodec({ format: avro({ samples: [new Set([typed('int8', 1), 2])] }) });
  expect(errorOf(() => codec.encode(new Set([typed('int8', 1), 1]))).code).toBe('duplicate-key');
});
