import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Deriver, DeriveSettings, SchemaTools } from '../../cli/schemas/capability.ts';
import type { CodecSettings } from '../../core/options.ts';
import { avro, avroWith } from './avro.ts';
import { bindFiles } from './container/bind.ts';
import { bzip2 } from './container/bzip2/index.ts';
import { WRITTEN_CODECS } from './container/codecs.ts';
import { readHeader } from './container/header.ts';
import { hasMagic } from './container/layout.ts';
import { xz } from './container/xz/index.ts';
import { Samples } from './derive/derive.ts';
import { deriveSchema, splitOptions } from './derive/index.ts';
import { formatFrom } from './index.ts';
import type { AvroOptions } from './options.ts';
import { printExactly } from './schema/text.ts';
import { takingPlainData } from './values/write/plain-data.ts';

/** Files may have these codecs too. Other bundles have them only where they are asked for. */
const FILE_CODECS = [bzip2, xz];

export const formatOf = (options: AvroOptions): BuiltinFormat =>
  avro(options.encoding === 'raw' ? options : { ...options, codecs: FILE_CODECS }) as BuiltinFormat;
export const print = (schema: unknown): string => `${printExactly(schema, false, 2)}\n`;

/** A container keeps its codec and metadata, and its schema for as long as the value fits it. */
async function rewriters(bytes: Uint8Array): Promise<BuiltinFormat[]> {
  const { schema, codec, metadata, close } = await readHeader(bytes);
  await close();
  const header = { metadata, codec: WRITTEN_CODECS.includes(codec) ? codec : 'deflate' };
  return [formatOf({ ...header, schema, strict: false, encoding: 'container' }), formatOf(header)];
}

export function deriver(settings: CodecSettings, wishes?: DeriveSettings): Deriver {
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
}

export const writer: SchemaTools['writer'] = (schema, { utc, ...options }) =>
  avroWith({ ...options, schema, strict: false }, takingPlainData(!!utc)) as BuiltinFormat;

export function fittedTo(records: readonly unknown[], settings: CodecSettings): BuiltinFormat {
  const builder = deriver(settings);
  for (const record of records) builder.add(record);
  return writer(builder.schema(), {});
}

/** Avro with all that files need. */
export const avroFileFormat: BuiltinFormat<Uint8Array> = {
  ...formatFrom((rules) => bindFiles(rules, { codecs: FILE_CODECS })),
  editing: { rewriters },
  files: { recognise: (head) => (hasMagic(head) ? 'document' : undefined), fittedTo },
};
