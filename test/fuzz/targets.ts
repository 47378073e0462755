import { type CodecOptions, createCodec, type FormatName } from '../../src/entries/index.ts';
import { collect } from '../support/assert.ts';
import { FIXTURES, holder } from '../support/fixtures.ts';
import { FORMAT_NAMES, isBinary } from '../support/formats.ts';
import { agrees, SAMPLES } from '../support/yaml-readers.ts';
import { AVRO_TARGETS } from './avro-targets.ts';
import { AVRO_TOOL_TARGETS } from './avro-tool-targets.ts';
import { BINARY_TARGETS } from './binary-targets.ts';
import { type Case, caseOf, PROBE } from './case.ts';
import { graft, mutate, pick, piecesOf, type Random } from './mutate.ts';
import { RPC_TARGETS } from './rpc-targets.ts';
import { TEXT_TARGETS } from './text-targets.ts';

const OPTIONS: Omit<CodecOptions, 'format'>[] = [
  {},
  { references: true, adapters: [holder] },
  { unknownTags: 'error', limits: { maxDepth: 5, maxDigits: 30 } },
  { exact: true },
];

/** Each codec beside its twin without `exact`, by which values are compared: a pin can move to its list. */
const codecsFor = (format: FormatName) =>
  OPTIONS.map((options) => [options.exact, false].map((exact) => createCodec({ ...options, format, exact })));
const documentsFor = (format: FormatName) =>
  FIXTURES.map(({ value, options }) => Buffer.from(createCodec({ ...options, format }).encode(value) as string));

/** What other programs write, and we never do. */
const FOREIGN: Partial<Record<FormatName, Buffer[]>> = {
  yaml: [
    'a: &a {b: 1, c|int: 0x2}\nd: {<<: *a, b: [*a]}\n',
    'a: !!set {1, b}\nc: !!omap [d: !!binary AQ==]\n? [e]\n: !!timestamp 2001-01-02 03:04:05 -5\n',
    '- !Ref [!Sub a, 1.50, .inf]\n- >\n  a\n  b\n',
  ].map((text) => Buffer.from(text)),
  msgpack: [
    '93d6ff00000001d7ff0000000400000001c70cff00000001ffffffffffffffff',
    '8201c401ffc0d40501',
    '82a161cfffffffffffffffffa162ca3fc00000',
  ].map((hex) => Buffer.from(hex, 'hex')),
  cbor: [
    '9fc11a514b67b0c1fb41d452d9ec200000c249010000000000000000c48221196ab3d81e820102ff',
    'd9d9f7bf7f61616162ffd90102820102015f4101ffff',
    '85f7f0f97c00d904d2a1016161c074323031332d30332d32315432303a30343a30305a',
  ].map((hex) => Buffer.from(hex, 'hex')),
};

/** Small documents of a format, ours and other programs'. */
export const corpusOf = (format: FormatName): Buffer[] => [
  ...documentsFor(format),
  ...Array.from({ length: 8 }, () => FOREIGN[format] ?? []).flat(),
];

function documents(format: FormatName) {
  const codecs = codecsFor(format);
  const corpus = corpusOf(format);
  return (random: Random): Case => {
    const [codec, bytes] = [pick(random, codecs), mutate(random, pick(random, corpus), corpus, isBinary(format))];
    return caseOf(codec, bytes.toString(isBinary(format) ? 'hex' : 'utf8'), (own) => own.decode(bytes));
  };
}

async function streams(format: FormatName) {
  const codec = createCodec({ format });
  const values = FIXTURES.filter(({ options }) => !options).map(({ value }) => value);
  const corpus = await Promise.all(
    values.map(async (value) =>
      Buffer.concat((await collect(codec.encodeStream([value, PROBE]))).map((chunk) => Buffer.from(chunk as string))),
    ),
  );
  return (random: Random): Case => {
    const bytes = mutate(random, pick(random, corpus), corpus, isBinary(format));
    const cut = random(bytes.length + 1);
    return caseOf([codec, codec], [bytes.toString('hex'), cut], (own) =>
      collect(own.decodeStream([bytes.subarray(0, cut), bytes.subarray(cut)])),
    );
  };
}

/** Well-formed trees whose keys, boxes, payloads and references are not. */
function keys() {
  const codecs = codecsFor('json');
  const trees = FIXTURES.map(({ json }) => JSON.parse(json));
  const pieces = trees.flatMap(piecesOf);
  return (random: Random): Case => {
    const [codec, text] = [
      pick(random, codecs),
      JSON.stringify(graft(random, graft(random, pick(random, trees), pieces), pieces)),
    ];
    return caseOf(codec, text, (own) => own.decode(text));
  };
}

const typedByHand = {
  'a|time.Duration': ['P1DT2H3.5S', '1h 5us'],
  'b|time.Time': '2020-02-29 10:00+0100',
  'c|*big.Rat': '-1.5e3',
  'd|int': '0xff_ff',
};

/** Keys with a text tag, each with a valid text. */
export const PAYLOADS = [typedByHand, ...FIXTURES.map(({ json }) => JSON.parse(json))]
  .flatMap((tree) => Object.entries(tree))
  .flatMap(([key, payload]) => [payload].flat().map((text) => [key, text] as const))
  .filter(([key, text]) => /\|(?!any|shop)\S+$/.test(key) && typeof text === 'string') as [string, string][];

/** The text of each type. */
function payloads() {
  const codecs = codecsFor('json');
  const texts = PAYLOADS.map(([, text]) => Buffer.from(text));
  return (random: Random): Case => {
    const index = random(PAYLOADS.length);
    const [codec, tree] = [
      pick(random, codecs),
      { [PAYLOADS[index]![0]]: mutate(random, texts[index]!, texts, false).toString() },
    ];
    return caseOf(codec, tree, (own) => own.deserialize(tree));
  };
}

/** Our own readers of YAML against the `yaml` package. A difference is thrown as an error that is no `CodecError`. */
function yamlReaders() {
  const codecs = codecsFor('yaml');
  const corpora = [SAMPLES.map((text) => Buffer.from(text)), corpusOf('yaml')];
  return (random: Random): Case => {
    const corpus = pick(random, corpora);
    const text = mutate(random, pick(random, corpus), corpus, false).toString();
    return caseOf(codecs[0]!, text, (own) => {
      agrees(text);
      return own.decode(text);
    });
  };
}

/** Each target makes a function from random numbers to a case. */
export const TARGETS: Record<string, () => ((random: Random) => Case) | Promise<(random: Random) => Case>> = {
  keys,
  payloads,
  'yaml-readers': yamlReaders,
  ...AVRO_TARGETS,
  ...AVRO_TOOL_TARGETS,
  ...TEXT_TARGETS,
  ...BINARY_TARGETS,
  ...RPC_TARGETS,
  ...Object.fromEntries(FORMAT_NAMES.map((format) => [format, () => documents(format)])),
  ...Object.fromEntries(FORMAT_NAMES.map((format) => [`${format}-stream`, () => streams(format)])),
};
