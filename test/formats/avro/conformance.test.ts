import { createReadStream, readFileSync } from 'node:fs';
import avsc from 'avsc';
import { describe, expect, test } from 'vitest';
import { canonicalForm, fingerprint, readHeader } from '../../../src/entries/avro.ts';
import { collect } from '../../support/assert.ts';
import { conformanceDir } from '../../support/outside.ts';
import { codecOf, fileOf, recordsOf } from './support.ts';

const folder = conformanceDir('avro');
const bytesOf = (name: string) => readFileSync(`${folder}/${name}`);
const textOf = (name: string) => bytesOf(name).toString();
const read = (name: string) =>
  collect(codecOf({}, { integers: 'number' }).decodeStream<any>(createReadStream(`${folder}/${name}`)));

describe.skipIf(!folder)('public Avro files', () => {
  test.each(['', '-deflate', '-snappy', '-zstd', '-sorted'])('weather%s.avro', async (suffix) => {
    const lines = textOf('apache-avro/weather.json').trim().split('\n');
    const found = (await read(`apache-avro/weather${suffix}.avro`)).map((row) => JSON.stringify(row));
    expect(suffix === '-sorted' ? found.sort() : found).toEqual(suffix === '-sorted' ? lines.sort() : lines);
  });

  test.each([
    'apache-avro/syncInMeta.avro',
    'apache-avro/schemas/simple/data.avro',
    'apache-avro/schemas/withUnion/data.avro',
    'fastavro/java-generated-uuid.avro',
    'fastavro/no-fields.avro',

    'fastavro/recursive.avro',
  ])('%s reads as in avsc, and can be written again', async (name) => {
    const theirs = await collect(avsc.createFileDecoder(`${folder}/${name}`) as any);
    const ours = await read(name);
    const plain = (_: string, value: any) => (value?.type === 'Buffer' ? { ...value.data } : value);
    expect(JSON.stringify(ours)).toBe(JSON.stringify(theirs, plain));
    const { schema } = await readHeader(bytesOf(name));
    expect(await recordsOf(await fileOf(ours, { schema }), {}, { integers: 'number' })).toEqual(ours);
  });

  test('canonical forms and fingerprints', () => {
    const pattern = /<<INPUT(?: (.*)|\n([\s\S]*?)\nINPUT)\n<<canonical (.*)(?:\n<<fingerprint (.*))?/g;
    const cases = [...textOf('apache-avro/schema-tests.txt').matchAll(pattern)];
    expect(cases).toHaveLength(34);
    for (const [, line, lines, canonical, sum] of cases) {
      expect(canonicalForm(line ?? lines!)).toBe(canonical);
      if (sum) expect(Buffer.from(fingerprint(line ?? lines!)).readBigInt64LE()).toBe(BigInt(sum));
    }
  });

  test('a single object', () => {
    const codec = codecOf({ schema: textOf('apache-avro/messageV1/test_schema.avsc'), encoding: 'single-object' });
    const message = new Uint8Array(bytesOf('apache-avro/messageV1/test_message.bin'));
    const value = { id: 42n, name: 'Bill', tags: ['dog_lover', 'cat_hater'] };
    expect([codec.decode(message), codec.encode(value)]).toEqual([value, message]);
  });

  test('the schema of every type', () => {
    const schema = textOf('apache-avro/interop.avsc');
    const theirs = avsc.Type.forSchema(JSON.parse(schema));
    const value = {
      intField: 12,
      longField: 15234324,
      stringField: 'hey',
      boolField: true,
      floatField: 1234,
      doubleField: -1234,
      bytesField: Buffer.from('12312adf'),
      nullField: null,
      arrayField: [5, 0, 12],
      mapField: { a: { label: 'a' } },
      unionField: 12,
      enumField: 'C',
      fixedField: Buffer.from('1019181716151413'),
      recordField: { label: 'blah', children: [{ label: 'inner', children: [] }] },
    };
    expect(Buffer.from(codecOf({ schema }).encode(value))).toEqual(theirs.toBuffer(value));
  });
});
