import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { resolveFormat } from '../../core/preset.ts';
import { createRules } from '../../core/rules.ts';

/** Whether a file's name ends in one of these extensions, in any letter case. */
export function endsIn(file: string, extensions: readonly string[] = []): boolean {
  return extensions.some((extension) => file.toLowerCase().endsWith(extension.toLowerCase()));
}

/** Whether a file has one of a format's extensions. */
export function isFileOf(file: string, format: BuiltinFormat): boolean {
  return endsIn(file, format.extensions) || endsIn(file, format.files?.extensions);
}

/**
 * The format of a file: by the `format` option, or else by its extension. `own` is a ready codec's format, which
 * comes first for its extensions and stands for all unknown ones. Last, `guess` may look into the file.
 */
export function formatOfFile(
  file: string,
  option: unknown,
  { formats }: { readonly formats: Readonly<Record<string, BuiltinFormat>> },
  own?: BuiltinFormat,
  guess?: (known: readonly BuiltinFormat[]) => BuiltinFormat | undefined,
): BuiltinFormat {
  const known = Object.values(formats);
  const given =
    option ?? (own ? [own, ...known] : known).find((format) => isFileOf(file, format)) ?? own ?? guess?.(known);
  if (given === undefined) {
    const listed = known.flatMap(({ extensions }) => extensions).join(', ');
    const reason: Reason = known.some(({ streams }) => endsIn(file, streams?.extensions))
      ? ['The extension names a file of several documents', 'set documents: true']
      : ['The extension names no format', `use ${listed} or the format option`];
    fail('unsupported-format', reason, { file });
  }
  const named: BuiltinFormat = resolveFormat(given, formats);
  const format: BuiltinFormat = (named.choices && formats[named.name]?.files?.configure?.(named.choices)) || named;
  return (isFileOf(file, format) && format.files?.inOwnFile?.()) || format;
}

/** How much of a file is looked at. */
export const HEAD_SIZE = 2 ** 18;

/** A format, and whether a file holds a stream of it under the stream's own name, as JSON Lines does. */
export interface Found {
  readonly format: BuiltinFormat;
  readonly isSequence: boolean;
}

/** The format of a file that starts with these bytes, if just one is sure of it. `head` is the whole file if it is short. */
export function recognise(head: Uint8Array, formats: readonly BuiltinFormat[]): Found | undefined {
  const found = formats.flatMap((format) => {
    const rules = format.files?.recognise && createRules({ defaults: false }, () => [], format);
    const answer = head.length && rules && format.files?.recognise?.(head, head.length < HEAD_SIZE, rules);
    return answer ? [{ format, isSequence: answer === 'sequence' }] : [];
  });
  return found.length === 1 ? found[0] : undefined;
}

/** The same for a regular file. Looking into anything else would use it up. */
export function recogniseFile(path: string, formats: readonly BuiltinFormat[]): Found | undefined {
  let descriptor: number | undefined;
  try {
    if (!statSync(path).isFile()) return undefined;
    descriptor = openSync(path, 'r');
    const head = Buffer.allocUnsafe(HEAD_SIZE);
    return recognise(head.subarray(0, readSync(descriptor, head)), formats);
  } catch {
    // The caller asks for the format, and then hears what is wrong with the file.
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
