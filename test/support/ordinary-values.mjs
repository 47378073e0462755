// Realistic values of each built-in type, as small as they come in practice, since short ones cost the most for each byte.

const WORDS = ['gift', 'rush', 'eu', 'paid', 'refund', 'b2b', 'new'];
const word = (index) => WORDS[index % WORDS.length];
const ERRORS = [Error, TypeError, RangeError];
const bytes = (length, index) => Uint8Array.from({ length }, (_, at) => (index * 31 + at * 57) >> (at % 3));
const at = (index) => Date.UTC(2024, 0, 1) + index * 61_001;
// biome-ignore format: a word list
const VIEWS = [Int8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array];

/** For each kind of value, a function that makes the one at an index. The classes are those of any release. */
export const ordinaryValues = ({ Complex, Decimal, Duration, Rat, Time, typed }) => ({
  booleans: (index) => index % 3 === 0,
  counts: (index) => index % 50,
  measures: (index) => (index % 1000) / 8,
  words: word,
  pairs: (index) => [index % 100, index % 50],
  points: (index) => ({ x: index % 100, y: index % 50 }),
  gaps: (index) => ({ name: word(index), note: index % 2 ? undefined : null, ratio: index % 5 ? 0.5 : NaN }),
  ids: (index) => BigInt(index),
  'long integers': (index) => 10n ** 30n + BigInt(index),
  ports: (index) => typed('uint16', 1024 + (index % 9000)),
  'single floats': (index) => typed('float32', (index % 1000) / 8),
  dates: (index) => new Date(at(index)),
  times: (index) => new Time(at(index), index % 1000, 60),
  durations: (index) => Duration.seconds(1 + (index % 90)),
  prices: (index) => new Decimal(`${index % 300}.99`),
  fractions: (index) => new Rat(BigInt(1 + (index % 7)), BigInt(2 + (index % 11))),
  'complex numbers': (index) => new Complex(index % 10, index % 7),
  addresses: (index) => bytes(4, index),
  hashes: (index) => bytes(16, index),
  buffers: (index) => bytes(8, index).buffer,
  'data views': (index) => new DataView(bytes(8, index).buffer),
  vectors: (index) => Float32Array.of(index % 9, 0.5, 1),
  'typed arrays': (index) => VIEWS[index % VIEWS.length].of(index % 100, 1, 2, 3),
  'wide typed arrays': (index) => (index % 2 ? BigInt64Array : BigUint64Array).of(BigInt(index), 1n),
  sets: (index) => new Set([word(index), word(index + 1)]),
  maps: (index) => new Map([[word(index), index % 50]]).set('all', 50),
  'maps by id': (index) => new Map([[index, word(index)]]),
  errors: (index) => new ERRORS[index % 3](`No item ${index}`),
  'errors with causes': (index) =>
    Object.assign(new Error('Not saved', { cause: new RangeError(`Row ${index}`) }), { code: 'EIO' }),
  links: (index) => new URL(`https://a.example/${index}`),
  'links to long hosts': (index) => new URL(`https://${'assets-'.repeat(5)}eu-west-1.cdn.example/${index}`),
  'international links': (index) => new URL(`https://bücher.münchen.example/${index}`),
  queries: (index) => new URLSearchParams({ q: word(index), page: `${index % 20}` }),
  'escaped queries': (index) => new URLSearchParams({ q: 'café', to: `/a/${index}`, at: '9:30' }),
  'distinct patterns': (index) => new RegExp(`^/${word(index)}/${index}$`, 'i'),
  'short patterns': (index) => [/^\d+$/, /\s+/g, /^[a-z]+$/i][index % 3],
  'Unicode patterns': (index) => new RegExp(`^[\\p{L}\\p{N}]+${index % 10}$`, 'u'),
  'patterns of sets': (index) => new RegExp(`^[\\p{L}--[a-z]]+${index % 10}$`, 'v'),
  'distinct patterns of sets': (index) => new RegExp(`^[a-z]+-[0-9]+-${index}$`, 'v'),
});
