import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Deriver, DeriveSettings, SchemaTools } from '../../cli/schemas/capability.ts';
import type { CodecSettings } from '../../core/options.ts';
import { avro, avroWith } from './avro.ts';
import { bindFiles } from './container/bind.ts';
import { bzip2 } from './container/bzip2/index.ts';
import { writtenCodecs } from './container/codecs.ts';
import { readHeader } from './container/header.ts';
import { hasMagic } from './container/layout.ts';
import { xz } from './container/xz/index.ts';
import { Samples } from './derive/derive.ts';
import { parseDeriveOptions } from './derive/index.ts';
import { formatFrom } from './index.ts';
import type { AvroOptions } from './options.ts';
import { printExactly } from './schema/text.ts';
import { fromTree, Lowered, walkValue } from './values/lower.ts';
import { inUtc, takingPlainData } from './values/write/plain-data.ts';

/** The file functions read these codecs too. They are not built in, so that other bundles can leave them out. */
const FILE_CODECS = [bzip2, xz];

/** Up to this size, a record is too small for the cost of lowering it to matter to a budget. */
const SMALL_RECORD = 2 ** 16;

/** `avro`, with those codecs. */
export const fileFormatWith = (options: AvroOptions): BuiltinFormat =>
  avro(options.encoding === 'raw' ? options : { ...options, codecs: FILE_CODECS }) as BuiltinFormat;
export const print = (schema: unknown): string => `${printExactly(schema, false, 2)}\n`;

/** The formats to try for saving an edited file, with its metadata: first its own schema, then a derived one. */
async function rewriters(bytes: Uint8Array): Promise<BuiltinFormat[]> {
  const { schema, codec, metadata, close } = await readHeader(bytes);
  await close();
  const header = { metadata, codec: writtenCodecs().includes(codec) ? codec : 'deflate' };
  const own = { ...header, schema, strict: false, encoding: 'container', codecs: FILE_CODECS } as const;
  return [avroWith(own, { origin: 'file' }) as BuiltinFormat, fileFormatWith(header)];
}

/** Derives a schema, as text, from records that come one at a time. */
export function deriver(settings: CodecSettings, { utc, ...options }: DeriveSettings = {}): Deriver {
  const [own, rules] = parseDeriveOptions({ ...settings, ...options });
  const samples = new Samples(rules, own.profile, true);
  let total = 0;
  return {
    size: () => total,
    add(record) {
      const [tree, size] = walkValue(record, rules);
      const lowered = fromTree(tree, rules);
      total += size;
      samples.add(utc ? inUtc(lowered) : lowered, true);
      // A writer must see the offsets of times, and must charge its budget for lowering a large record.
      return utc || size > SMALL_RECORD ? record : new Lowered(lowered);
    },
    schema(isOpen = true) {
      // Only an open schema checks the paths of `maps`, so one is derived for that even where a closed one is wanted.
      const open = isOpen || own.maps ? samples.fileSchema(own, true) : undefined;
      return print(isOpen ? open : samples.fileSchema(own, false));
    },
  };
}

/** The format that writes with a schema. Its logical types also take text and numbers, as a CSV file has them. */
export const writer: SchemaTools['writer'] = (schema, { utc, ...options }) =>
  avroWith(
    { ...options, schema, strict: false },
    { plainData: takingPlainData(!!utc), isCommand: true },
  ) as BuiltinFormat;

/** The format that writes with a schema derived from all the records. */
export function fittedTo(records: readonly unknown[], settings: CodecSettings): BuiltinFormat {
  const builder = deriver(settings);
  for (const record of records) builder.add(record);
  return avroWith({ schema: builder.schema(), strict: false }) as BuiltinFormat;
}

/** Avro for the file functions and the command, which also recognise and edit container files. */
export const avroFileFormat: BuiltinFormat<Uint8Array> = {
  ...formatFrom((rules) => bindFiles(rules, { codecs: FILE_CODECS })),
  editing: { rewriters },
  files: { recognise: (head) => (hasMagic(head) ? 'document' : undefined), fittedTo },
};
