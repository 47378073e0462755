import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { avro, checkCompatibility } from '../../src/entries/avro.ts';
import { CodecError, createCodec } from '../../src/entries/index.ts';
import { codecOf, field, hex, logical, record, toHex, withSchema } from '../formats/avro/support.ts';
import { randomFor } from '../fuzz/mutate.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { hasPeers, PEERS } from './avro/peers.ts';
import { Pairs } from './avro/schema-pairs.ts';

interface Case {
  writer: any;
  reader: any;
  datums: Uint8Array[];
}
interface Answer {
  verdict?: string;
  datums: { resolved?: string; json?: string; fromJson?: string }[];
}

// Under `exact`, equal values have the same branches too.
const EXACT = { exact: true };
const REFUSED = 'refused';
const jsonOf = (schema: any) => createCodec({ ...EXACT, format: avro({ schema, encoding: 'json' }) });

function resolved({ writer, reader }: Case, datum: Uint8Array): unknown {
  try {
    return codecOf({ schema: writer, readerSchema: reader }, EXACT).decode(datum);
  } catch (error) {
    if (error instanceof CodecError) return REFUSED;
    throw error;
  }
}
const theirs = ({ reader }: Case, bytes: string | undefined) =>
  bytes === undefined ? REFUSED : withSchema(reader, EXACT).decode(hex(bytes));

/** Whether we refuse a record for its name, which Java does not look at. */
function refusesName({ writer, reader }: Case, datum: Uint8Array): boolean {
  try {
    codecOf({ schema: writer, readerSchema: reader }).decode(datum);
    return false;
  } catch (error) {
    const [, name] = /writer's record (\S+) cannot be read as .*record/.exec((error as Error).message) ?? [];
    return !!name && !new RegExp(`"(${name}|${name.slice(2)})"`).test(JSON.stringify(reader));
  }
}

/** Whether a schema is records that hold nothing else, for which Java writes no JSON at all. */
const isHollow = (schema: any): boolean => !!schema.fields?.every(({ type }: any) => isHollow(type));

/** Whether a record has a field of the name that another field has as its alias. */
const reusesName = (schema: any): boolean =>
  typeof schema === 'object' &&
  schema !== null &&
  (schema.fields?.some((old: any) => schema.fields.some(({ name }: any) => old.aliases?.includes(name))) ||
    Object.values(schema).some(reusesName));

const one = { a: 'int' };
const suit = (name: string) => ({ type: 'enum', name, symbols: ['A'] });
const decimal = (scale: number) => logical('bytes', 'decimal', { precision: 4, scale });
/** Each difference that spec/avro.md names: the schemas, a datum, and what we and Java resolve it to. */
// biome-ignore format: one to a line
const DIFFERENCES: [name: string, writer: any, reader: any, datum: string, ours: string, java: string][] = [
  ['a change of unit', logical('long', 'timestamp-millis'), logical('long', 'timestamp-micros'), '02', REFUSED, '02'],
  ['a change of scale', decimal(1), decimal(2), '0201', REFUSED, '0201'],
  ['a record of another name', record('A', one), record('B', one), '02', REFUSED, '02'],
  ['a record of another name in a union', record('A', one), ['null', record('B', one)], '02', REFUSED, '0202'],
  ['a name and an alias of it in one union', record('A', one), [record('B', one, { aliases: ['A'] }), record('A', one)], '02', '0202', '0002'],
  ['a field and its alias in the writer', record('A', { a: 'int', b: 'int' }), record('A', { a: field('int', { aliases: ['b'] }) }), '0204', '02', REFUSED],
  ['an enum of another namespace in a union', suit('a.E'), ['null', suit('b.E')], '00', '0200', REFUSED],
  ["a field's alias in a record of another namespace", record('a.R', one), record('b.R', { b: field('int', { aliases: ['a'] }) }), '02', '02', REFUSED],
  ['bytes that are not UTF-8', 'bytes', 'string', '02ff', REFUSED, '02ff'],
];

describe.runIf(hasPeers('Avro Java 1.12'))('Avro Java 1.12', () => {
  const { seed, numRuns } = seeded(1500);
  const cases = Array.from({ length: numRuns }, (_, index): Case => {
    const pairs = new Pairs(randomFor(seed, index));
    const writer = pairs.schema();
    return { writer, reader: pairs.evolve(writer), datums: [1, 2, 3].map(() => pairs.datum(writer)) };
  });
  const named = DIFFERENCES.map(([, writer, reader, datum]): Case => ({ writer, reader, datums: [hex(datum)] }));
  let answers: Answer[];

  beforeAll(() => {
    const questions = [...cases, ...named].map(({ writer, reader, datums }) => ({
      writer: JSON.stringify(writer),
      reader: JSON.stringify(reader),
      datums: datums.map((datum) => ({
        hex: toHex(datum),
        json: jsonOf(writer).encode(withSchema(writer, EXACT).decode(datum)),
      })),
    }));
    const args = ['-XX:TieredStopAtLevel=1', '-cp', join(PEERS, 'java/*'), 'test/interop/avro/Resolve.java'];
    answers = JSON.parse(
      execFileSync('java', args, {
        input: JSON.stringify(questions),
        encoding: 'utf8',
        stdio: 'pipe',
        maxBuffer: 2 ** 30,
      }),
    );
  });

  test('random pairs of schemas resolve alike', () => {
    const counts = { read: 0, refused: 0, excused: 0 };
    for (const [index, pair] of cases.entries()) {
      for (const [place, datum] of pair.datums.entries()) {
        const [ours, java] = [resolved(pair, datum), theirs(pair, answers[index]!.datums[place]!.resolved)];
        const isExcused = ours === REFUSED && java !== REFUSED && refusesName(pair, datum);
        if (!isExcused) assertSame([pair, ours], [pair, java]);
        counts[isExcused ? 'excused' : ours === REFUSED ? 'refused' : 'read']++;
      }
    }
    expect(counts.read).toBeGreaterThan(numRuns * 2);
    expect(counts.refused).toBeGreaterThan(numRuns / 10);
    expect(counts.excused).toBeLessThan(numRuns / 20);
  });

  test('and are compatible alike', () => {
    // Java's checker, unlike its reader, takes a field's name before another field's alias.
    const judged = cases.flatMap((pair, index) => (reusesName(pair.reader) ? [] : [[pair, answers[index]!] as const]));
    expect(judged.length).toBeGreaterThan(numRuns * 0.8);
    for (const [{ reader, writer }, { verdict }] of judged) {
      const { compatible } = checkCompatibility({ reader, writer });
      expect([writer, reader, compatible ? 'COMPATIBLE' : 'INCOMPATIBLE']).toEqual([writer, reader, verdict]);
    }
  });

  test('the JSON encoding goes both ways', () => {
    for (const [index, { writer, datums }] of cases.entries()) {
      for (const [place, datum] of datums.entries()) {
        const { json, fromJson } = answers[index]!.datums[place]!;
        const binary = withSchema(writer, EXACT);
        const value = binary.decode(datum);
        expect(toHex(binary.encode(value))).toBe(toHex(datum));
        if (isHollow(writer)) expect(json).toBe('');
        else assertSame(jsonOf(writer).decode(json!), value);
        assertSame(binary.decode(hex(fromJson!)), value);
      }
    }
  });

  test.each(DIFFERENCES.map((row, index) => [...row, index] as const))(
    'differs for %s',
    (_, __, ___, datum, ours, java, index) => {
      const pair = named[index]!;
      assertSame(resolved(pair, hex(datum)), theirs(pair, ours === REFUSED ? undefined : ours));
      expect(answers[cases.length + index]!.datums[0]!.resolved ?? REFUSED).toBe(java);
    },
  );
});
