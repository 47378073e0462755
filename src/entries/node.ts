import { resolve } from 'node:path';
import type { Codec } from '../core/codec.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import type { Format } from '../core/format/format.ts';
import type { StandardSchema } from '../core/standard-schema.ts';
import { inputOf, inputOfSync } from '../edit/two-way.ts';
import { createConfig } from '../node/config/config.ts';
import type { Config, Origin, OwnConfigOptions, Unpinned } from '../node/config/types.ts';
import { withShapeHint } from '../node/errors.ts';
import { keepingRest, readBytes } from '../node/files/file-codec.ts';
import { checked, checkedSync, type OwnFileOptions, open } from '../node/files/open.ts';
import { save, saveSync } from '../node/files/save.ts';
import { update } from '../node/files/update.ts';
import { perform, performSync } from '../node/task.ts';
import { FILES, type FileFormatName } from './common/file-formats.ts';

export * from './common/avro-files.ts';

/** The codec's options, and those of files. Here `format` defaults to that of the extension, and `indent` to 2. */
export interface FileOptions<T = unknown> extends OwnFileOptions<T, FileFormatName | Format> {}

export type { SchemaSet } from '../node/avro/capability.ts';
export type { Config, Origin };

/** The options of `openConfig`: its own, and those of files. */
export interface ConfigOptions<Defaults = object>
  extends OwnConfigOptions<Defaults>,
    Omit<FileOptions, 'defaults' | 'documents' | 'exact'> {}

/** Options, or a schema or a codec alone. */
type Given<T = unknown> = FileOptions<T> | StandardSchema<T> | Codec;

/** Reads a file's value. Without a schema, `T` is taken on trust. */
export async function loadFile<T = unknown>(path: string | URL, options: Given<T> = {}): Promise<T> {
  const [file, schema, handling] = open<T>(path, options, FILES);
  return checked(file, await file.load(await perform(readBytes(file, handling))), schema);
}

/** The same as `loadFile`, at once. */
export function loadFileSync<T = unknown>(path: string | URL, options: Given<T> = {}): T {
  const [file, schema, handling] = open<T>(path, options, FILES);
  return checkedSync(file, file.read(performSync(readBytes(file, handling))), schema);
}

/** Writes a value as a whole file, atomically and durably. Its access rights stay, and so does a symbolic link. */
export async function saveFile(path: string | URL, value: unknown, options: Given = {}): Promise<void> {
  const [file, schema, handling] = open(path, options, FILES, false);
  const target = resolve(file.file);
  const attempt = async (given: unknown): Promise<Uint8Array> => {
    const bytes = await file.store(given);
    if (schema) await checked(file, { bytes, value: (await file.load(bytes)).value }, schema);
    return bytes;
  };
  const bytes = await attempt(value).catch(async (error) => {
    const input = await inputOf(schema, value);
    return input ? attempt(input[0]) : Promise.reject(withShapeHint(error, value));
  });
  await save(file.file, target, keepingRest(file, bytes), handling);
}

/** The same as `saveFile`, at once. */
export function saveFileSync(path: string | URL, value: unknown, options: Given = {}): void {
  const [file, schema, handling] = open(path, options, FILES, false);
  const attempt = (given: unknown): Uint8Array => {
    const bytes = file.write(given);
    if (schema) checkedSync(file, { bytes, value: file.read(bytes).value }, schema);
    return bytes;
  };
  let bytes: Uint8Array;
  try {
    bytes = attempt(value);
  } catch (error) {
    const input = inputOfSync(schema, value);
    if (!input) throw withShapeHint(error, value);
    bytes = attempt(input[0]);
  }
  saveSync(file.file, keepingRest(file, bytes), handling);
}

/**
 * Changes a file's value under a lock, and gives the new value. In a format with a `syntax`, only the text of what changed is
 * replaced. `change` returns the next value, or changes its argument and returns nothing. It runs again if another
 * program changes the file meanwhile.
 */
export async function updateFile<T = unknown>(
  path: string | URL,
  change: (value: T) => unknown,
  options: Given<T> = {},
): Promise<T> {
  const [file, schema, handling] = open<T>(path, options, FILES);
  if (typeof change !== 'function') fail('invalid-option', `updateFile needs a function, not ${describe(change)}`);
  return (await update(file, (value) => change(value as T), handling, schema)).value as T;
}

/** Opens a settings file whose value is checked and typed by a Standard Schema. */
export function openConfig<T>(
  path: string | URL,
  options: ConfigOptions & { readonly schema: StandardSchema<T> },
): Promise<Config<T>>;
/** Opens a settings file. Its value is the defaults, then the file, then the environment, with the types of the defaults. */
export function openConfig<Defaults extends object>(
  path: string | URL,
  options: ConfigOptions<Defaults> & { readonly defaults: Defaults },
): Promise<Config<Unpinned<Defaults>>>;
export async function openConfig(path: string | URL, options: ConfigOptions): Promise<Config<unknown>> {
  return createConfig(path, options, FILES);
}
