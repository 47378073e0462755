import { avro, bzip2, canonicalForm, confluentAvro, parseSchemas, type SchemaSet, xz } from '../../src/entries/avro.ts';
import { createCodec } from '../../src/entries/index.ts';
import { handMade, record } from '../formats/avro/support.ts';
import { assertSame, collect } from '../support/assert.ts';
import { type Case, caseOf } from './case.ts';
import { graft, mutate, pick, piecesOf, type Random } from './mutate.ts';

const TEXT = `${'abracadabra, '.repeat(4)}abracadabra!`;
/** That text's datum, as Python compresses it. */
const COMPRESSED = {
  bzip2: [
    'QlpoMTFBWSZTWe05tB0AACDRwCAAYAQ8ABAAQAAgADEAMBFQZHpOhSRIlhfEiUCQSYLuSKcKEh2nNoOg',
    'QlpoOTFBWSZTWVCaCwoAAA7RwCAAQAQ8ABAAQAAgACCqRpo9QgyYiW4iM6tGUSnxdyRThQkFCaCwoEJaaDkxQVkmU1npS3BbAAARkYBgBDwAEAAgADEMCBtU0x6lT4iXKEsIkeF3JFOFCQ6UtwWw',
  ],
  xz: [
    '/Td6WFoAAAD/EtlBAgAhARYAAAB0L+Wj4ABBABVdAEAAR8TyqcRWPyH/AGCJ/CFGXeIAAAAAAAAAASlCfAoS/AZynnoBAAAAAABZWg==',
    '/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4ABBABVdAEAAR8TyqcRWPyH/AGCJ/CFGXeIAAAAAAACD7NBUc1j5uwABMUIlkgl+H7bzfQEAAAAABFla',
    '/Td6WFoAAAFpIt42AgAhARYAAAB0L+Wj4ABBABVdAEAAR8TyqcRWPyH/AGCJ/CFGXeIAAAAAAABF0Z3LAAEtQnjPfpiQQpkNAQAAAAABWVo=',
  ],
};

const IMPORTS: Record<string, string> = {
  'a.avsc': '{"type":"fixed","name":"n.Hash","size":2}',
  'b.avdl': 'namespace n; import idl "b.avdl"; enum Suit { A, B } = A;',
};
const IDL = [
  String.raw`/** A shop. */ @namespace("n") @v({"a":[1,2.5e3,null]}) protocol Shop { import schema "a.avsc"; import idl "b.avdl";
    error Oops { string why = "a\n\u00e9"; } Hash get(int a = 0x1F, Suit? b = "B") throws Oops; void ping() oneway; }`,
  `namespace n; schema array<Link>; // the main type
    record Link { Link? next = null; map<union { null, long }> @order("ignore") @aliases(["m"]) by = {}; decimal(4, 2) a, \`b\`; }`,
  `@aliases(["x.Old"]) record R { /* plain */ @logicalType("timestamp-micros") long at = -1L; date d; uuid? u; F f = "ab"; double n = NaN; }
    fixed F(2);`,
];

/** Each type of a set that is accepted is a schema, and is the same when read from its JSON. */
function setCase(text: string): Case {
  const parse = (source: string) => parseSchemas(source, { read: (path) => IMPORTS[path] });
  const formOf = (set: SchemaSet, name: string) => canonicalForm(set.schema(name), { full: true, strict: false });
  return {
    input: text,
    read() {
      const set = parse(text);
      return set.names.map((name) => [name, formOf(set, name)]);
    },
    check(forms: [string, string][]) {
      const again = parse(canonicalForm(parse(text).types(), { strict: false }));
      assertSame([...again.names].sort(), forms.map(([name]) => name).sort());
      for (const [name, form] of forms) assertSame(formOf(parse(form), name), form);
    },
    stillWorks: () => assertSame(parse(IDL[2]!).names, ['R', 'F']),
  };
}

function idl() {
  const corpus = IDL.map((text) => Buffer.from(text));
  return (random: Random) => setCase(mutate(random, pick(random, corpus), corpus, false).toString());
}

function protocols() {
  const sets = IDL.map((text) => parseSchemas(text, { read: (path) => IMPORTS[path] }));
  const all = [sets[0]!.protocol(), ...sets.map((set) => ({ protocol: 'P', types: set.types() }))];
  const pieces = [...all.flatMap(piecesOf), -1, '__proto__'];
  const corpus = all.map((json) => Buffer.from(`/* a */ ${JSON.stringify(json)} // b`));
  return (random: Random) =>
    setCase(
      random(3)
        ? JSON.stringify(graft(random, pick(random, all), pieces))
        : mutate(random, pick(random, corpus), corpus, false).toString(),
    );
}

async function blocks(name: 'bzip2' | 'xz') {
  const codec = createCodec({ format: avro({ codecs: [bzip2, xz] }) });
  const corpus = COMPRESSED[name].map((text) => Buffer.from(text, 'base64'));
  const read = (own: typeof codec, data: Uint8Array) =>
    collect(own.decodeStream([handMade('string', name, [1, data])]));
  for (const data of corpus) assertSame(await read(codec, data), [TEXT]);
  return (random: Random): Case => {
    // Checksums refuse nearly every change, so some blocks are left whole, to show that the others do no harm.
    const data = random(20) ? mutate(random, pick(random, corpus), corpus, true) : pick(random, corpus);
    return caseOf([codec, codec], data.toString('hex'), (own) => read(own as never, data));
  };
}

function messages() {
  const schema = record('Row', { id: 'long', tags: { type: 'map', values: ['null', 'string'] } });
  const codec = createCodec({ format: confluentAvro({ schema, id: 1 }) });
  const probes = [
    { id: 70_000n, tags: { a: 'größe', b: null } },
    { id: 0n, tags: {} },
  ];
  const corpus = probes.map((value) => Buffer.from(codec.encode(value)));
  corpus.push(Buffer.concat([corpus[0]!, Buffer.of(10), corpus[1]!]));
  return (random: Random): Case => {
    const bytes = mutate(random, pick(random, corpus), corpus, true);
    const cut = random(bytes.length + 1);
    return {
      input: [bytes.toString('hex'), cut],
      read: () => collect(codec.decodeStream([bytes.subarray(0, cut), bytes.subarray(cut)])),
      check: (rows: unknown[]) =>
        assertSame(
          rows.map((row) => codec.decode(codec.encode(row))),
          rows,
        ),
      stillWorks: () => assertSame(corpus.slice(0, 2).map(codec.decode), probes),
    };
  };
}

export const AVRO_TOOL_TARGETS = {
  'avro-idl': idl,
  'avro-protocol': protocols,
  'avro-bzip2': () => blocks('bzip2'),
  'avro-xz': () => blocks('xz'),
  'avro-confluent': messages,
};
