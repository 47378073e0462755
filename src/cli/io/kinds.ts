import { type BuiltinFormat, isStreamed } from '../../builtin-format.ts';
import { quote } from '../../core/errors/describe.ts';
import { didYouMean } from '../../core/errors/suggest.ts';
import { endsIn, isFileOf, recogniseFile } from '../../node/files/detect-format.ts';
import { type Context, UsageError } from '../context.ts';

/**
 * A name that `--from` and `--to` take. A format whose streams have their own extension has two: `json` and `jsonl`.
 */
export interface FileKind {
  readonly name: string;
  readonly format: BuiltinFormat;
  /** Whether this is the name for the format's streams, as `jsonl` is. */
  readonly isSequence: boolean;
  /** Whether a file may hold many records. Otherwise it is one document. */
  readonly hasRecords: boolean;
}

/** The kinds of some formats. */
export function kindsOf(formats: readonly BuiltinFormat[]): FileKind[] {
  return formats.flatMap((format) => {
    const own = { name: format.name, format, isSequence: false, hasRecords: isStreamed(format) };
    const name = format.streams?.extensions?.[0]?.slice(1);
    return name ? [own, { name, format, isSequence: true, hasRecords: true }] : [own];
  });
}

/** The names of some kinds, for a message. */
export function namesOf(kinds: readonly FileKind[]): string[] {
  return [...new Set(kinds.map(({ name }) => name))];
}

/** The kind that a file's extension stands for. Of several, the last wins, so that a user's format can replace ours. */
export function kindOfFile(path: string, { formats }: Context): FileKind | undefined {
  return kindsOf(formats).findLast(({ format, isSequence }) =>
    isSequence ? endsIn(path, format.streams?.extensions) : isFileOf(path, format),
  );
}

/** The kind that `--from` or `--to` gives by a name or an extension, or else that of the file. */
export function resolveKind(
  path: string,
  flag: string | undefined,
  option: '--from' | '--to',
  context: Context,
): FileKind {
  const kinds = kindsOf(context.formats);
  const named = kinds.findLast(({ name }) => name.toLowerCase() === flag?.toLowerCase());
  const kind = named ?? kindOfFile(flag === undefined ? path : /^\w+$/.test(flag) ? `.${flag}` : '', context);
  if (kind) return kind;
  const looks = flag === undefined && option === '--from';
  const found = looks && (path === '-' ? context.stdin : recogniseFile(path, context.formats));
  // The format is looked up by name, since a flag such as `--base-types` may have replaced it after the detection.
  const same =
    found &&
    kinds.findLast(({ format, isSequence }) => format.name === found.format.name && isSequence === found.isSequence);
  if (same) return same;
  const hint = flag === undefined ? '' : didYouMean(flag, namesOf(kinds));
  const source = path === '-' ? 'standard input' : quote(path);
  const problem = flag === undefined ? `Cannot tell the format of ${source}` : `Unknown format ${quote(flag)}`;
  throw new UsageError(`${problem}${hint ? `${hint} Use` : '; use'} ${option} with ${namesOf(kinds).join(', ')}`);
}

/** The kind to write: that of `--to`, or else of the file's extension. Standard output takes JSON by default. */
export function outputKind(path: string, context: Context): FileKind {
  return resolveKind(path, context.flags.to ?? (path === '-' ? context.formats[0].name : undefined), '--to', context);
}
