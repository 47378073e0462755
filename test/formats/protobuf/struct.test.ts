import { fromBinary, fromJson, toBinary, toJson } from '@bufbuild/protobuf';
import { sizeDelimitedEncode } from '@bufbuild/protobuf/wire';
import { StructSchema } from '@bufbuild/protobuf/wkt';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec, typed } from '../../../src/entries/index.ts';
import { protobuf } from '../../../src/entries/protobuf.ts';
import { plainValue, seeded, value } from '../../support/arbitraries.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../../support/assert.ts';
import { fromHex, toHex } from '../bytes-support.ts';

const codec = createCodec({ format: protobuf() });

test('the package reads any value as its tagged tree, and writes that tree as we do', () => {
  fc.assert(
    fc.property(fc.oneof(value, plainValue), (inner) => {
      const bytes = codec.encode({ inner });
      const tree = toJson(StructSchema, fromBinary(StructSchema, bytes));
      assertSame(codec.deserialize(tree), { inner });
      expect(toHex(toBinary(StructSchema, fromJson(StructSchema, tree)))).toBe(toHex(bytes));
    }),
    seeded(300),
  );
});

test('an empty map is no bytes, and a root that is no map is boxed', () => {
  expect([codec.encode({}).length, codec.decode(new Uint8Array())]).toEqual([0, {}]);
  expect(toJson(StructSchema, fromBinary(StructSchema, codec.encode([1])))).toEqual({ '|=protobuf.Root': [1] });
  for (const root of [null, typed('protobuf.Root', 1)]) assertSame(codec.decode(codec.encode(root)), root);
});

test("a value may come before its key, and the last of a key's entries wins", () => {
  expect(codec.decode(fromHex("0a07 0a01'a' 12022000 0a07 12022001 0a01'a' 0a04 12020800"))).toEqual({
    a: true,
    '': null,
  });
});

test("a stream has the package's lengths", async () => {
  const values = [{}, { a: 'x'.repeat(20_000) }, {}];
  const theirs = values.map((item) => sizeDelimitedEncode(StructSchema, fromJson(StructSchema, item as never)));
  expect((await collect(codec.encodeStream(values))).map(toHex)).toEqual(theirs.map(toHex));
  expect(await rejectionOf(collect(codec.decodeStream([fromHex('00 02 0801')])))).toMatchObject({
    record: 2,
    offset: 2,
  });
  expect((await rejectionOf(collect(codec.decodeStream([fromHex('80'.repeat(12))])))).code).toBe('syntax');
});

test.each<[string, string, string, unknown[], number]>([
  ['another message', '08 01', 'schema-mismatch', [], 0],
  ['a string where an entry belongs', "0a03'abc'", 'schema-mismatch', [], 2],
  ['field 0', '00', 'syntax', [], 0],
  ['a length past the input', '0a ffffffff0f', 'truncated', [], 1],
  ['a varint of eleven bytes', `0a ${'80'.repeat(10)}00`, 'syntax', [], 1],
  ['a value with no kind', "0a05 0a01'a' 1200", 'schema-mismatch', ['a'], 7],
  ['a value of two kinds', "0a09 0a01'a' 1204 0800 2001", 'schema-mismatch', ['a'], 7],
  ['a string past its value', "0a08 0a01'a' 1202 1a01 'b'", 'schema-mismatch', [], 9],
  ['text that is no UTF-8', "0a08 0a01'a' 1203 1a01ff", 'encoding', ['a'], 9],
  ['a bad payload', "0a0c 0a05'a|int' 1203 1a01'x'", 'invalid-payload', ['a'], 11],
])('%s is refused with its place', (_, hex, code, path, offset) => {
  expect(errorOf(() => codec.decode(fromHex(hex)))).toMatchObject({ code, path, offset });
});
