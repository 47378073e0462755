import { describe, expect, test } from 'vitest';
import { Complex, createCodec, Decimal, Duration, defineAdapter, Rat, typed } from '../src/entries/index.ts';
import { errorOf } from './support/assert.ts';
import { Holder, holder, Money, money } from './support/fixtures.ts';
import { FORMAT_NAMES } from './support/formats.ts';

type Row = [input: any, code: string, path: (string | number)[], message: RegExp, options?: any];

class Job {}
const subclassOf = (base: any, ...args: unknown[]) => new (class Sub extends base {})(...(args as []));
const loop: any = { a: { b: [] } };
loop.a.b.push(loop.a);
const selfHolder = new Holder(null);
selfHolder.content = [selfHolder];
const broken = (functions: object) => ({
  adapters: [defineAdapter({ tag: 'x.Job', class: Job, toText: String, fromText: () => new Job(), ...functions })],
});
const boom = () => {
  throw new Error('boom');
};

// biome-ignore format: one case to a line
const BAD_VALUES: Record<string, Row> = {
  'a class with no adapter': [{ job: new Job() }, 'unsupported-value', ['job'], /instance of Job.*defineAdapter.*at job/],
  'a function': [{ a: [() => 1] }, 'unsupported-value', ['a', 0], /a function/],
  'a symbol in a Set': [{ a: new Set([1, Symbol()]) }, 'unsupported-value', ['a', 1], /a symbol/],
  'a toJSON method': [{ a: { toJSON: () => 1 } }, 'unsupported-value', ['a', 'toJSON'], /a function/],
  'a class with toJSON': [{ a: new (class Note { toJSON() { return 1; } })() }, 'unsupported-value', ['a'], /Note/],
  'an array hole': [{ a: Object.assign([], { 0: 1, 2: 3 }) }, 'unsupported-value', ['a', 1], /hole/],
  'a boxed string': [{ a: Object('x') }, 'unsupported-value', ['a'], /String/],
  'a promise': [{ a: Promise.resolve() }, 'unsupported-value', ['a'], /Promise/],
  'inherited fields': [{ a: Object.create({ b: 1 }) }, 'unsupported-value', ['a'], /adapter/],
  ...Object.fromEntries(
    ([[Array], [Date], [Map], [Set], [RegExp], [Uint8Array], [URL, 'a:b'], [Duration, 1n], [Decimal, 1], [Money, 1n, 'EUR']] as [any, ...unknown[]][]).map(
      ([base, ...args]) => [`a subclass of ${base.name}`, [{ a: subclassOf(base, ...args) }, 'unsupported-value', ['a'], /Sub/, { adapters: [money] }]],
    ),
  ),
  'a Date with a property': [{ a: Object.assign(new Date(), { zone: 'CET' }) }, 'invalid-value', ['a'], /"zone" would be lost/],
  'a typed map with a property': [{ a: Object.assign(new Map([['k', 1n]]), { n: 1 }) }, 'invalid-value', ['a'], /"n" would be lost/],
  'a RegExp in use': [{ a: Object.assign(/a/g, { lastIndex: 1 }) }, 'invalid-value', ['a'], /lastIndex/],
  'a getter that throws': [{ a: { get b() { return boom(); } } }, 'invalid-value', ['a'], /boom/],
  'a cycle': [loop, 'cycle', ['a', 'b', 0], /back to a;.*references: true/],
  'a cycle through a class': [{ a: selfHolder }, 'cycle', ['a', 0], /shop.Holder/, { adapters: [holder], references: true }],
  'a pin out of range': [{ a: typed('uint16', 65_536) }, 'invalid-value', ['a'], /0 to 65535/],
  'a pinned fraction': [{ a: typed('int8', [1, 1.5]) }, 'invalid-value', ['a', 1], /1.5 as int8/],
  'a pin of another type': [{ a: typed('time.Duration', '5s') }, 'invalid-value', ['a'], /"5s" as time.Duration/],
  'a float32 out of range': [{ a: typed('complex64', new Complex(1e39, 0)) }, 'invalid-value', ['a'], /float32/],
  'a pin that is no tag': [{ a: typed('foo', 1) }, 'invalid-value', ['a'], /"foo"/],
  'a pin that is a near miss': [{ a: typed('time.DURATION', '1s') }, 'invalid-value', ['a'], /time.DURATION/],
  'a Date under an unknown tag': [{ a: typed('x.Y', [new Date()]) }, 'invalid-value', ['a', 0], /Date/],
  'an unknown tag where they are refused': [{ a: typed('x.Y', 1) }, 'unknown-tag', ['a'], /x.Y/, { unknownTags: 'error' }],
  'an adapter that throws': [{ a: [new Job()] }, 'invalid-value', ['a', 0], /x.Job: boom/, broken({ toText: boom })],
  'an adapter that gives no text': [{ a: new Job() }, 'invalid-value', ['a'], /toText of x.Job gave 5/, broken({ toText: () => 5 })],
  'a fallback that throws': [{ a: new Job() }, 'unsupported-value', ['a'], /boom/, { fallback: boom }],
  'a fallback that changes nothing': [{ a: new Job() }, 'unsupported-value', ['a'], /Job/, { fallback: (value: unknown) => value }],
  'a bigint without the defaults': [{ a: 1n }, 'unsupported-value', ['a'], /a bigint/, { defaults: false }],
  'too many digits': [{ a: 10n ** 10_000n }, 'limit', ['a'], /maxDigits/],
  'too long a fraction': [{ a: new Rat(1n, 10n ** 10_000n) }, 'limit', ['a'], /maxDigits/],
  'too large a Decimal': [{ a: new Decimal('1e999999999') }, 'limit', ['a'], /maxDigits/],
  'too deep': [{ a: [[1]] }, 'limit', ['a', 0], /maxDepth \(2\)/, { limits: { maxDepth: 2 } }],
};

// Each is JSON and YAML at once.
// biome-ignore format: one case to a line
const BAD_DOCUMENTS: Row[] = [
  ['{"a": [{"b|int": "x"}]}', 'invalid-payload', ['a', 0, 'b'], /"x" as int.*a\[0\]\.b, line 1, column 18/],
  ['{"a|int": "9223372036854775808"}', 'invalid-payload', ['a'], /range/],
  ['{"a|int": ""}', 'invalid-payload', ['a'], /whole number/],
  ['{"a|int": 1.5}', 'invalid-payload', ['a'], /whole number/],
  ['{"a|uint8": ["1", "256"]}', 'invalid-payload', ['a', 1], /0 to 255.*column 19/],
  ['{"a|int": {"k": ["x"]}}', 'invalid-payload', ['a', 'k', 0], /"x" as int/],
  ['[1, {"|=int": ["1", "x"]}]', 'invalid-payload', [1, 1], /column 21/],
  ['{"a|time.Time": "2020-01-01T10:00:00"}', 'invalid-payload', ['a'], /no offset/],
  ['{"a|time.Time": "2021-02-29"}', 'invalid-payload', ['a'], /does not exist/],
  ['{"a|time.Time": "2021-04-31T00:00:00Z"}', 'invalid-payload', ['a'], /does not exist/],
  ['{"a|time.Time": "2016-12-31T23:59:60Z"}', 'invalid-payload', ['a'], /does not exist/],
  ['{"a|time.Time": "2020-01-01T00:00:00.0000000001Z"}', 'invalid-payload', ['a'], /finer than a nanosecond/],
  ['{"a|time.Time": "+275760-09-14"}', 'invalid-payload', ['a'], /range of Date/],
  ['{"a|time.Time": "01/02/2024"}', 'invalid-payload', ['a'], /such as 2009/],
  ['{"a|time.Duration": 30}', 'invalid-payload', ['a'], /units/],
  ['{"a|time.Duration": "P1M"}', 'invalid-payload', ['a'], /units/],
  ['{"a|time.Duration": "1.5ns"}', 'invalid-payload', ['a'], /finer/],
  ['{"a|time.Duration": "2562048h"}', 'invalid-payload', ['a'], /292 years/],
  ['{"a|*big.Rat": "1/0"}', 'invalid-payload', ['a'], /zero/],
  ['{"a|decimal.Decimal": "1,5"}', 'invalid-payload', ['a'], /19.99/],
  ['{"a|float64": "1e999"}', 'invalid-payload', ['a'], /beyond float64/],
  ['{"a|complex128": "(1+2j)"}', 'invalid-payload', ['a'], /number/],
  ['{"a|[]uint8": "***"}', 'invalid-payload', ['a'], /base64/],
  ['{"a|js.Int16Array": "AQ=="}', 'invalid-payload', ['a'], /multiple of 2/],
  ['{"a|*url.URL": "nowhere"}', 'invalid-payload', ['a'], /URL/],
  ['{"a|js.RegExp": "/(/"}', 'invalid-payload', ['a'], /js.RegExp/],
  ['{"a|js.Undefined": "x"}', 'invalid-payload', ['a'], /empty/],
  ['{"a|js.Set": {"b": 1}}', 'invalid-payload', ['a'], /a list/],
  ['{"a|js.Map": [[1]]}', 'invalid-payload', ['a'], /key, value/],
  ['{"a|js.Error": "oops"}', 'invalid-payload', ['a'], /message/],
  ['{"a|js.Error": {"message": "", "code": 1}}', 'invalid-payload', ['a'], /"code" belongs under fields/],
  ['{"a|x.Job": ""}', 'invalid-payload', ['a'], /boom/, broken({ fromText: boom })],
  ['{"a|js.Map": [[1, 2], [1, 3]]}', 'duplicate-key', ['a'], /twice/],
  ['{"a": 1, "a|int": "2"}', 'duplicate-key', ['a'], /"a"/],
  ['{"a|js.Undefined": "", "a": 1}', 'duplicate-key', ['a'], /"a"/],
  ['{"a|time.duration": "1s"}', 'misspelt-tag', ['a'], /spelt time.Duration/],
  ['{"a | time.Duration": "1s"}', 'misspelt-tag', ['a '], /spelt time.Duration/],
  ['[{"|=JS.SET": []}]', 'misspelt-tag', [0], /spelt js.Set/],
  ['{"a|time.Durration": "1s"}', 'unknown-tag', ['a'], /did you mean time.Duration\?/, { unknownTags: 'error' }],
  ['{"a": {}, "b|js.Ref": "/a"}', 'invalid-reference', ['b'], /references: true/],
  ['{"b|js.Ref": "/constructor"}', 'invalid-reference', ['b'], /nowhere/, { references: true }],
  ['{"a": [], "b|js.Ref": "/a/length"}', 'invalid-reference', ['b'], /nowhere/, { references: true }],
  ['{"b|js.Ref": 5}', 'invalid-reference', ['b'], /nowhere/, { references: true }],
  ['{"a|js.Ref": "/b", "b|js.Ref": "/a"}', 'invalid-reference', ['b'], /cannot be built/, { references: true }],
  ['{"a|*big.Rat": "1e999999999"}', 'limit', ['a'], /maxDigits/],
  ['{"a|decimal.Decimal": "1e-999999999"}', 'limit', ['a'], /maxDigits/],
  [`{"a|*big.Int": "${'9'.repeat(10_001)}"}`, 'limit', ['a'], /maxDigits/],
  [`{"a": ${'9'.repeat(10_001)}}`, 'limit', ['a'], /maxDigits/],
  ['{"a": [[1]]}', 'limit', ['a', 0], /maxDepth/, { limits: { maxDepth: 2 } }],
  ['{"a|x.Y": [[1]]}', 'limit', ['a', 0], /maxDepth/, { limits: { maxDepth: 2 } }],
  ['"ééé"', 'limit', [], /maxBytes/, { limits: { maxBytes: 7 } }],
];

function check([, code, path, message]: Row, run: () => unknown): void {
  const error = errorOf(run);
  expect({ code: error.code, path: error.path }).toEqual({ code, path });
  expect(error.message).toMatch(message);
  expect(error.message.length).toBeLessThan(400);
}

describe.each(FORMAT_NAMES)('writing %s refuses', (format) => {
  test.each(Object.entries(BAD_VALUES))('%s', (_, row) =>
    check(row, () => createCodec({ ...row[4], format }).encode(row[0])),
  );
});

describe.each(['json', 'yaml'])('reading %s refuses', (format) => {
  test.each(BAD_DOCUMENTS.map((row) => [row[0].slice(0, 60), row] as const))('%s', (_, row) =>
    check(row, () => createCodec({ ...row[4], format }).decode(row[0])),
  );
});

test.each<[any, RegExp]>([
  [{ format: 'xml' }, /"xml"; use json, yaml/],
  [{ format: 'constructor' }, /"constructor"/],
  [{ sortkeys: true }, /Unknown option "sortkeys"/],
  [{ integers: 'int' }, /integers cannot be "int"/],
  [{ limits: { maxDepth: NaN } }, /maxDepth/],
  [{ separator: '' }, /separator/],
  [{ separator: '.' }, /clashes/],
  [{ separator: '#', adapters: [{ tag: 'a#b', class: Money }] }, /a#b/],
  [{ adapters: [{ tag: 'x.Job', class: Job }] }, /toText and fromText/],
  [{ adapters: [{ tag: 'x.Job', toText: String, fromText: String }] }, /class or a test/],
  [{ adapters: [{ tag: 'any', class: Money }] }, /tag/],
  [{ adapters: [null] }, /tag/],
  [null, /object/],
])('the options %j are refused', (options, message) => {
  expect(errorOf(() => createCodec(options))).toMatchObject({
    code: 'invalid-option',
    message: expect.stringMatching(message),
  });
});

test("a message holds users' text as text, and never a large value", () => {
  const key = `\u001b[2J\u009b\u202e${'k'.repeat(9999)}`;
  const { message, path } = errorOf(() => createCodec().decode(JSON.stringify({ [`${key}|js.RegExp`]: `/(${key}/` })));
  expect(path).toEqual([key]);
  expect(message).toMatch(/^[ -~…]{1,600}$/);
});
