import { deflateRawSync } from 'node:zlib';
import { createRules } from '../../src/core/rules.ts';
import { avro } from '../../src/entries/avro.ts';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import { type CodecOptions, createCodec, type FormatName } from '../../src/entries/index.ts';
import { FORMAT_NAMES, isBinary } from '../support/formats.ts';
import { binaryCostCases } from './binary-targets.ts';
import { mutate, pick, type Random } from './mutate.ts';
import { corpusOf, PAYLOADS } from './targets.ts';
import { textCostCases } from './text-targets.ts';

// Inputs of up to 1 MiB, made by repeating and nesting fragments of small ones.

const SIZE = 2 ** 20 - 4096;
const OPTIONS: Omit<CodecOptions, 'format'>[] = [{}, {}, { exact: true, references: true }];
const join = (...parts: (string | Uint8Array | number[])[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part as string)));
const repeat = (piece: Uint8Array, count: number) => Buffer.alloc(piece.length * count, piece);
const countOf = (piece: Uint8Array) => Math.floor(SIZE / (piece.length || 1));

/** Repeats one or two slices where they stand. Two that open and close something make a nest. */
function swell(random: Random, bytes: Buffer, size: number): Buffer {
  const a = random(bytes.length);
  const b = Math.min(a + 1 + random(random(2) ? 3 : 16), bytes.length);
  const c = b + random(bytes.length - b + 1);
  const d = random(2) ? c : Math.min(c + 1 + random(3), bytes.length);
  const count = Math.max(1, Math.floor((size - bytes.length) / (b - a + d - c || 1)));
  return join(
    bytes.subarray(0, a),
    repeat(bytes.subarray(a, b), count),
    bytes.subarray(b, c),
    repeat(bytes.subarray(c, d), count),
    bytes.subarray(d),
  );
}

const swellSome = (random: Random, bytes: Buffer) =>
  random(2) ? bytes : swell(random, bytes, pick(random, [300, 5000, 100_000, SIZE - 9000]));

/** A list that is full of one document. */
function listOf(format: FormatName, item: Buffer): Buffer {
  if (!isBinary(format)) {
    const piece =
      format === 'json' ? join(item, ',') : join('- ', item.toString().trimEnd().replaceAll('\n', '\n  '), '\n');
    return format === 'json' ? join('[', repeat(piece, countOf(piece)), '0]') : repeat(piece, countOf(piece));
  }
  const head = Buffer.alloc(5, format === 'cbor' ? 0x9a : 0xdd);
  head.writeUInt32BE(countOf(item), 1);
  return join(head, repeat(item, countOf(item)));
}

const long = createCodec({ format: avro({ schema: 'long' }) }).encode;
const sized = (data: string | Uint8Array) => join(long(Buffer.from(data as string).length), data);
const LEAVES = [
  'null',
  'boolean',
  'long',
  'string',
  'bytes',
  { type: 'int', logicalType: 'date' },
  { type: 'bytes', logicalType: 'big-decimal' },
];

function randomSchema(random: Random, depth: number, names: { count: number }): unknown {
  const inner = () => randomSchema(random, depth - 1, names);
  const tag = random(4)
    ? undefined
    : pick(random, ['js.Set', 'js.Map', 'js.Error', 'x.Y', 'js.RegExp', 'js.Ref', 'uint8', 'js.Undefined']);
  if (depth <= 0 || !random(4)) {
    const leaf = pick(random, LEAVES);
    return typeof leaf === 'string' ? { type: leaf, 'tmc.tag': tag } : leaf;
  }
  const kind = pick(random, ['record', 'record', 'array', 'map', 'union']);
  if (kind === 'union') return [{ type: 'array', items: inner() }, 'null'];
  if (kind !== 'record')
    return {
      type: kind,
      items: kind === 'array' ? inner() : undefined,
      values: kind === 'map' ? inner() : undefined,
      'tmc.tag': tag,
    };
  const fields = Array.from({ length: pick(random, [0, 1, 1, 2, 20]) }, (_, index) => ({
    name: `f${index}`,
    'tmc.key': random(3) ? undefined : `${index * 200 + 900}`,
    type: index < 2 ? inner() : 'null',
  }));
  return { type: 'record', name: `R${names.count++}`, fields, 'tmc.tag': tag };
}

function container(random: Random): Buffer {
  const schema = JSON.stringify({ type: 'array', items: randomSchema(random, 4, { count: 0 }) });
  const item = Buffer.from(Array.from({ length: 1 + random(3) }, () => pick(random, [0, 0, 0, 2, 2, 1, 0x30])));
  const block = deflateRawSync(
    join(long(Math.floor(countOf(item) / pick(random, [1, 2, 4]))), repeat(item, countOf(item)), [0]),
  );
  const sync = Buffer.alloc(16);
  return join(
    'Obj\x01',
    long(2),
    ...['avro.schema', schema, 'avro.codec', 'deflate'].map(sized),
    [0],
    sync,
    long(1),
    sized(block),
    sync,
  );
}

/** Makes a function from random numbers to an input, and to the call that decodes it. */
export function costCases(): (random: Random) => { format: string; data: Buffer; decode(): unknown } {
  const corpora = new Map(FORMAT_NAMES.map((format) => [format, corpusOf(format)]));
  const texts = PAYLOADS.map(([, text]) => Buffer.from(text));

  function typedList(random: Random, format: FormatName): Buffer {
    const index = random(PAYLOADS.length);
    const text = swellSome(random, random(2) ? texts[index]! : mutate(random, texts[index]!, texts, false)).toString();
    const list = Array(Math.floor(SIZE / (Buffer.byteLength(JSON.stringify(text)) + 5)) || 1).fill(text);
    const tree = { [PAYLOADS[index]![0]]: list };
    return Buffer.from(
      FORMATS[format].write(
        tree,
        createRules({}, () => [], FORMATS[format]),
      ) as string,
    );
  }

  const textCase = textCostCases((random, bytes) => swell(random, bytes, SIZE));
  const binaryCase = binaryCostCases((random, bytes) => swell(random, bytes, SIZE), SIZE);
  return (random) => {
    if (random(2)) return pick(random, [textCase, binaryCase])(random);
    const format = pick(random, FORMAT_NAMES);
    const corpus = corpora.get(format)!;
    const small = random(2) ? pick(random, corpus) : mutate(random, pick(random, corpus), corpus, isBinary(format));
    const way = random(3);
    let data: Buffer;
    if (way === 0) data = swell(random, small, SIZE);
    else if (format === 'avro') data = container(random);
    else data = way === 1 ? listOf(format, swellSome(random, small)) : typedList(random, format);
    const codec = createCodec({ ...pick(random, OPTIONS), format, limits: { maxBytes: 2 ** 20 } });
    return { format, data, decode: () => codec.decode(data) };
  };
}
