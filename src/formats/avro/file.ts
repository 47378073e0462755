import type { BuiltinFormat, Containers } from '../../core/format/builtin-format.ts';
import { jsonFileFormat } from '../json/file.ts';
import { avro, avroWith } from './avro.ts';
import { bindFiles } from './container/bind.ts';
import { WRITTEN_CODECS } from './container/codecs.ts';
import { FILE_CODECS } from './container/file-codecs.ts';
import { readHeader } from './container/header.ts';
import { MAGIC } from './container/layout.ts';
import { Samples } from './derive/derive.ts';
import { deriveSchema, splitOptions } from './derive/index.ts';
import { formatFrom } from './index.ts';
import { obstacleIn } from './obstacles.ts';
import type { AvroOptions } from './options.ts';
import { combineSchemas } from './schema/combine.ts';
import { loadSchema } from './schema/load.ts';
import { printExactly } from './schema/text.ts';
import { checkCompatibility, schemaName } from './tools.ts';
import { takingPlainData } from './values/write/plain-data.ts';

const formatOf = (options: AvroOptions): BuiltinFormat =>
  avro(options.encoding === 'raw' ? options : { ...options, codecs: FILE_CODECS }) as BuiltinFormat;
const print = (schema: unknown): string => `${printExactly(schema, false, 2)}\n`;

/** A container keeps its codec and metadata, and its schema for as long as the value fits it. */
async function rewriters(bytes: Uint8Array): Promise<BuiltinFormat[]> {
  const { schema, codec, metadata, close } = await readHeader(bytes);
  await close();
  const header = { metadata, codec: WRITTEN_CODECS.includes(codec) ? codec : 'deflate' };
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
  check: (schema, strict) => void schemaName(schema, { strict }),
  combine: combineSchemas,
  conflicts: (reader, writer) => checkCompatibility({ reader, writer, strict: false }).reasons,
  deriver(settings, wishes) {
    const [own, rules] = splitOptions({ ...settings, ...wishes });
    const samples = new Samples(rules, own.profile);
    let isEmpty = true;
    return {
      add(record) {
        samples.add(record);
        isEmpty = false;
      },
      schema(isOpen = true) {
        if (isEmpty) return print(own.profile ? deriveSchema([null], { ...own, maps: [] }) : 'null');
        // Only an open schema refuses a path of `maps` that leads nowhere.
        const open = isOpen || own.maps ? samples.schema(own) : undefined;
        return print(isOpen ? open : samples.schema(own, false));
      },
    };
  },
  obstacle: (schema) => obstacleIn(loadSchema(schema, { strict: false }).type),
  writer: (schema, { utc, ...options }) =>
    avroWith({ ...options, schema, strict: false }, takingPlainData(!!utc)) as BuiltinFormat,
  reader: ({ writerSchema: schema, ...options }) => ({
    ...formatOf({ ...options, strict: false, schema, encoding: schema === undefined ? undefined : 'raw' }),
    file: { containers },
  }),
};

const recognise = (head: Uint8Array): 'document' | undefined =>
  MAGIC.every((byte, index) => head[index] === byte) ? 'document' : undefined;

/** Avro with all that files need. */
export const avroFileFormat: BuiltinFormat<Uint8Array> = {
  ...formatFrom((rules) => bindFiles(rules, { codecs: FILE_CODECS })),
  file: { rewriters, containers, recognise },
};
