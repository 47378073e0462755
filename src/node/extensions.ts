import type { BuiltinFormat } from '../core/builtin-format.ts';
import { fail } from '../core/error.ts';
import { type Preset, resolveFormat } from '../core/preset.ts';

/** Whether a file's name ends in one of these extensions, in any letter case. */
export function endsIn(file: string, extensions: readonly string[] = []): boolean {
  return extensions.some((extension) => file.toLowerCase().endsWith(extension.toLowerCase()));
}

/** Whether a file has one of a format's extensions. */
export function isFileOf(file: string, format: BuiltinFormat): boolean {
  return endsIn(file, format.extensions) || endsIn(file, format.file?.extensions);
}

/**
 * The format of a file: by the `format` option, or else by its extension. `own` is a ready codec's format, which
 * comes first for its extensions and stands for all unknown ones.
 */
export function formatOfFile(file: string, option: unknown, { formats }: Preset, own?: BuiltinFormat): BuiltinFormat {
  const known = Object.values(formats);
  const given = option ?? (own ? [own, ...known] : known).find((format) => isFileOf(file, format)) ?? own;
  if (given === undefined) {
    const listed = known.flatMap(({ extensions }) => extensions).join(', ');
    fail('unsupported-format', `The extension names no format; use ${listed} or the format option`, { file });
  }
  const format = resolveFormat(given, formats);
  return (isFileOf(file, format) && format.file?.format?.()) || format;
}
