import type { Codec } from '../../core/codec.ts';
import { type BaseOptions, checkOptions, isBoolean, OPTION_CHECKS, type Shape } from '../../core/options.ts';
import { isCodec, joinCodec, type Preset, toOptions } from '../../core/preset.ts';
import { validatorOf } from '../../core/shaper.ts';
import { isSchema, type StandardSchema, validate, validateSync } from '../../core/standard-schema.ts';
import { toPath } from '../atomic-write/paths.ts';
import { endsIn, formatOfFile, isFileOf, recogniseFile } from './detect-format.ts';
import { documentsFile } from './documents.ts';
import { type Contents, FileCodec } from './file-codec.ts';
import type { Handling } from './handling.ts';

/** What the file functions add to the options of a codec. `F` is the type of `format`. */
export interface OwnFileOptions<T, F> extends BaseOptions<F> {
  /** A ready codec, whose adapters and other options to start from. Default: none. */
  readonly codec?: Codec | undefined;
  /** The types of the file's values, which then need no tags. One from `shapeFrom` also does what `schema` does. Default: none. */
  readonly shape?: Shape | undefined;
  /** A Standard Schema that the file's value must pass. It gives the result its type. Default: that of the shape, if any. */
  readonly schema?: StandardSchema<T> | undefined;
  /** The encoding of text without a byte-order mark, such as `'windows-1252'`. Default: UTF-8, or UTF-16 if it is. */
  readonly encoding?: string | undefined;
  /** Whether the value is the list of the file's documents, as in multi-document YAML or JSON Lines. Default: `false`. */
  readonly documents?: boolean | undefined;
  /** With `'follow'`, the YAML aliases of what `updateFile` changes take that change too. Default: `'detach'`. */
  readonly aliases?: 'detach' | 'follow' | undefined;
  /** Overwrites the file instead of replacing it, as one that is mounted alone needs. Not atomic. Default: false. */
  readonly inPlace?: boolean | undefined;
  /**
   * How many milliseconds to wait for a lock, an earlier call, or the other end of a named pipe. Default: 60,000, but
   * a program that has the pipe open may then take as long as it likes.
   */
  readonly timeout?: number | undefined;
}

/** The checks of the options of the file functions. */
export const FILE_CHECKS = {
  codec: isCodec,
  schema: isSchema,
  encoding: (value: unknown) => typeof value === 'string',
  documents: isBoolean,
  aliases: (value: unknown) => value === 'detach' || value === 'follow',
  inPlace: isBoolean,
  timeout: (value: unknown) => typeof value === 'number' && value >= 0,
  ...OPTION_CHECKS,
};

/** Checks the arguments of a file function, and gives the file's codec, schema and handling. `reads` says that the file must exist. */
export function open<T>(
  path: string | URL,
  given: object,
  preset: Preset,
  reads = true,
): [FileCodec, StandardSchema<T> | undefined, Handling] {
  const file = toPath(path);
  const { format, schema, codec, encoding, documents, aliases, inPlace, timeout, ...beside } = checkOptions<
    OwnFileOptions<T, unknown>
  >(toOptions(given), FILE_CHECKS);
  const { settings, builtins, format: own } = joinCodec(codec, beside, preset);
  const chosen = formatOfFile(file, format, preset, own, (known) => {
    const found = reads ? recogniseFile(file, known) : undefined;
    return (
      known.find(({ streams }) => documents && endsIn(file, streams?.extensions)) ??
      (found?.isSequence && !documents ? undefined : found?.format)
    );
  });
  const options = { ...settings, encoding };
  return [
    documents
      ? documentsFile(file, chosen, options, builtins, !isFileOf(file, chosen))
      : new FileCodec(file, chosen, options, builtins),
    validatorOf(settings.shape, { format: chosen, isList: documents }, schema) as StandardSchema<T> | undefined,
    { inPlace, timeout, follows: aliases === 'follow' },
  ];
}

/** Validates a file's value, if there is a schema. */
export async function checked<T>(file: FileCodec, { value, text }: Contents, schema?: StandardSchema<T>): Promise<T> {
  try {
    return schema === undefined ? (value as T) : await validate(value, schema);
  } catch (error) {
    throw file.place(error, text);
  }
}

/** The same as `checked`, but blocking. */
export function checkedSync<T>(file: FileCodec, { value, text }: Contents, schema?: StandardSchema<T>): T {
  try {
    return schema === undefined ? (value as T) : validateSync(value, schema);
  } catch (error) {
    throw file.place(error, text);
  }
}
