import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { csv } from '../../src/entries/csv.ts';
import { createCodec, defineShape, shapeFrom, typed } from '../../src/entries/index.ts';
import { loadFile, updateFile } from '../../src/entries/node.ts';
import { toml } from '../../src/entries/toml.ts';
import { xml } from '../../src/entries/xml.ts';
import { errorOf } from '../support/assert.ts';

const unsafeIntegers = 'bigint';
/** A double prints these digits back, though it is another integer. */
const ID = 1234567890123456800n;
const NUMBERS = [2 ** 53 - 1, 2 ** 53, -(2 ** 53), Number(ID), 1e20, -1e19, 1e21, 1.5e300];
const FORMATS = {
  json: 'json',
  yaml: 'yaml',
  msgpack: 'msgpack',
  cbor: 'cbor',
  avro: 'avro',
  toml: toml(),
  xml: xml(),
} as const;

describe.each(Object.entries(FORMATS))('%s', (_, format) => {
  test.each([{}, { exact: true }, { sortKeys: true }, { integers: 'number' }] as const)(
    'keeps numbers and bigints apart under %j',
    (options) => {
      const codec = createCodec({ format, unsafeIntegers, ...options });
      for (const number of NUMBERS) {
        const value = {
          number,
          big: BigInt(number),
          list: [number, ID],
          set: new Set([number]),
          map: new Map([['a', number]]),
        };
        expect(codec.decode(codec.encode(value))).toEqual(value);
        expect(codec.deserialize(codec.serialize(value))).toEqual(value);
        const kept = { kept: typed('shop.Thing', { number }) };
        expect(codec.decode(codec.encode(kept))).toEqual(kept);
      }
    },
  );

  test('keeps them apart under a shape', () => {
    const codec = createCodec({ format, unsafeIntegers, shape: defineShape({ n: 'number', f: 'float64', i: 'int' }) });
    for (const number of NUMBERS) {
      for (const value of [{ n: number, f: number, i: ID, other: number }, { f: number }, { i: number, n: ID }]) {
        expect(codec.decode(codec.encode(value))).toEqual(value);
      }
    }
  });
});

describe.each(['json', 'yaml'] as const)('bare digits in %s', (format) => {
  const text = `{"id": ${ID}, "ids": [-${ID}, 9007199254740992, 9007199254740991], "float": 1e20}`;
  const value = { id: ID, ids: [-ID, 2n ** 53n, 2 ** 53 - 1], float: 1e20 };

  test('are bigints only under the option', () => {
    expect(createCodec({ format, unsafeIntegers }).decode(text)).toEqual(value);
    expect(createCodec({ format, unsafeIntegers, shape: defineShape({ x: 'int' }) }).decode(text)).toEqual(value);
    expect(createCodec({ format, unsafeIntegers }).decode(format === 'json' ? `[${ID}]` : `- ${ID}`)).toEqual([ID]);
    expect(createCodec({ format }).decode(text)).toMatchObject({ id: Number(ID) });
  });

  test('go back as they came under exact', () => {
    const codec = createCodec({ format, unsafeIntegers, exact: true });
    for (const each of [text, `{"a|shop.Thing": [${ID}]}`]) {
      const again = codec.encode(codec.decode(each));
      expect(again).toMatch(new RegExp(`[ :[]${ID}`));
      expect(again).not.toContain('int');
    }
  });

  test('take the type that a shape gives them', () => {
    const read = (shape: ReturnType<typeof defineShape>) =>
      createCodec({ format, unsafeIntegers, shape }).decode(`{"id": ${ID}}`);
    expect(read(defineShape({ id: 'number' }))).toEqual({ id: Number(ID) });
    expect(read(defineShape({ id: 'string' }))).toEqual({ id: `${ID}` });
    expect(read(shapeFrom({ type: 'object', properties: { id: { type: 'integer' } } }))).toEqual({ id: ID });
  });
});

test('a large number has an exponent, or in a JSON-safe tree a tag', () => {
  const codec = createCodec({ unsafeIntegers });
  expect(codec.encode({ a: 1e20, b: [2 ** 53] })).toBe('{"a":1e+20,"b":[9.007199254740992e+15]}');
  expect(createCodec({ format: 'yaml', unsafeIntegers }).encode({ a: 1e20 })).toBe('a: 1.0e+20\n');
  expect(createCodec({ unsafeIntegers, shape: defineShape({ a: 'float64' }) }).encode({ a: 1e20 })).toBe('{"a":1e+20}');
  expect(codec.decode(JSON.stringify(codec.serialize({ a: 1e20 })))).toEqual({ a: 1e20 });
  expect(errorOf(() => createCodec({ unsafeIntegers: 'number' as never })).code).toBe('invalid-option');
});

test('a table follows the option', () => {
  const codec = createCodec({ format: csv(), unsafeIntegers });
  const rows = NUMBERS.map((number) => ({ number, list: [number] }));
  expect(codec.decode(codec.encode(rows))).toEqual(rows);
  expect(codec.decode(`id|number\n${ID}\n`)).toEqual([{ id: ID }]);
});

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'unsafe-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([
    ['a.json', `{"id": ${ID}, "next": ${ID}, "flip": ${ID}, "size": 1}\n`],
    ['a.json5', `{id: ${ID}, next: ${ID}, flip: ${ID}, size: 1}\n`],
    ['a.yaml', `id: ${ID}\nnext: ${ID}\nflip: ${ID}\nsize: 1\n`],
    ['a.toml', `id = ${ID}\nnext = ${ID}\nflip = ${ID}\nsize = 1\n`],
  ])('an edit of %s keeps the types', async (name, text) => {
    const path = join(folder, name);
    writeFileSync(path, text);
    const changes = { next: ID + 200n, flip: Number(ID), size: 1e20, added: [1e19] };
    await updateFile(path, (value: object) => void Object.assign(value, changes), { unsafeIntegers });
    expect(await loadFile(path, { unsafeIntegers })).toEqual({ id: ID, ...changes });
    expect(readFileSync(path, 'utf8')).not.toContain('|');
  });
});
