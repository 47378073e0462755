import { describe, expect, test } from 'vitest';
import { createCodec } from '../src/entries/index.ts';
import { assertSame } from './support/assert.ts';
import { BINARY_FORMATS } from './support/binary-formats.ts';
import { FIXTURES } from './support/fixtures.ts';
import { FORMAT_NAMES } from './support/formats.ts';

describe.each(FIXTURES)('$name', (fixture) => {
  const { value, options } = fixture;
  const check = (actual: unknown) => assertSame(actual, fixture.back ?? value, { identity: options?.references });

  test('has its exact text', () => {
    expect(createCodec(options).encode(value)).toBe(fixture.json);
    if (fixture.yaml) expect(createCodec({ ...options, format: 'yaml' }).encode(value)).toBe(fixture.yaml);
  });

  test.each([...FORMAT_NAMES.map((name) => [name, name] as const), ...Object.entries(BINARY_FORMATS)])(
    'comes back from %s',
    (_, format) => {
      const codec = createCodec({ ...options, format });
      check(codec.decode(codec.encode(value)));
    },
  );

  test('comes back from a serialized tree', () => {
    const { serialize, deserialize } = createCodec(options);
    check(deserialize(JSON.parse(JSON.stringify(serialize(value)))));
  });
});
