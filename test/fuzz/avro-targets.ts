import { avro, canonicalForm, checkCompatibility, deriveSchema } from '../../src/entries/avro.ts';
import { createCodec } from '../../src/entries/index.ts';
import { assertSame, collect } from '../support/assert.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { type Case, caseOf, PROBE } from './case.ts';
import { graft, mutate, pick, piecesOf, type Random } from './mutate.ts';

const logical = (type: string, logicalType: string, more = {}) => ({ type, logicalType, ...more });

/** Each standard type, with a datum in Avro's JSON encoding. */
// biome-ignore format: one type to a line
const FIELDS: [type: unknown, datum: unknown][] = [
  ['boolean', true], ['int', -3], ['long', 70_000], ['float', 0.5], ['double', 0.1], ['bytes', 'ab'], ['string', 'größe'],
  [{ type: 'enum', name: 'Suit', symbols: ['A', 'B'], default: 'A' }, 'B'],
  [{ type: 'fixed', name: 'n.Pair', size: 2, aliases: ['Two'] }, 'xy'],
  [{ type: 'array', items: ['null', 'long', 'string'] }, [null, { long: 1 }, { string: 'a' }]],
  [{ type: 'array', items: 'null' }, [null, null]],
  [{ type: 'map', values: 'int' }, { a: 1, b: 2 }],
  [{ type: 'record', name: 'Link', fields: [{ name: 'next', type: ['null', 'Link'], default: null }] }, { next: { Link: { next: null } } }],
  [logical('bytes', 'decimal', { precision: 6, scale: 2 }), '\u0004\u00d2'],
  [logical('bytes', 'big-decimal'), '\u0004\u0004\u00d2\u0004'],
  [logical('string', 'uuid'), '123e4567-e89b-12d3-a456-426614174000'],
  [logical('int', 'date'), 20_000], [logical('int', 'time-millis'), 5000], [logical('long', 'time-micros'), 5001],
  [logical('long', 'timestamp-millis'), 1e12], [logical('long', 'timestamp-nanos'), 1e15 + 1], [logical('long', 'local-timestamp-micros'), 1e15],
  [logical('fixed', 'duration', { name: 'Span', size: 12 }), 'a\0\0\0b\0\0\0c\0\0\0'],
];

/** Records of three neighbouring types each, with a value. */
const RECORDS = FIELDS.map((_, start) => {
  const fields = FIELDS.slice(start, start + 3);
  const schema: any = {
    type: 'record',
    name: 'Row',
    fields: fields.map(([type], index) => ({ name: `f${index}`, type })),
  };
  const json = JSON.stringify(Object.fromEntries(fields.map(([, datum], index) => [`f${index}`, datum])));
  return { schema, value: createCodec({ format: avro({ schema, encoding: 'json' }) }).decode(Buffer.from(json)) };
});
const DERIVED = FIXTURES.filter(({ options }) => !options).map(({ value, back }) => ({
  schema: deriveSchema([back ?? value]),
  value: back ?? value,
}));

/** Each value in a column of mixed types. */
const MIXED = DERIVED.map(({ value }) => ({
  schema: deriveSchema([{ cell: value }, { cell: true }, { cell: 'a' }], { profile: 'warehouse' }),
  value: { cell: value },
}));

function rawStreams() {
  const rows = RECORDS.map(({ schema, value }) => {
    const codec = createCodec({ format: avro({ schema, encoding: 'raw' }) });
    return { codec, schema, bytes: Buffer.concat(Array(3).fill(codec.encode(value))) };
  });
  const corpus = rows.map(({ bytes }) => bytes);
  return (random: Random): Case => {
    const { codec, schema, bytes } = pick(random, rows);
    const input = mutate(random, bytes, corpus, true);
    const cut = random(input.length + 1);
    return {
      input: JSON.stringify([schema, input.toString('hex'), cut]),
      read: () => collect(codec.decodeStream([input.subarray(0, cut), input.subarray(cut)])),
      check(values) {
        for (const value of values as unknown[]) assertSame(codec.decode(codec.encode(value)), value);
      },
      stillWorks: () => void codec.decode(bytes.subarray(0, bytes.length / 3)),
    };
  };
}

function datums(encoding: 'binary' | 'json' | 'single-object', sources = [...RECORDS, ...DERIVED]) {
  const rows = sources.map(({ schema, value }) => {
    const codec = createCodec({ format: avro({ schema, encoding }) });
    return { codec, schema, value, bytes: Buffer.from(codec.encode(value) as Uint8Array) };
  });
  const corpus = rows.map(({ bytes }) => bytes);
  return (random: Random): Case => {
    const { codec, schema, value, bytes } = pick(random, rows);
    const input = mutate(random, bytes, corpus, encoding !== 'json');
    return caseOf([codec, codec], [JSON.stringify(schema), input.toString('hex')], (own) => own.decode(input), [value]);
  };
}

async function containers() {
  const files = await Promise.all(
    ['null', 'deflate', 'snappy'].flatMap((codec) =>
      RECORDS.map(async ({ schema, value }) => {
        const chunks = createCodec({ format: avro({ schema, codec, blockSize: 200 }) }).encodeStream(
          Array(20).fill(value),
        );
        return Buffer.concat((await collect(chunks)) as Uint8Array[]);
      }),
    ),
  );
  // We do not write zstandard. This frame has one raw block, with the long 1.
  const sync = '00'.repeat(16);
  const header = Buffer.from('Obj\x01\x04\x16avro.schema\x0c"long"\x14avro.codec\x12zstandard\0');
  files.push(...Array(10).fill(Buffer.concat([header, Buffer.from(`${sync}021428b52ffd200109000002${sync}`, 'hex')])));
  const codec = createCodec({ format: 'avro' });
  assertSame(await collect(codec.decodeStream(files.at(-1) as any)), [1n]);
  return (random: Random): Case => {
    const file = pick(random, files);
    // Most of a small file is its schema, which has a target of its own.
    const from = random(2) ? file.indexOf('avro.codec') : 0;
    const bytes = Buffer.concat([file.subarray(0, from), mutate(random, file.subarray(from), files, true)]);
    return caseOf([codec, codec], bytes.toString('hex'), (own) => collect(own.decodeStream([bytes])));
  };
}

/** A schema that is accepted has a stable full form, and reads the data of the one that it came from, or refuses to. */
function schemas() {
  const rows = [...RECORDS, ...DERIVED].map(({ schema, value }) => ({
    schema,
    bytes: createCodec({ format: avro({ schema }) }).encode(value),
  }));
  const pieces = [
    ...rows.flatMap(({ schema }) => piecesOf(schema)),
    -1,
    2 ** 31,
    0.5,
    '__proto__',
    'aliases',
    'namespace',
  ];
  const probe = createCodec({ format: 'avro' });
  return (random: Random): Case => {
    const { schema: writer, bytes } = pick(random, rows);
    const schema: any = graft(random, writer, pieces);
    const options = random(2) ? { schema } : { schema: writer, readerSchema: schema };
    return {
      input: JSON.stringify(options),
      read() {
        checkCompatibility({ reader: schema, writer });
        return createCodec({ format: avro(options) }).decode(bytes);
      },
      check(value) {
        const full = canonicalForm(schema, { full: true });
        assertSame(canonicalForm(full, { full: true }), full);
        assertSame(probe.decode(probe.encode(value)), value);
      },
      stillWorks: () => assertSame(probe.decode(probe.encode(PROBE)), PROBE),
    };
  };
}

export const AVRO_TARGETS = {
  'avro-datum': () => datums('binary'),
  'avro-json': () => datums('json'),
  'avro-single-object': () => datums('single-object'),
  'avro-json-text': () => datums('binary', MIXED),
  'avro-raw': rawStreams,
  'avro-container': containers,
  'avro-schema': schemas,
};
