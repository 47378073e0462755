import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bzip2, createComparator, randomValues, xz } from '../../src/entries/avro.ts';
import { appendRecords } from '../../src/entries/node.ts';
import { arrayOf, fileOf, record, recordsOf, toHex, withSchema } from '../formats/avro/support.ts';
import { schemas, take } from '../formats/avro/tools/schemas.ts';
import { scratch } from '../node/support.ts';
import { seeded } from '../support/arbitraries.ts';
import { available, succeeds } from '../support/outside.ts';

const JARS =
  'avro avro-guava-dependencies jackson-core-asl jackson-mapper-asl paranamer slf4j-api slf4j-nop commons-compress commons-io xz'
    .split(' ')
    .map((name) => `/usr/share/java/${name}.jar`);
const file = scratch();

test.skipIf(!available('libavro-java and a JDK', succeeds('javac', '-version') && succeeds('test', '-e', JARS[0]!)))(
  'Java sorts as we do, reads what we append, and writes bzip2 and xz that we read',
  { timeout: 120_000 },
  async () => {
    const groups = fc
      .sample(schemas(true), seeded(300))
      .map((schema, seed): [any, unknown[]] => [schema, take(randomValues(schema, { seed }), 4)]);
    // NaN and -0 are not here, since Debian's Avro 1.8 gives them no order. Ours is that of 1.12.
    groups.push(['double', [-Infinity, 0, Infinity, -1]], ['string', ['\uffff', '🙂', 'é', '']]);
    const pairs = groups.flatMap(([schema, values]) => {
      const compare = createComparator(schema);
      const spelt = values.map((value) => toHex(withSchema(schema).encode(value)));
      return values.flatMap((a, i) =>
        values.map((b, j) => [[JSON.stringify(schema), spelt[i], spelt[j]].join('\t'), compare(a, b)] as const),
      );
    });

    const schema = record('Row', { id: 'long', words: arrayOf('string'), data: 'bytes' });
    const rows = take(randomValues(schema), 6000);
    const path = file('rows.avro', await fileOf(rows.slice(0, 10), { schema, codec: 'deflate' }));
    await appendRecords(path, rows.slice(10));

    const lines = file('pairs', pairs.map(([line]) => line).join('\n'));
    const signs = execFileSync('java', ['-cp', JARS.join(':'), 'test/interop/avro/Tools.java', lines, path], {
      encoding: 'utf8',
    }).split('\n');
    expect(pairs.filter(([, sign], index) => String(sign) !== signs[index])).toEqual([]);
    expect(new Set(pairs.map(([, sign]) => sign))).toEqual(new Set([-1, 0, 1]));
    for (const codec of [bzip2, xz])
      expect(await recordsOf(readFileSync(`${path}.${codec.name}`), { codecs: [codec] })).toEqual(rows);
  },
);
