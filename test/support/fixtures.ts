import {
  ByteSize,
  type CodecOptions,
  Complex,
  Decimal,
  Duration,
  defineAdapter,
  Rat,
  Time,
  typed,
} from '../../src/entries/index.ts';

export class Money {
  constructor(
    readonly cents: bigint,
    readonly currency: string,
  ) {}
  toString() {
    return `${this.cents} ${this.currency}`;
  }
  static parse(text: string) {
    const [cents, currency] = text.split(' ');
    return new Money(BigInt(cents!), currency!);
  }
}

export class Holder {
  constructor(public content: unknown) {}
}

export const money = defineAdapter({ tag: 'shop.Money', class: Money });
export const holder = defineAdapter({
  tag: 'shop.Holder',
  class: Holder,
  toData: (value) => value.content,
  fromData: (content) => new Holder(content),
});

export interface Fixture {
  name: string;
  value: unknown;
  /** The exact JSON text. */
  json: string;
  /** The exact YAML text, where it is worth fixing. */
  yaml?: string;
  options?: Omit<CodecOptions, 'format'>;
  /** What comes back, where a documented normalisation applies. */
  back?: unknown;
}

const s = Duration.seconds;
const epoch = () => new Date(0);
const shared = { at: epoch() };
const cyclic: any = { name: 'loop', members: new Set() };
cyclic.members.add(cyclic).add(cyclic.members);
const adapters = [money, holder];

// biome-ignore format: one fixture to a line
export const FIXTURES: Fixture[] = [
  { name: 'plain data', value: { a: 1, b: 'x', c: [true, null], d: {}, e: [] }, json: '{"a":1,"b":"x","c":[true,null],"d":{},"e":[]}', yaml: 'a: 1\nb: x\nc:\n  - true\n  - null\nd: {}\ne: []\n' },
  { name: 'bigint', value: { a: 32n, b: -(2n ** 63n), c: 2n ** 63n }, json: '{"a|int":"32","b|int":"-9223372036854775808","c|*big.Int":"9223372036854775808"}' },
  { name: 'number beside bigint', value: { a: 3n, b: 3, c: 2 ** 40, d: 10n ** 25n }, json: '{"a|int":"3","b":3,"c":1099511627776,"d|*big.Int":"10000000000000000000000000"}' },
  { name: 'large and small numbers', value: [2 ** 60, 1e21, 1e-7], json: '[1152921504606847000,1e+21,1e-7]', yaml: '- 1.152921504606847e+18\n- 1.0e+21\n- 1.0e-7\n' },
  { name: 'Date', value: { a: new Date('2009-11-10T23:00:00Z'), b: new Date(120) }, json: '{"a|time.Time":"2009-11-10T23:00:00Z","b|time.Time":"1970-01-01T00:00:00.12Z"}', yaml: 'a|time.Time: "2009-11-10T23:00:00Z"\nb|time.Time: "1970-01-01T00:00:00.12Z"\n' },
  { name: 'far and invalid dates', value: { a: [new Date('someday'), new Date(8.64e15), new Date(-8.64e15)] }, json: '{"a|time.Time":["Invalid Date","+275760-09-13T00:00:00Z","-271821-04-20T00:00:00Z"]}' },
  { name: 'dates beyond 32 bits', value: { a: ['1955', '2045', '2200'].map((year) => new Date(year)) }, json: '{"a|time.Time":["1955-01-01T00:00:00Z","2045-01-01T00:00:00Z","2200-01-01T00:00:00Z"]}' },
  { name: 'Time', value: { a: Time.from('2020-02-29T01:02:03.000000040-03:30') }, json: '{"a|time.Time":"2020-02-29T01:02:03.00000004-03:30"}' },
  { name: 'a Time that a Date can hold', value: { a: new Time(0) }, json: '{"a|time.Time":"1970-01-01T00:00:00Z"}', back: { a: epoch() } },
  { name: 'Duration', value: { a: s(3723.5), b: new Duration(1500n), c: s(0) }, json: '{"a|time.Duration":"1h2m3.5s","b|time.Duration":"1.5µs","c|time.Duration":"0s"}', yaml: 'a|time.Duration: 1h2m3.5s\nb|time.Duration: 1.5µs\nc|time.Duration: 0s\n' },
  { name: 'ByteSize', value: { a: ByteSize.parse('1.5 GiB'), b: [new ByteSize(7)] }, json: '{"a|typedmap.ByteSize":"1.5GiB","b|typedmap.ByteSize":["7B"]}', yaml: 'a|typedmap.ByteSize: 1.5GiB\nb|typedmap.ByteSize:\n  - 7B\n' },
  { name: 'Rat', value: { a: new Rat(1n, 2n), b: new Rat(-4n, -2n) }, json: '{"a|*big.Rat":"1/2","b|*big.Rat":"2"}', yaml: 'a|*big.Rat: 1/2\nb|*big.Rat: "2"\n' },
  { name: 'Decimal', value: { a: ['19.99', '1e25', '-1e-9', '-0', 'NaN', '-Infinity'].map((text) => new Decimal(text)) }, json: '{"a|decimal.Decimal":["19.99","10000000000000000000000000","-0.000000001","-0","NaN","-Infinity"]}' },
  { name: 'Complex', value: { a: new Complex(1, 2), b: new Complex(1e6, -Infinity) }, json: '{"a|complex128":"(1+2i)","b|complex128":"(1e+06-Infi)"}' },
  { name: 'NaN, infinities and -0', value: { range: Infinity, low: -Infinity, tilt: NaN, bias: -0 }, json: '{"range|float64":"+Inf","low|float64":"-Inf","tilt|float64":"NaN","bias":-0}', yaml: 'range|float64: +Inf\nlow|float64: "-Inf"\ntilt|float64: NaN\nbias: -0.0\n' },
  { name: 'a view of bytes', value: { a: Uint8Array.of(10, 20, 30, 40).subarray(1, 3) }, json: '{"a|[]uint8":"FB4="}' },
  { name: 'a pooled Buffer', value: { a: Buffer.from('hi') }, json: '{"a|[]uint8":"aGk="}', back: { a: Uint8Array.of(104, 105) } },
  { name: 'other binary types', value: { a: Float32Array.of(9, 1).subarray(1), b: Uint8Array.of(1).buffer, c: new DataView(Uint8Array.of(1, 2).buffer, 1), d: BigInt64Array.of(-2n) }, json: '{"a|js.Float32Array":"AACAPw==","b|js.ArrayBuffer":"AQ==","c|js.DataView":"Ag==","d|js.BigInt64Array":"/v////////8="}' },
  { name: 'URL, query and RegExp', value: { a: new URL('https://example.com/a?b#c'), b: new URLSearchParams('a=1&a=2'), c: /a/gi }, json: '{"a|*url.URL":"https://example.com/a?b#c","b|js.URLSearchParams":"a=1&a=2","c|js.RegExp":"/a/gi"}' },
  { name: 'undefined, null and absent', value: { a: undefined, b: null }, json: '{"a|js.Undefined":"","b":null}' },
  { name: 'pins', value: { a: typed('uint16', 8080), b: typed('int64', 5), c: typed('float32', 0.1), d: typed('complex64', new Complex(1, 2)) }, json: '{"a|uint16":"8080","b|int64":"5","c|float32":"0.1","d|complex64":"(1+2i)"}', back: { a: 8080, b: 5n, c: 0.1, d: new Complex(1, 2) } },
  { name: 'pins under exact', options: { exact: true }, value: { a: typed('uint16', [1, 2]), b: typed('int', []), c: typed('time.Duration', new Map()), d: typed('*big.Int', 1n), e: [typed('int8', -1), 'x'], f: 1n }, json: '{"a|uint16":["1","2"],"b|int":[],"c|time.Duration":{},"d|*big.Int":"1","e":[{"|=int8":"-1"},"x"],"f|int":"1"}' },
  { name: 'a Set of pins under exact', options: { exact: true }, value: { a: new Set([typed('uint8', 1), typed('uint8', 2)]) }, json: '{"a|js.Set":{"|=uint8":["1","2"]}}' },
  { name: 'typed list', value: { retries: [s(1), s(5)] }, json: '{"retries|time.Duration":["1s","5s"]}', yaml: 'retries|time.Duration:\n  - 1s\n  - 5s\n' },
  { name: 'typed map with literal keys', value: { a: new Map([['read', s(5)], ['b|int', s(9)], ['__proto__', s(1)]]) }, json: '{"a|time.Duration":{"read":"5s","b|int":"9s","__proto__":"1s"}}' },
  { name: 'typed map with integer-like keys in order', value: { a: new Map([['2', 1n], ['10', 2n]]) }, json: '{"a|int":{"2":"1","10":"2"}}' },
  { name: 'Map with integer-like keys out of order', value: { a: new Map([['10', 2n], ['2', 1n]]) }, json: '{"a|js.Map":[["10",{"|=int":"2"}],["2",{"|=int":"1"}]]}' },
  { name: 'Map with mixed keys', value: { a: new Map<unknown, string>([[7, 'a'], ['7', 'b'], [null, 'c']]), b: new Map() }, json: '{"a|js.Map":[[7,"a"],["7","b"],[null,"c"]],"b|js.Map":[]}' },
  { name: 'Set', value: { regions: new Set(['eu', 'us']), ids: new Set([1n]) }, json: '{"regions|js.Set":["eu","us"],"ids|js.Set":{"|=int":["1"]}}' },
  { name: 'data tags form no typed list', value: { a: [new Set(), new Set()] }, json: '{"a":[{"|=js.Set":[]},{"|=js.Set":[]}]}' },
  { name: 'Error', value: { a: Object.assign(new RangeError('far', { cause: 1n }), { code: 'E1' }) }, json: '{"a|js.Error":{"name":"RangeError","message":"far","cause|int":"1","fields":{"code":"E1"}}}' },
  { name: 'boxes in a list', value: { history: [new Date('2020-01-01'), 7, { at: s(2) }] }, json: '{"history":[{"|=time.Time":"2020-01-01T00:00:00Z"},7,{"at|time.Duration":"2s"}]}', yaml: 'history:\n  - "|=time.Time": "2020-01-01T00:00:00Z"\n  - 7\n  - at|time.Duration: 2s\n' },
  { name: 'a tagged root', value: 5n, json: '{"|=int":"5"}' },
  { name: 'an undefined root', value: undefined, json: '{"|=js.Undefined":""}' },
  { name: 'a typed list at the root', value: [s(1)], json: '{"|=time.Duration":["1s"]}' },
  { name: 'a plain root', value: 'text', json: '"text"', yaml: 'text\n' },
  { name: 'escapes', value: { 'a|int': 'x', 'b|any': 1, 'c|time.duration': 2, 'd|x.Y': 3, 'e|int': 1n }, json: '{"a|int|any":"x","b|any|any":1,"c|time.duration|any":2,"d|x.Y|any":3,"e|int|int":"1"}' },
  { name: 'a key that looks like a box', value: { '|=int': '5' }, json: '{"|=int|any":"5"}' },
  { name: 'keys that are not tags', value: { 'a|': 1, 'a|foo': 2, 'GET|example.com': 3, '|=foo': 4 }, json: '{"a|":1,"a|foo":2,"GET|example.com":3,"|=foo":4}' },
  { name: 'a key beside its tagged twin', value: { 'due|time.Time': 'soon', due: epoch() }, json: '{"due|time.Time|any":"soon","due|time.Time":"1970-01-01T00:00:00Z"}' },
  { name: 'keys of prototypes', value: { constructor: 'blue', prototype: 1, ['__proto__']: { at: 1n } }, json: '{"constructor":"blue","prototype":1,"__proto__":{"at|int":"1"}}' },
  { name: 'a null-prototype object', value: Object.assign(Object.create(null), { a: 1 }), json: '{"a":1}', back: { a: 1 } },
  { name: 'an unknown tag', value: { FNumber: typed('*imagemeta.rat[uint32]', '28/10'), b: [typed('acme.Thing', { 'n|int': '1' })] }, json: '{"FNumber|*imagemeta.rat[uint32]":"28/10","b":[{"|=acme.Thing":{"n|int":"1"}}]}' },
  { name: 'bytes and NaN under an unknown tag', value: { a: typed('acme.Thing', [Uint8Array.of(1), NaN]) }, json: '{"a|acme.Thing":[{"|=[]uint8":"AQ=="},{"|=float64":"NaN"}]}' },
  { name: 'a text adapter', options: { adapters }, value: { a: new Money(5n, 'EUR'), b: [new Money(1n, 'NOK')] }, json: '{"a|shop.Money":"5 EUR","b|shop.Money":["1 NOK"]}' },
  { name: 'a data adapter', options: { adapters }, value: { a: new Holder({ n: 1n, days: new Set([epoch()]) }) }, json: '{"a|shop.Holder":{"n|int":"1","days|js.Set":{"|=time.Time":["1970-01-01T00:00:00Z"]}}}' },
  { name: 'data that is 0, null or tagged', options: { adapters }, value: { a: new Holder(0), b: new Holder(null), c: new Holder(new Holder(1n)) }, json: '{"a|shop.Holder":0,"b|shop.Holder":null,"c|shop.Holder":{"|=shop.Holder":{"|=int":"1"}}}' },
  { name: 'a separator', options: { separator: '::' }, value: { a: 1n, 'b|int': [1n, 2], 'c::int': 0 }, json: '{"a::int":"1","b|int":[{"::=int":"1"},2],"c::int::any":0}' },
  { name: 'integers as numbers', options: { integers: 'number' }, value: { num: 42, half: 0.5, list: [1, 2], mixed: [1, 'a', [2]], big: 5n }, json: '{"num|int":"42","half":0.5,"list|int":["1","2"],"mixed":[1,"a",[2]],"big|*big.Int":"5"}' },
  { name: 'shared objects', options: { references: true }, value: { 'a/b': [shared], c: shared, d: [shared.at] }, json: '{"a/b":[{"at|time.Time":"1970-01-01T00:00:00Z"}],"c|js.Ref":"/a~1b/0","d":[{"|=js.Ref":"/a~1b/0/at"}]}' },
  { name: 'cycles', options: { references: true }, value: cyclic, json: '{"name":"loop","members|js.Set":[{"|=js.Ref":""},{"|=js.Ref":"/members"}]}' },
  { name: 'sorted keys', options: { sortKeys: true }, value: { b: 1n, a: { z: 1, x: 2 } }, json: '{"a":{"x":2,"z":1},"b|int":"1"}' },
  { name: 'indentation', options: { indent: 4 }, value: { a: [1], b: {} }, json: '{\n    "a": [\n        1\n    ],\n    "b": {}\n}', yaml: 'a:\n    - 1\nb: {}\n' },
  { name: 'indentation with -0', options: { indent: 1 }, value: { a: [-0], b: {} }, json: '{\n "a": [\n  -0\n ],\n "b": {}\n}' },
  { name: 'lines of text', value: { a: 'one\n\n  two\n', b: 'one\ntwo', c: ' one\n' }, json: '{"a":"one\\n\\n  two\\n","b":"one\\ntwo","c":" one\\n"}', yaml: 'a: |\n  one\n\n    two\nb: |-\n  one\n  two\nc: " one\\n"\n' },
];
