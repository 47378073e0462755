import { resolveFormat } from '../core/codec.ts';
import { fail } from '../core/error.ts';
import { FORMATS } from '../formats/index.ts';
import { containerType } from './containers.ts';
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
  if (format === FORMATS.avro) return containerType;
  if (format.forFiles && formatNameOf(file) === format.name) return { format: format.forFiles() };
  return { format, syntax: format === FORMATS.json ? jsonSyntax : format === FORMATS.yaml ? yamlSyntax : undefined };
}
