// Documents of at most 1 MiB that are within the limits but cost far more than their size. Each is [format, data], and
// then any options of the codec. Decode them only in a child process, under caps on time and memory.
import { deflateRawSync } from 'node:zlib';
import { costlyBinaryInputs } from './costly-binary-inputs.mjs';
import { costlyTextInputs } from './costly-text-inputs.mjs';

const SIZE = 2 ** 20 - 2048;
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export const fill = (head, item, tail, between = ',') =>
  head +
  Array(Math.floor(SIZE / (item.length + between.length)))
    .fill(item)
    .join(between) +
  tail;

/** A MessagePack (0xdd) or CBOR (0x9a) list that is full of one item. */
export function binaryList(head, hex) {
  const item = Buffer.from(hex, 'hex');
  const count = Buffer.alloc(4);
  count.writeUInt32BE(Math.floor(SIZE / item.length));
  return join([head], count, Buffer.alloc(count.readUInt32BE() * item.length, item));
}

export function long(value) {
  const bytes = [];
  for (let rest = value * 2; ; rest >>>= 7) {
    if (rest < 128) return [...bytes, rest];
    bytes.push((rest & 127) | 128);
  }
}
export const sized = (data) => join(long(Buffer.from(data).length), data);

/** An Avro container of some blocks, each given as its count of records and its data. */
export function container(schema, codec, blocks) {
  const sync = Buffer.alloc(16, 7);
  const header = ['avro.schema', JSON.stringify(schema), 'avro.codec', codec].map(sized);
  const body = Buffer.concat(blocks.map(([count, data]) => join(long(count), sized(data), sync)));
  return join('Obj\x01', long(2), ...header, [0], sync, body);
}

/** An Avro container whose one record is an array of `count` equal items. */
export function avroArray(items, count, hex) {
  const item = Buffer.from(hex, 'hex');
  const block = deflateRawSync(join(long(count), Buffer.alloc(count * item.length, item), [0]));
  return container({ type: 'array', items }, 'deflate', [[1, block]]);
}

export const record = (name, field) => ({ type: 'record', name, fields: [{ name: 'a', ...field }] });

function fibonacciRatio() {
  let [a, b] = [1n, 1n];
  for (const end = 10n ** 9998n; b < end; ) [a, b] = [b, a + b];
  return `"${b}/${a}"`;
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const texts = (tag, text) => ['json', fill(`{"a|${tag}":[`, JSON.stringify(text), ']}')];
/** A typed list that is full of texts, no two alike. */
const distinct = (tag, make) => {
  const count = Math.floor(SIZE / (Buffer.byteLength(JSON.stringify(make(SIZE.toString(36)))) + 1));
  return one(
    tag,
    times(count, (index) => make(index.toString(36))),
  );
};
const one = (tag, text) => ['json', JSON.stringify({ [`a|${tag}`]: text })];
/** A MessagePack typed list that is full of one short text, which takes a byte more than its length. */
const shortTexts = (tag, text = '') => [
  'msgpack',
  join([0x81, 0xa2 + tag.length], `a|${tag}`, binaryList(0xdd, join([0xa0 + text.length], text).toString('hex'))),
];
const tagged = (type, tag) => ({ type, 'tmc.tag': tag });
const ideographs = (count) => times(count, (i) => String.fromCodePoint(0x4e00 + (i % 20_000))).join('');
const wide = (count, type) => ({
  type: 'record',
  name: 'Wide',
  fields: times(count, (i) => ({ name: `f${i}`, type })),
});

/** Integers to which V8's hash gives the same low 16 bits, found by running that hash backwards. */
function collidingIntegers(count) {
  const inverse = (odd) => times(5, () => 0).reduce((guess) => Math.imul(guess, 2 - Math.imul(odd, guess)), odd);
  const unshift = (value, by) => times(8, () => 0).reduce((guess) => value ^ (guess >>> by), value);
  return times(count, (index) => {
    const mixed = Math.imul(unshift(Math.imul(unshift(index << 16, 16), inverse(2057)), 4), inverse(5));
    return Math.imul(unshift(mixed, 12) + 1, inverse(32767));
  });
}

/** Deflate blocks that hold nothing but their Huffman tables, in a whole number of bytes. */
const EMPTY_TABLES = Buffer.from(deflateTables());
function deflateTables() {
  const bits = [];
  const put = (value, width) => bits.push(...times(width, (bit) => (value >> bit) & 1));
  do {
    for (const [value, width] of [
      [4, 3],
      [0, 5],
      [0, 5],
      [14, 4],
    ])
      put(value, width);
    // Of the lengths' own code, only 18 (a run of zeros) and 1 are used.
    for (let place = 0; place < 18; place++) put(place === 2 || place === 17 ? 1 : 0, 3);
    for (const [value, width] of [
      [1, 1],
      [127, 7],
      [1, 1],
      [107, 7],
      [0, 2],
      [0, 1],
    ])
      put(value, width);
  } while (bits.length % 8);
  return times(bits.length / 8, (at) => bits.slice(at * 8, at * 8 + 8).reduceRight((sum, bit) => sum * 2 + bit, 0));
}

export const costlyInputs = {
  ...costlyTextInputs,
  ...costlyBinaryInputs,
  indexKeysJson: () => ['json', fill('[', '{"1000|int":"1"}', ']')],
  indexKeysYaml: () => ['yaml', fill('', '- 1000: 1', '\n', '\n')],
  indexKeysMsgpack: () => ['msgpack', binaryList(0xdd, '81a43130303001')],
  indexKeysAvro: () => ['avro', avroArray(record('R', { 'tmc.key': '1000', type: 'null' }), 400_000, '')],
  regExp: () => ['json', `{"a|js.RegExp":"/${'\\\\p{RGI_Emoji}'.repeat(1000)}/v"}`],
  denseYaml: () => ['yaml', fill('[', '1', ']')],
  nestedMerges: () => [
    'yaml',
    `${'{<<: '.repeat(200)}{${Array.from({ length: 60_000 }, (_, i) => `k${i}: 1`)}}${'}'.repeat(200)}`,
  ],
  nestedRecords: () => [
    'avro',
    avroArray(
      [0, 1, 2, 3, 4].reduce((type, i) => record(`R${i}`, { type }), 'boolean'),
      SIZE,
      '00',
    ),
  ],
  decimals: () => [
    'avro',
    avroArray({ type: 'bytes', logicalType: 'decimal', precision: 9999, scale: 9999 }, 400_000, '0201'),
  ],
  exponents: () => ['json', fill('{"a|*big.Rat":[', '"1e9999"', ']}')],
  ratios: () => ['json', fill('{"a|*big.Rat":[', fibonacciRatio(), ']}')],
  emptyMaps: () => ['msgpack', binaryList(0xdd, '80')],
  nestedLists: () => ['msgpack', binaryList(0xdd, `${'91'.repeat(200)}90`), { exact: true }],
  nestedListsJson: () => [
    'json',
    fill('[1e400,', `${'['.repeat(200)}${']'.repeat(200)}`, ']').replace('1e400', '1e30'),
  ],
  nestedListsYaml: () => ['yaml', fill('[', `${'['.repeat(200)}${']'.repeat(200)}`, ']')],
  dashes: () => ['yaml', fill('', `${'- '.repeat(200)}1`, '\n', '\n')],
  tooDeep: () => ['json', fill('[', `${'['.repeat(300)}${']'.repeat(300)}`, ']')],
  uncommonYaml: () => ['yaml', fill('%YAML 1.2\n---\n[', '[[1]]', ']')],
  tagPrefix: () => ['yaml', `%TAG !a! ${'t'.repeat(5e5)}\n---\n[${'!a!b c,'.repeat(5e4)}]`],
  aliasedPayload: () => ['yaml', `a: &a /${'\\p{L}'.repeat(20)}/u\nb|js.RegExp: [${'*a,'.repeat(8000)}]`],
  emptyBytes: () => ['cbor', binaryList(0x9a, '40')],
  simpleValues: () => ['cbor', binaryList(0x9a, 'e0')],
  epochTimes: () => ['cbor', binaryList(0x9a, 'c100')],
  numberKeyedMaps: () => ['cbor', binaryList(0x9a, 'a10000')],
  emptyViews: () => shortTexts('js.DataView'),
  emptyParameters: () => shortTexts('js.URLSearchParams'),
  errors: () => [
    'avro',
    avroArray({ ...record('E', { name: 'message', type: 'null' }), 'tmc.tag': 'js.Error' }, 400_000, ''),
  ],
  durations: () => texts('time.Duration', '0'),
  smallDecimals: () => texts('decimal.Decimal', '1'),
  longIntegers: () => texts('*big.Int', `0x${'f'.repeat(8000)}`),
  shortUrls: () => texts('*url.URL', 'a:'),
  longHost: () => one('*url.URL', `http://${ideographs(1e5)}`),
  badEscapes: () => one('js.URLSearchParams', '%ff&'.repeat(250_000)),
  foldedEmoji: () => distinct('js.RegExp', (end) => `/\\p{RGI_Emoji}${end}/iv`),
  foldedClasses: () => distinct('js.RegExp', (end) => `/${'[\\W]'.repeat(20)}${end}/iv`),
  properties: () => distinct('js.RegExp', (end) => `/\\p{L}${end}/u`),
  foldedProperties: () => distinct('js.RegExp', (end) => `/[^\\P{Grapheme_Base}]${end}/iu`),
  scriptProperties: () => distinct('js.RegExp', (end) => `/\\p{scx=Zyyy}${end}/u`),
  foldedWords: () => distinct('js.RegExp', (end) => `/${'\\W'.repeat(1000)}${end}/iu`),
  foldedAscii: () => distinct('js.RegExp', (end) => `/${'[ -~]'.repeat(4)}${end}/iv`),
  foldedLatin: () => distinct('js.RegExp', (end) => `/[\\0-\\xff]${end}/iv`),
  nestedClasses: () => distinct('js.RegExp', (end) => `/[${'[\\w--a]'.repeat(200)}]${end}/iv`),
  namedGroups: () => distinct('js.RegExp', (end) => `/${times(3000, (i) => `(?<a${i}>)`).join('')}${end}/`),
  shortPatterns: () => distinct('js.RegExp', (end) => `/${end}/`),
  repeatedEmoji: () => texts('js.RegExp', '/\\p{RGI_Emoji}/iv'),
  repeatedProperties: () =>
    one(
      'js.RegExp',
      times(60_000, (i) => `/\\p{L}${i % 2500}/u`),
    ),
  repeatedPatterns: () => shortTexts('js.RegExp', '/a/'),
  asciiHost: () => one('*url.URL', `http://${'A'.repeat(1e6)}`),
  manyLabels: () => one('*url.URL', `http://${`${ideographs(63)}.`.repeat(5000)}`),
  wideningLabels: () => one('*url.URL', Array(5000).fill(`ws:${'\u3316\u3307\u3315'.repeat(21)}`)),
  punycodeLabels: () => texts('*url.URL', new URL(`ws:${ideographs(20)}`).href),
  longPunycode: () => one('*url.URL', `http://xn--${'a'.repeat(1e6)}`),
  asciiBesideIdeograph: () => one('*url.URL', `http://\u4e00.${'a'.repeat(1e6)}`),
  goodEscapes: () => one('js.URLSearchParams', '%41&'.repeat(250_000)),
  shortBadEscapes: () => shortTexts('js.URLSearchParams', '%ff'),
  shortErrors: () => ['json', fill('[', '{"a|js.Error":{"message":1}}', ']')],
  shortDecimals: () => shortTexts('decimal.Decimal', '1'),
  shortOddDecimals: () => shortTexts('decimal.Decimal', '.1'),
  shortFractions: () => shortTexts('*big.Rat', '1'),
  fibonacciFractions: () => texts('*big.Rat', '679891637638612258/420196140727489673'),
  shortDurations: () => shortTexts('time.Duration', '1s'),
  shortOddDurations: () => shortTexts('time.Duration', '1d'),
  decimalFractions: () => ['cbor', binaryList(0x9a, 'c4820001')],
  rationals: () => ['cbor', binaryList(0x9a, 'd81e820102')],
  // An Avro array is charged before its items are read, so these have nearly as many as the budget allows.
  avroDates: () => ['avro', avroArray({ type: 'int', logicalType: 'date' }, 370_000, '02')],
  avroDecimals: () => [
    'avro',
    avroArray({ type: 'bytes', logicalType: 'decimal', precision: 4, scale: 2 }, 274_000, '0201'),
  ],
  avroTimes: () => ['avro', avroArray({ type: 'int', logicalType: 'time-millis' }, 260_000, 'fefefe0f')],
  avroDurations: () => ['avro', avroArray(tagged('long', 'time.Duration'), 290_000, '02')],
  avroPins: () => ['avro', avroArray(tagged('int', 'uint8'), 670_000, '02'), { exact: true }],
  avroIntegerPins: () => ['avro', avroArray('int', SIZE, '02'), { exact: true }],
  avroSets: () => ['avro', avroArray({ ...tagged('array', 'js.Set'), items: 'int' }, 185_000, '00')],
  emptyKeyedMaps: () => ['json', fill('[', '{"|=js.Map":[]}', ']')],
  emptyNestedMaps: () => ['msgpack', join([0x81, 0xa5], '|=int', binaryList(0xdd, '80'))],
  collidingBigints: () => ['json', `{"a|js.Set":[${times(40_000, (i) => BigInt(i + 1) << 64n)}]}`],
  collidingIntegers: () => ['json', `{"a|js.Set":[${collidingIntegers(65_000)}]}`],
  boxLikeKeys: () => ['json', `{${times(50_000, (i) => `"|=a.B${i}|any":1`)}}`, { exact: true }],
  oneReference: () => [
    'msgpack',
    join([0x92, 0x81, 0xa8], '|=js.Ref', [0xa0], binaryList(0xdd, '80')),
    { references: true },
  ],
  wideRecords: () => ['avro', avroArray(wide(300, 'boolean'), 3400, '00'.repeat(300))],
  dates: () => ['avro', avroArray({ type: 'int', logicalType: 'date' }, SIZE, '02')],
  bigDecimals: () => ['avro', avroArray({ type: 'bytes', logicalType: 'big-decimal' }, 150_000, '0a02019d9c01')],
  sharedEnum: () => {
    const schema = wide(15_000, 'E');
    schema.fields[0].type = { type: 'enum', name: 'E', symbols: times(50_000, (i) => `s${i}`) };
    return ['avro', container(schema, 'null', [[1, Buffer.alloc(15_000)]])];
  },
  longNamespace: () => {
    const fields = times(9000, (i) => ({ name: `f${i}`, type: { type: 'fixed', name: `F${i}`, size: 0 } }));
    return ['avro', container({ type: 'record', name: 'R', namespace: 'n'.repeat(4e5), fields }, 'null', [[1, []]])];
  },
  emptyBlocks: () => ['avro', container('null', 'deflate', [...Array(50_000).fill([0, [3, 0]]), [1, [3, 0]]])],
  huffmanTables: () => [
    'avro',
    container('null', 'deflate', [[1, join(Buffer.alloc(SIZE - (SIZE % EMPTY_TABLES.length), EMPTY_TABLES), [3, 0])]]),
  ],
  zstandardFrames: () => [
    'avro',
    container('null', 'zstandard', [[1, Buffer.alloc(999_999, '28b52ffd2000010000', 'hex')]]),
  ],
};
