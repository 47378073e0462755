import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits/limits.ts';
import { createCodec, Decimal, Rat, typed } from '../../src/entries/index.ts';
import { jsonFormat } from '../../src/formats/json/index.ts';
import { parseJson } from '../../src/formats/json/read.ts';
import { writeJson } from '../../src/formats/json/write.ts';
import { key, plainValue, seeded, value } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';

const codec = createCodec();

test('the exact writer and reader agree with the engine', () => {
  fc.assert(
    fc.property(plainValue, fc.nat(4), (tree, indent) => {
      const text = JSON.stringify(tree, null, indent);
      expect(writeJson(tree as any, indent)).toBe(text);
      assertSame(parseJson(text, DEFAULT_LIMITS), tree);
    }),
    seeded(300),
  );
});

test('the fast path writes what the walk does', () => {
  const pin = fc.constantFrom(typed('uint8', 1), typed('any', 1n), typed('', 2n ** 60n), typed('int', []));
  const item = fc.oneof(pin, fc.array(fc.oneof(pin, value), { maxLength: 3 }), value);
  const pins = fc.array(fc.tuple(key, item), { maxLength: 3 }).map(Object.fromEntries);
  fc.assert(
    fc.property(fc.oneof(value, item, pins), fc.constantFrom('|', '='), (original, separator) => {
      expect(createCodec({ separator }).encode(original)).toBe(
        createCodec({ separator, format: jsonFormat }).encode(original),
      );
    }),
    seeded(1000),
  );
});

test('the exact reader accepts just what the engine does', () => {
  const pieces = fc.constantFrom(...'[]{}:,"\\ \n-+.e01u\u00a0', '"a"', 'true', 'nul', 'null');
  const accepts = (parse: () => unknown) => {
    try {
      return parse() !== undefined;
    } catch {
      return false;
    }
  };
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 7 }), (parts) => {
      const text = parts.join('');
      expect(accepts(() => parseJson(text, DEFAULT_LIMITS))).toBe(accepts(() => JSON.parse(text)));
    }),
    seeded(5000),
  );
});

test.each(['json', 'yaml'] as const)('%s keeps the digits of unquoted numbers', (format) => {
  const text = `{"id": 9007199254740995, "same": 9007199254740992, "price|decimal.Decimal": 0.12345678901234567890123,
    "n|int": [9223372036854775807, null], "r|*big.Rat": 0.1, "huge|decimal.Decimal": 1e400, "none|int": null, "f": 1.50}`;
  assertSame(createCodec({ format }).decode(text), {
    id: 9007199254740995n,
    same: 2 ** 53,
    price: new Decimal('0.12345678901234567890123'),
    n: [2n ** 63n - 1n, null],
    r: new Rat(1n, 10n),
    huge: new Decimal('1e400'),
    none: null,
    f: 1.5,
  });
});

test.each([
  ['', 'truncated', 1, 1],
  ['{"a": [1,', 'truncated', 1, 10],
  ['{"a": "b', 'truncated', 1, 7],
  ['{\r\n "a": 1,\r\n}', 'syntax', 3, 1],
  ['[1] 2', 'syntax', 1, 5],
  ['["\t"]', 'syntax', 1, 2],
  ['{"a":\n1e999}', 'invalid-payload', 2, 1],
])('%j is refused with its line and column', (text, code, line, column) => {
  expect(errorOf(() => codec.decode(text))).toMatchObject({ code, line, column });
});

test('deep nesting is a limit error at any size, and brackets in strings do not count', () => {
  for (const depth of [257, 100_000, 3_000_000]) {
    expect(errorOf(() => codec.decode('['.repeat(depth) + ']'.repeat(depth))).code).toBe('limit');
  }
  const text = `\\"${'['.repeat(2 ** 20)}\\`;
  expect(codec.decode(JSON.stringify([text, text]))).toHaveLength(2);
});
