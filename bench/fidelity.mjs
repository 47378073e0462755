// Runs awkward values through us and the peers, and prints what each keeps, refuses or silently changes.
import { isDeepStrictEqual } from 'node:util';
import avsc from 'avsc';
import { createCodec } from 'typed-map-codec';
import { peers } from './contestants.mjs';
import { printTable } from './measure.mjs';

class Job {
  id = 1;
}
const cycle = {};
cycle.self = cycle;

const VALUES = {
  '`Date`': new Date(1e12 + 1),
  'Invalid `Date`': new Date(NaN),
  '`5n`': 5n,
  '`10n ** 25n`': 10n ** 25n,
  '`0.1`': 0.1,
  '`-0`': -0,
  '`NaN`': NaN,
  '`undefined`': undefined,
  '`Set`': new Set([1]),
  '`Map` with keys `7` and `"7"`': new Map([
    [7, 'a'],
    ['7', 'b'],
  ]),
  '`RegExp`': /a/gi,
  '`URL`': new URL('https://example.com/'),
  '`TypeError` with a field': Object.assign(new TypeError('x'), { code: 7 }),
  'Part of a `Uint8Array`': Uint8Array.of(1, 2, 3).subarray(1),
  '`Float32Array`': Float32Array.of(0.5),
  'Half a surrogate pair': `${'a'.repeat(300)}\ud83d`,
  'A `__proto__` key': JSON.parse('{"__proto__": 1}'),
  'A `constructor` key': { constructor: 1 },
  'A class with no adapter': new Job(),
  'A function': () => 1,
  'A cycle': cycle,
};

const same = (a, b) => {
  if (b instanceof Date && Number.isNaN(+b)) return a instanceof Date && Number.isNaN(+a);
  // A Buffer is a Uint8Array.
  return isDeepStrictEqual(Buffer.isBuffer(a) ? new Uint8Array(a) : a, b);
};

const trip =
  ({ encode, decode }) =>
  (value) =>
    decode(encode(value));
const ours = (format) => trip(createCodec({ format, references: true }));
const LIBRARIES = {
  'ours, JSON': ours('json'),
  'ours, MessagePack': ours('msgpack'),
  ...Object.fromEntries(Object.entries(peers({ structuredClone: true })).map(([name, peer]) => [name, trip(peer)])),
  // With the schema that it infers from the value. The clone drops the classes that it gives its records.
  avsc(value) {
    const type = avsc.Type.forValue(value);
    return structuredClone(type.fromBuffer(type.toBuffer(value)));
  },
};

function outcome(run, value) {
  try {
    const back = run({ value });
    return Object.hasOwn(back, 'value') && same(back.value, value) ? 'keeps' : '**changes**';
  } catch {
    return 'refuses';
  }
}

printTable([
  ['Value', ...Object.keys(LIBRARIES)],
  ...Object.entries(VALUES).map(([name, value]) => [
    name,
    ...Object.values(LIBRARIES).map((run) => outcome(run, value)),
  ]),
]);
