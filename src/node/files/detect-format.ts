import { fail } from '../../core/errors/error.ts';
import type { BuiltinFormat } from '../../core/format/builtin-format.ts';
import { type Preset, resolveFormat } from '../../core/preset.ts';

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
 * comes first for its extensions and stands for all unknown ones. Last, `guess` may look into the file.
 */
export function formatOfFile(
  file: string,
  option: unknown,
  { formats }: Preset,
  own?: BuiltinFormat,
  guess?: (known: readonly BuiltinFormat[]) => BuiltinFormat | undefined,
): BuiltinFormat {
  const known = Object.values(formats);
  const given =
    option ?? (own ? [own, ...known] : known).find((format) => isFileOf(file, format)) ?? own ?? guess?.(known);
  if (given === undefined) {
    const listed = known.flatMap(({ extensions }) => extensions).join(', ');
    const reason = known.some(({ streams }) => endsIn(file, streams?.extensions))
      ? 'The extension names a file of several documents; set documents: true'
      : `The extension names no format; use ${listed} or the format option`;
    fail('unsupported-format', reason, { file });
  }
  const named = resolveFormat(given, formats);
  const format = (named.choices && formats[named.name]?.file?.configure?.(named.choices)) || named;
  return (isFileOf(file, format) && format.file?.format?.()) || format;
}
