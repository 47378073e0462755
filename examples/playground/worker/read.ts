import { CodecError, defineShape } from 'typed-map-codec';
import { FORMATS, MOST_WRITTEN, reader, writer } from './formats.ts';
import { Refusal } from './problems.ts';
import type { Types } from './shape.ts';
import { dataOf, type Source } from './source.ts';

/** What a document holds. */
export interface Reading {
  readonly value: unknown;
  /** For a stream, how many records the list has. */
  readonly records?: number;
}

const MOST_RECORDS = 100_000;

/** A stream is shown as a list, so its shape is written for that list. The codec wants the shape of one record. */
function forOneRecord(types: Types): Types {
  return Object.fromEntries(
    Object.entries(types).map(([path, type]) => [path.replace(/^\[\*?\]\.?/, '') || '.', type]),
  );
}

async function readRecords(source: Source, types: Types | undefined, records: unknown[]): Promise<void> {
  const scales = writer(FORMATS.json);
  const codec = reader(FORMATS[source.format], types && defineShape(forOneRecord(types)));
  let size = 0;
  for await (const record of codec.decodeStream([dataOf(source)])) {
    // The library bounds each record but not their number, and a compressed file can hold gigabytes of them.
    size += scales.encode(record).length;
    if (records.push(record) > MOST_RECORDS || size > MOST_WRITTEN) {
      throw new Refusal('The stream has more records than the playground holds. The library and tmc read any number.');
    }
  }
}

/** Reads one document; or several, such as JSON Lines or an Avro file, as a list. */
export async function read(source: Source, types?: Types): Promise<Reading> {
  const format = FORMATS[source.format];
  try {
    return { value: reader(format, types && defineShape(types)).decode(dataOf(source)) };
  } catch (asDocument) {
    const isAvro = source.format === 'avro';
    if (!format.streams && !isAvro) throw asDocument;
    const records: unknown[] = [];
    try {
      await readRecords(source, types, records);
    } catch (asStream) {
      // After one good record, the fault lies in the stream and not in its being one.
      throw records.length || isAvro || !(asStream instanceof CodecError) ? asStream : asDocument;
    }
    if (records.length < 2 && !(isAvro && !records.length)) throw asDocument;
    return { value: records, records: records.length };
  }
}
