import { closeSync, openSync, statSync } from 'node:fs';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { resolveFormat } from '../../core/preset.ts';
import { createRules } from '../../core/rules.ts';
import { committed } from '../atomic-write/recovery.ts';
import { readAt } from '../atomic-write/transfer.ts';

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
  const named: BuiltinFormat = resolveFormat(given, { formats });
  const format: BuiltinFormat = (named.choices && formats[named.name]?.files?.configure?.(named.choices)) || named;
  return (isFileOf(file, format) && format.files?.inOwnFile?.()) || format;
}

/** How many of a file's first bytes are read to detect its format. */
export const HEAD_SIZE = 2 ** 18;

/** A format that a file's contents show. With `isSequence`, the file is a stream of it, as JSON Lines is of JSON. */
export interface DetectedFormat {
  readonly format: BuiltinFormat;
  readonly isSequence: boolean;
}

/** The format of a file that starts with `head`, if exactly one format claims it. A short file is given whole. */
export function recognise(head: Uint8Array, formats: readonly BuiltinFormat[]): DetectedFormat | undefined {
  const found = formats.flatMap((format) => {
    const rules = format.files?.recognise && createRules({ defaults: false }, () => [], format);
    const answer = head.length && rules && format.files?.recognise?.(head, head.length < HEAD_SIZE, rules);
    return answer ? [{ format, isSequence: answer === 'sequence' }] : [];
  });
  return found.length === 1 ? found[0] : undefined;
}

/** `recognise` for a path. Only a regular file is read, since reading a pipe would use up its bytes. */
export function recogniseFile(path: string, formats: readonly BuiltinFormat[]): DetectedFormat | undefined {
  let descriptor: number | undefined;
  try {
    if (!statSync(path).isFile()) return undefined;
    descriptor = openSync(path, 'r');
    const { size = HEAD_SIZE, tail = new Uint8Array() } = committed(path, descriptor) ?? {};
    const head = Buffer.concat([readAt(descriptor, 0, Math.min(size, HEAD_SIZE)), tail.subarray(0, HEAD_SIZE)]);
    return recognise(head.subarray(0, HEAD_SIZE), formats);
  } catch {
    // The caller asks the user for the format, and the real read then reports what is wrong with the file.
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
