import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { checkOptions, OPTION_CHECKS } from '../core/rules.ts';
import { type StandardSchema, validate, validateSync } from '../core/schema.ts';
import type { CodecOptions } from '../index.ts';
import { type Contents, FileCodec } from './file-codec.ts';
import { fileTypeOf } from './file-types.ts';
import { readBytes, readBytesSync, update, writeBytes, writeBytesSync } from './storage.ts';

/** The codec's options, and two more. Here `format` defaults to that of the extension, and `indent` to 2. */
export interface FileOptions<T = unknown> extends CodecOptions {
  /** A Standard Schema that the file's value must pass. It gives the result its type. Default: none. */
  readonly schema?: StandardSchema<T> | undefined;
  /** The encoding of text without a byte-order mark, such as `'windows-1252'`. Default: UTF-8, or UTF-16 if it is. */
  readonly encoding?: string | undefined;
}

/** Options, or a schema alone, as `decode` takes it. */
type Given<T = unknown> = FileOptions<T> | StandardSchema<T>;

const CHECKS = {
  schema: isSchema,
  encoding: (value: unknown) => typeof value === 'string',
  ...OPTION_CHECKS,
};

function isSchema<T>(value: Given<T>): value is StandardSchema<T> {
  return !!(value as StandardSchema | null)?.['~standard'];
}

function open<T>(path: string | URL, given: Given<T>): [FileCodec, StandardSchema<T> | undefined] {
  const file = path instanceof URL && path.protocol === 'file:' ? fileURLToPath(path) : path;
  if (typeof file !== 'string')
    fail('invalid-option', `The path must be a string or a file URL, not ${describe(path)}`);
  const { format, schema, ...rest } = checkOptions<FileOptions<T>>(isSchema(given) ? { schema: given } : given, CHECKS);
  return [new FileCodec(file, fileTypeOf(file, format), rest), schema];
}

async function checked<T>(file: FileCodec, { value, text }: Contents, schema?: StandardSchema<T>): Promise<T> {
  try {
    return schema === undefined ? (value as T) : await validate(value, schema);
  } catch (error) {
    throw file.place(error, text);
  }
}

function checkedSync<T>(file: FileCodec, { value, text }: Contents, schema?: StandardSchema<T>): T {
  try {
    return schema === undefined ? (value as T) : validateSync(value, schema);
  } catch (error) {
    throw file.place(error, text);
  }
}

/** Reads a file's value. Without a schema, `T` is taken on trust. */
export async function loadFile<T = unknown>(path: string | URL, options: Given<T> = {}): Promise<T> {
  const [file, schema] = open(path, options);
  return checked(file, file.read(await readBytes(file)), schema);
}

/** The same as `loadFile`, at once. */
export function loadFileSync<T = unknown>(path: string | URL, options: Given<T> = {}): T {
  const [file, schema] = open(path, options);
  return checkedSync(file, file.read(readBytesSync(file)), schema);
}

/** Writes a value as a whole file, atomically and durably. The file keeps its mode, and a symbolic link stays one. */
export async function saveFile(path: string | URL, value: unknown, options: Given = {}): Promise<void> {
  const [file, schema] = open(path, options);
  const target = resolve(file.file);
  const bytes = file.write(value);
  if (schema) await checked(file, { bytes, value: file.read(bytes).value }, schema);
  await writeBytes(file, bytes, target);
}

/** The same as `saveFile`, at once. */
export function saveFileSync(path: string | URL, value: unknown, options: Given = {}): void {
  const [file, schema] = open(path, options);
  const bytes = file.write(value);
  if (schema) checkedSync(file, { bytes, value: file.read(bytes).value }, schema);
  writeBytesSync(file, bytes);
}

/**
 * Changes a file's value under a lock, and gives the new value. In JSON and YAML, only the text of what changed is
 * replaced. `change` returns the next value, or changes its argument and returns nothing. It runs again if another
 * program changes the file meanwhile.
 */
export async function updateFile<T = unknown>(
  path: string | URL,
  change: (value: T) => unknown,
  options: Given<T> = {},
): Promise<T> {
  const [file, schema] = open(path, options);
  if (typeof change !== 'function') fail('invalid-option', `updateFile needs a function, not ${describe(change)}`);
  return update(file, change as (value: unknown) => unknown, schema) as Promise<T>;
}
