import { readFileSync } from 'node:fs';
import { type CodecOptions, createCodec, type Format } from '../../src/entries/index.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { bsonFormat } from '../../src/formats/bson/index.ts';
import { emptyOrder, ORDER, OrderSchema, TICKET, TicketSchema } from '../formats/protobuf/schemas.ts';
import { collect } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';
import { FIXTURES, holder } from '../support/fixtures.ts';
import { type Case, caseOf, PROBE } from './case.ts';
import { mutate, pick, type Random } from './mutate.ts';

type Binary = Format<Uint8Array>;

const OPTIONS: Omit<CodecOptions, 'format'>[] = [
  {},
  { references: true, adapters: [holder] },
  { unknownTags: 'error', limits: { maxDepth: 5, maxDigits: 30 } },
  { exact: true },
  { exact: true, integers: 'number' },
];

const golden = (path: string) => Array.from({ length: 16 }, () => readFileSync(`test/golden/${path}`));
const fixturesIn = (format: Binary) =>
  FIXTURES.map(({ value, options }) => Buffer.from(createCodec({ ...options, format }).encode(value)));

/** Lengths must agree in these formats, so half of the cases only replace bytes, which gets further. */
function damage(random: Random, corpus: Buffer[]): Buffer {
  if (random(2)) return mutate(random, pick(random, corpus), corpus, true);
  const bytes = Buffer.from(pick(random, corpus));
  for (let count = 1 + random(2); count; count--) bytes[random(bytes.length)] = random(random(2) ? 20 : 256);
  return bytes;
}

function documents(format: Binary, corpus: Buffer[], probes?: unknown[]) {
  const codecs = OPTIONS.slice(0, probes && 1).map((options) =>
    [options.exact, false].map((exact) => createCodec({ ...options, format, exact })),
  );
  return (random: Random): Case => {
    const [codec, bytes] = [pick(random, codecs), damage(random, corpus)];
    return caseOf(codec, bytes.toString('hex'), (own) => own.decode(bytes), probes);
  };
}

async function streams(format: Binary, foreign: Buffer[] = []) {
  const codec = createCodec({ format });
  const own = FIXTURES.filter(({ options }) => !options).map(async ({ value }) =>
    Buffer.concat(await collect(codec.encodeStream([value, PROBE]))),
  );
  const corpus = [...(await Promise.all(own)), ...foreign];
  return (random: Random): Case => {
    const bytes = damage(random, corpus);
    const cut = random(bytes.length + 1);
    return caseOf([codec, codec], [bytes.toString('hex'), cut], (own) =>
      collect(own.decodeStream([bytes.subarray(0, cut), bytes.subarray(cut)])),
    );
  };
}

function messages(format: Binary, values: unknown[]) {
  const corpus = values.map((value) => Buffer.from(createCodec({ format }).encode(value)));
  return documents(format, corpus, values);
}

const { bson, binc, 'binc-symbols': symbols, protobuf: struct } = BINARY_FORMATS;
const bsonCorpus = () => [...fixturesIn(bson), ...golden('bson/v1-from-pymongo.bson')];
const fromGo = () => golden('binc/v1-stream-from-go.binc');
/** Where the first record of that stream ends. */
const FIRST_RECORD = 0xb2;

/** The targets for BSON, Protocol Buffers and Binc. */
export const BINARY_TARGETS = {
  bson: () => documents(bsonFormat as Binary, bsonCorpus()),
  'bson-classes': () => documents(bson, bsonCorpus()),
  'bson-stream': () => streams(bson),
  protobuf: () => documents(struct, fixturesIn(struct)),
  'protobuf-stream': () => streams(struct),
  'protobuf-order': () => messages(protobuf({ schema: OrderSchema }), [ORDER, { ...emptyOrder(), children: [ORDER] }]),
  'protobuf-groups': () => messages(protobuf({ schema: TicketSchema }), [TICKET]),
  binc: () => documents(binc, [...fixturesIn(symbols), ...fromGo().map((bytes) => bytes.subarray(0, FIRST_RECORD))]),
  'binc-stream': () => streams(symbols, fromGo()),
};

/** Makes a function from random numbers to a large input: a small one that `swell` has grown, or a long list of one value. */
export function binaryCostCases(swell: (random: Random, bytes: Buffer) => Buffer, size: number) {
  const corpora = Object.values(BINARY_FORMATS).map((format) => [format, fixturesIn(format)] as const);
  function longList(random: Random, format: Binary): Buffer {
    const { value, options } = pick(random, FIXTURES);
    const codec = createCodec({ ...options, format });
    // BSON spells out each index.
    const each = (codec.encode(Array(200).fill(value)).length + 600) / 200;
    return Buffer.from(codec.encode(Array(Math.floor(size / each)).fill(value)));
  }
  return (random: Random) => {
    const [format, corpus] = pick(random, corpora);
    const data = random(2) ? longList(random, format) : swell(random, damage(random, corpus));
    const codec = createCodec({ ...pick(random, OPTIONS), format, limits: { maxBytes: 2 ** 20 } });
    return { format: format.name, data, decode: () => codec.decode(data) };
  };
}
