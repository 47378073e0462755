import { describe, it } from 'vitest';
import {
  avro,
  bzip2,
  canonicalForm,
  checkCompatibility,
  createComparator,
  createSchemaBuilder,
  createValidator,
  deriveSchema,
  encodeAppended,
  fingerprint,
  parseSchemas,
  randomValues,
  readHeader,
  schemaName,
  toTypeScript,
  xz,
} from '../../../src/entries/avro.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { expectTraceAtCaller } from '../../support/traces.ts';

const file = createCodec({ format: avro({ schema: 'int', encoding: 'container' }) }).encode(1);
const junk = Uint8Array.of(1, 2, 3, 4);
const unknownOption = { colour: 'red' } as never;
/** No text that it is given is a URL. */
const impossible = [{ type: 'string', 'tmc.tag': '*url.URL' }, { texts: { '*url.URL': ['no url'] } }] as const;

async function drain(stream: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of stream);
}

const CALLS: Record<string, () => unknown> = {
  avro: () => avro({ schema: 'Undefined' }),
  canonicalForm: () => canonicalForm('Undefined'),
  fingerprint: () => fingerprint('Undefined'),
  schemaName: () => schemaName('Undefined'),
  checkCompatibility: () => checkCompatibility({ reader: 'int', writer: 'Undefined' }),
  deriveSchema: () => deriveSchema([Symbol()]),
  createSchemaBuilder: () => createSchemaBuilder(unknownOption),
  "a builder's add": () => createSchemaBuilder().add(Symbol()),
  "a builder's schema": () => createSchemaBuilder().schema(),
  readHeader: () => readHeader(junk),
  "a header's chunks": async () => drain((await readHeader([file, 7 as never])).chunks),
  encodeAppended: () => drain(encodeAppended(file, ['text'])),
  parseSchemas: () => parseSchemas('record {'),
  "a set's schema": () => parseSchemas('record A {}').schema('B'),
  "a set's protocol": () => parseSchemas('record A {}').protocol(),
  createComparator: () => createComparator({ type: 'map', values: 'int' }),
  'a comparator': () => createComparator('int')(1, 'text'),
  createValidator: () => createValidator('Undefined'),
  randomValues: () => randomValues('Undefined'),
  'the next random value': () => randomValues(...impossible).next(),
  toTypeScript: () => toTypeScript('Undefined'),
  'bzip2.decompress': () => bzip2.decompress(junk, 100),
  'xz.decompress': () => xz.decompress(junk, 100),
};

describe("the trace of an error from Avro starts at the caller's line", () => {
  it.each(Object.entries(CALLS))('%s', (_, call) => expectTraceAtCaller(call));
});
