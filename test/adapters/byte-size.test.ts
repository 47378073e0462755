import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteSize } from '../../adapters/byte-size.ts';
import { createCodec as createCoreCodec } from '../../src/entries/core.ts';
import { createCodec, shapeOf } from '../../src/entries/index.ts';
import { seeded } from '../support/arbitraries.ts';
import { errorOf } from '../support/assert.ts';

test.each([
  ['0', 0, '0B'],
  ['1234', 1234, '1234B'],
  ['100 b', 100, '100B'],
  ['512k', 524_288, '512KiB'],
  ['1500.0', 1500, '1.5kB'],
  ['1.05 KB', 1050, '1.05kB'],
  ['10MB', 10_000_000, '10MB'],
  ['10m', 10_485_760, '10MiB'],
  ['128Mi', 134_217_728, '128MiB'],
  [' 1.5 GiB ', 1_610_612_736, '1.5GiB'],
  ['1.1gib', 1_181_116_006, '1181116006B'],
  ['2TB', 2e12, '2TB'],
  ['7.75PiB', 7.75 * 2 ** 50, '7.75PiB'],
])('%j is %d bytes, written %s', (text, bytes, written) => {
  expect([ByteSize.parse(text).bytes, String(ByteSize.parse(text))]).toEqual([bytes, written]);
});

test.each([
  ...['', 'MB', '-1k', '1e3', '1,5MB', '10 Mbit', '1iB', '1k 2', '1EB'].map((text) => [text, /such as 512k/]),
  ['1.5', /finer than a byte/],
  ['1.5B', /finer than a byte/],
  ['8PiB', /less than 8PiB/],
])('%j is refused, with its place', (text, message) => {
  const error = errorOf(() => createCodec().deserialize({ 'max|typedmap.ByteSize': text }));
  expect(error).toMatchObject({ code: 'invalid-payload', path: ['max'], message: expect.stringMatching(message) });
});

test.each([-1, 0.5, 2 ** 53, NaN, '5', 5n])('no size has %o bytes', (bytes) => {
  expect(errorOf(() => new ByteSize(bytes)).code).toBe('invalid-value');
});

test('the text of any size reads back as that size', () => {
  const round = fc.tuple(fc.nat(700), fc.constantFrom(1000, 1024), fc.nat(4));
  const bytes = fc.oneof(
    fc.maxSafeNat(),
    round.map(([amount, base, power]) => Math.floor((amount * base ** power) / 4)),
  );
  fc.assert(
    fc.property(bytes, (given) => ByteSize.parse(String(new ByteSize(given))).bytes === given),
    seeded(2000),
  );
});

test('sizes print, compare and stay as they are', () => {
  const size = ByteSize.parse('1k');
  expect([inspect(size), JSON.stringify(size), Object.isFrozen(size)]).toEqual(['ByteSize(1KiB)', '"1KiB"', true]);
  expect([size.equals(new ByteSize(1024)), size.equals(1024), size > ByteSize.parse('999')]).toEqual([
    true,
    false,
    true,
  ]);
});

test('under a shape, people write a size with or without a unit', () => {
  const codec = createCodec({ format: 'yaml', shape: shapeOf({ sizes: [new ByteSize(0)] }) });
  const value = codec.decode('sizes: [4096, 10MB]');
  expect(value).toEqual({ sizes: [new ByteSize(4096), new ByteSize(1e7)] });
  expect(codec.encode(value)).toBe('sizes:\n  - 4KiB\n  - 10MB\n');
});

test('/core passes a size on unchanged', () => {
  const text = createCodec().encode({ max: new ByteSize(1e7) });
  expect(createCoreCodec().encode(createCoreCodec().decode(text))).toBe('{"max|typedmap.ByteSize":"10MB"}');
});
