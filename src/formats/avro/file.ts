import type { BuiltinFormat, Containers } from '../../core/builtin-format.ts';
import { jsonFileFormat } from '../json/file.ts';
import { avro } from './avro.ts';
import { WRITTEN_CODECS } from './container/codecs.ts';
import { readHeader } from './container/header.ts';
import { MAGIC } from './container/layout.ts';
import { createSchemaBuilder } from './derive/index.ts';
import { avroFormat } from './index.ts';
import type { AvroOptions } from './options.ts';
import { printExactly } from './schema/text.ts';
import { checkCompatibility, schemaName } from './tools.ts';

const formatOf = (options: AvroOptions): BuiltinFormat => avro(options) as BuiltinFormat;
const print = (schema: unknown): string => `${printExactly(schema, false, 2)}\n`;

/** A container keeps its codec and metadata, and its schema for as long as the value fits it. */
async function rewriters(bytes: Uint8Array): Promise<BuiltinFormat[]> {
  const { schema, codec, metadata, close } = await readHeader(bytes);
  await close();
  const header = { metadata, codec: codec === 'zstandard' ? 'deflate' : codec };
  return [formatOf({ ...header, schema, strict: false, encoding: 'container' }), formatOf(header)];
}

const containers: Containers = {
  title: 'Avro',
  schemaFormat: jsonFileFormat,
  codecs: WRITTEN_CODECS,
  async readHeader(chunks, limits) {
    const header = await readHeader(chunks, { limits });
    return { ...header, schema: print(header.schema) };
  },
  check: (schema) => void schemaName(schema),
  conflicts: (reader, writer) => checkCompatibility({ reader, writer }).reasons,
  deriver(settings) {
    const builder = createSchemaBuilder(settings);
    let isEmpty = true;
    return {
      add(record) {
        builder.add(record);
        isEmpty = false;
      },
      schema: () => print(isEmpty ? 'null' : builder.schema()),
    };
  },
  writer: (source, codec) =>
    formatOf(
      typeof source === 'string'
        ? { schema: source, codec }
        : { schema: source.schema, metadata: source.metadata, strict: false, codec },
    ),
  exactReader: () => formatOf({ pinBranches: true }),
};

const recognise = (head: Uint8Array): 'document' | undefined =>
  MAGIC.every((byte, index) => head[index] === byte) ? 'document' : undefined;

/** Avro with all that files need. */
export const avroFileFormat: BuiltinFormat<Uint8Array> = { ...avroFormat, file: { rewriters, containers, recognise } };
