import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { avro } from '../../src/entries/avro.ts';
import { type CodecOptions, createCodec, defineShape } from '../../src/entries/index.ts';
import { loadFile, saveFile, updateFile } from '../../src/entries/node.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { LineSchema } from '../formats/protobuf/schemas.ts';
import { scratch } from '../node/support.ts';
import { key, seeded } from '../support/arbitraries.ts';
import { assertSame, collect, errorOf } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { TEXT_FORMATS } from '../support/text-formats.ts';

const omit = ['undefined', 'function'] as const;
const act = () => 1;
const file = scratch();

function back(value: unknown, options: CodecOptions): unknown {
  const codec = createCodec({ omit, ...options });
  return codec.decode(codec.encode(value));
}

const formats = [...FORMAT_NAMES, TEXT_FORMATS.toml, TEXT_FORMATS.xml, ...Object.values(BINARY_FORMATS)];

describe.each(formats.map((format) => [typeof format === 'string' ? format : format.name, format] as const))(
  '%s',
  (_, format) => {
    test.each<CodecOptions>([{}, { sortKeys: true }, { references: true }, { shape: defineShape({ '**.id': 'int' }) }])(
      'leaves such properties out at any depth, under %j',
      (options) => {
        const value = { id: 1n, act, list: [{ id: undefined, n: 1 }], byName: new Map([['a', { act, toJSON: act }]]) };
        assertSame(back(value, { format, ...options }), { id: 1n, list: [{ n: 1 }], byName: new Map([['a', {}]]) });
      },
    );

    test('keeps what is no property', () => {
      const value = { list: [undefined], set: new Set([undefined]), map: new Map([['a', undefined]]) };
      assertSame(back(value, { format }), value);
      expect(errorOf(() => back({ list: [act] }, { format })).path).toEqual(['list', 0]);
    });
  },
);

test('the properties that stay are those that JSON.stringify keeps', () => {
  const leaf = fc.constantFrom<unknown>(undefined, act, 1, '1');
  const name = fc.oneof(key, fc.constant('|=int')).filter((text) => text !== 'toJSON');
  const value = fc.dictionary(name, fc.oneof(leaf, fc.dictionary(name, leaf, { maxKeys: 2 })), { maxKeys: 3 });
  fc.assert(
    fc.property(value, (given) => assertSame(back(given, {}), JSON.parse(JSON.stringify(given)))),
    seeded(500),
  );
});

test('each type is left out only if it is named', () => {
  assertSame(back({ a: undefined, act }, { omit: ['function'] }), { a: undefined });
  expect(errorOf(() => back({ act }, { omit: ['undefined'] })).path).toEqual(['act']);
  for (const wrong of [true, 'undefined', ['null']] as any[])
    expect(errorOf(() => createCodec({ omit: wrong })).code).toBe('invalid-option');
});

test('an Error loses such fields, and can still be read', () => {
  const error = Object.assign(new Error('a'), { retry: act, code: 5 });
  Object.defineProperty(error, 'message', { value: undefined });
  expect({ ...(back(error, {}) as Error) }).toEqual({ code: 5 });
});

test('a schema sees only the properties that stay', async () => {
  const schema = { type: 'record', name: 'R', fields: [{ name: 'a', type: 'int', default: 7 }] };
  expect(back({ a: undefined, act }, { format: avro({ schema }) })).toEqual({ a: 7 });
  const codec = createCodec({ format: 'avro', omit });
  expect(await collect(codec.decodeStream(codec.encodeStream([{ a: 1, act }])))).toEqual([{ a: 1 }]);
  const format = protobuf({ schema: LineSchema });
  expect(back({ act }, { format })).toEqual(back({}, { format }));
});

test.each(['yaml', 'json', 'toml', 'msgpack', 'avro'])(
  'an update of %s deletes a key that is set to undefined',
  async (type) => {
    const path = file(`a.${type}`);
    await saveFile(path, { a: 1, b: 2 });
    await updateFile<any>(path, (value) => ({ ...value, a: undefined }), { omit });
    expect(await loadFile(path)).toStrictEqual({ b: 2 });
    expect(readFileSync(path, 'latin1')).not.toContain('Undefined');
  },
);

test('the error for a function names the option, and no fallback', () => {
  for (const action of [() => {}, async () => {}]) {
    const { advice } = errorOf(() => createCodec().encode({ action }));
    expect(advice).toBe("set omit: ['function'] to leave out the properties that hold one");
  }
});
