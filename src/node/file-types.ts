import { resolveFormat } from '../core/codec.ts';
import { fail } from '../core/error.ts';
import type { BuiltinFormat } from '../core/format.ts';
import { avro } from '../formats/avro/avro.ts';
import { readHeader } from '../formats/avro/container/header.ts';
import { FORMATS } from '../formats/index.ts';
import { jsonSyntax } from './edit/json.ts';
import { yamlSyntax } from './edit/yaml.ts';
import type { FileType } from './file-codec.ts';

/** The name of the built-in format that a file's extension stands for, in any letter case. */
export function formatNameOf(file: string): string | undefined {
  const name = file.toLowerCase().replace(/\.(?:jsonc|avsc)$/, '.json');
  return Object.entries(FORMATS).find(([, { extensions }]) => extensions.some((end) => name.endsWith(end)))?.[0];
}

/** The type of a file: by the `format` option, or else by its extension. */
export function fileTypeOf(file: string, option: unknown): FileType {
  const given = option ?? formatNameOf(file);
  if (given === undefined) {
    const known = Object.values(FORMATS).flatMap(({ extensions }) => extensions);
    fail('unsupported-format', `The extension names no format; use ${known.join(', ')} or the format option`, { file });
  }
  const format = resolveFormat(given, FORMATS);
  if (format === FORMATS.avro) return { format, rewriters: containerRewriters };
  return { format, syntax: format === FORMATS.json ? jsonSyntax : format === FORMATS.yaml ? yamlSyntax : undefined };
}

/** A container keeps its codec and metadata, and its schema for as long as the value fits it. */
async function containerRewriters(bytes: Uint8Array): Promise<BuiltinFormat[]> {
  const { schema, codec, metadata, close } = await readHeader(bytes);
  await close();
  const header = { metadata, codec: codec === 'zstandard' ? 'deflate' : codec };
  return [avro({ ...header, schema, strict: false, encoding: 'container' }), avro(header)] as BuiltinFormat[];
}
