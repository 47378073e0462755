import { ByteReader } from '../../bytes/io/reader.ts';
import { fail } from '../../core/errors/error.ts';
import type { Operations } from '../../core/format/codec-format.ts';
import { toUtf8 } from '../../core/text/text.ts';
import { fullForm, parsingForm } from './schema/forms.ts';
import type { Type } from './schema/types.ts';
import type { DatumReader } from './values/read/read.ts';
import type { DatumWriter } from './values/write/write.ts';
import { crc64, toHex } from './wire/checksums.ts';

const MARKER = [0xc3, 1];
const MEANINGFUL = /^(logicalType|precision|scale|tmc\..*)$/;

const fingerprintOf = (type: Type): Uint8Array => crc64(toUtf8(parsingForm(type)));

/**
 * Avro's single-object encoding: a marker, the fingerprint of the writer's schema, and the datum. It writes the first
 * type and reads any of them.
 */
export function bindSingleObjects(
  types: readonly [Type, ...Type[]],
  writer: DatumWriter,
  readerOf: (writer: Type) => DatumReader,
): Operations<Uint8Array> {
  const prefix = Uint8Array.of(...MARKER, ...fingerprintOf(types[0]));
  const known = new Map<string, readonly [meaning: string, DatumReader]>();
  for (const type of types) {
    const fingerprint = toHex(fingerprintOf(type));
    const meaning = fullForm(type, (attribute) => MEANINGFUL.test(attribute));
    if ((known.get(fingerprint)?.[0] ?? meaning) !== meaning) {
      const problem = 'differ only in logical types or tags, so a message cannot say which it has';
      fail('invalid-option', [`Two schemas with the fingerprint ${fingerprint} ${problem}`, 'rename a record']);
    }
    known.set(fingerprint, [meaning, readerOf(type)]);
  }

  return {
    encode: (value) => writer.toBytes(value, prefix),
    decode(data) {
      const head = new ByteReader(data);
      if (MARKER.some((byte) => head.uint8() !== byte)) head.fail('syntax', 'A single object starts with C3 01', 0);
      const fingerprint = toHex(head.view(8));
      const [, reader] = known.get(fingerprint) ?? [];
      if (reader) return reader.readAll(data, head.position);
      const problem = `No schema has the fingerprint ${fingerprint}`;
      return head.fail('incompatible-schema', [problem, 'add it to writerSchemas'], MARKER.length);
    },
  };
}
