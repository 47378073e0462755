import { resolve } from 'node:path';
import type { Codec, Giving, Taking } from '../core/codec.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { traced, tracedAsync, traceMethods } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import type { Gives, Known, SchemaShape, Takes, WithTypes } from '../core/shaper.ts';
import type { StandardSchema } from '../core/standard-schema.ts';
import type { Source } from '../core/streams/sources.ts';
import { inputOf, inputOfSync } from '../edit/two-way.ts';
import { type AppendOptions, sequelOf } from '../formats/avro/container/append.ts';
import { EXTENSIONS } from '../formats/avro/sources/gather.ts';
import { gatherSet } from '../formats/avro/sources/set.ts';
import { toPath } from '../node/atomic-write/paths.ts';
import { append } from '../node/avro/append.ts';
import type { SchemaSet } from '../node/avro/capability.ts';
import { type LoadSchemasOptions, readSchemaSet } from '../node/avro/schema-files.ts';
import { createConfig, loadSettings } from '../node/config/config.ts';
import { exampleOf } from '../node/config/print/example.ts';
import { jsonSchemaOfSettings } from '../node/config/print/json-schema.ts';
import { type ConfigPaths, setUp } from '../node/config/setup.ts';
import type { Config, Origin, OriginOrOverride, OwnConfigOptions, Unpinned } from '../node/config/types.ts';
import { withShapeHint } from '../node/errors.ts';
import { keepingRest, readBytes } from '../node/files/file-codec.ts';
import { checked, checkedSync, type OwnFileOptions, open } from '../node/files/open.ts';
import { save, saveSync } from '../node/files/save.ts';
import { update } from '../node/files/update.ts';
import { perform, performSync } from '../node/task.ts';
import { traceAsyncMethods } from '../remote-calls.ts';
import { FILES, type FileFormatName } from './common/file-formats.ts';

export type { Config, LoadSchemasOptions, Origin, OriginOrOverride, SchemaSet };

/** The codec's options, and those of files. Here `format` defaults to that of the extension, and `indent` to 2. */
export interface FileOptions<T = unknown> extends OwnFileOptions<T, FileFormatName | Format> {}

/** The options of `openConfig`: its own, and those of files. */
export interface ConfigOptions<Defaults = object>
  extends OwnConfigOptions<Defaults>,
    Omit<FileOptions, 'defaults' | 'documents' | 'exact'> {}

/** Options, or a schema or a codec alone. */
type Given<T = unknown> = (FileOptions<T> & Giving<T>) | StandardSchema<T> | (Codec & Gives<T>);

/** Options under which the value is a list, and a shape from `shapeFrom` describes each of its items. */
type OfDocuments<Output, Input> = FileOptions & { readonly documents: true } & (
    | { readonly shape: SchemaShape<Output, Input> }
    | { readonly codec: WithTypes<Output, Input> }
  );

/** Options under which a file takes a `T`. */
type GivenToWrite<T> = (FileOptions & Taking<T>) | StandardSchema | (Codec & Takes<T>);

/** Reads a file's documents, each of which the shape's schema validates. */
export function loadFile<Output, Input>(path: string | URL, options: OfDocuments<Output, Input>): Promise<Output[]>;
/**
 * Reads a file's value. Without a schema, nothing checks that it is a `T`.
 * @example
 * await saveFile('state.yaml', { lastRun: new Date() });
 * const { lastRun } = await loadFile<{ lastRun: Date }>('state.yaml');
 */
export function loadFile<T = unknown>(path: string | URL, options?: Given<T>): Promise<T>;
export function loadFile<T = unknown>(path: string | URL, options: Given<T> = {}): Promise<T> {
  return tracedAsync(loadFile, async () => {
    const [file, schema, handling] = open<T>(path, options, FILES);
    return checked(file, await file.load(await perform(readBytes(file, handling))), schema);
  });
}

/** Reads a file's documents, each of which the shape's schema validates. */
export function loadFileSync<Output, Input>(path: string | URL, options: OfDocuments<Output, Input>): Output[];
/**
 * The synchronous form of `loadFile`.
 * @example
 * saveFileSync('state.yaml', { lastRun: new Date() });
 * const { lastRun } = loadFileSync<{ lastRun: Date }>('state.yaml');
 */
export function loadFileSync<T = unknown>(path: string | URL, options?: Given<T>): T;
export function loadFileSync<T = unknown>(path: string | URL, options: Given<T> = {}): T {
  return traced(loadFileSync, () => {
    const [file, schema, handling] = open<T>(path, options, FILES);
    return checkedSync(file, file.read(performSync(readBytes(file, handling))), schema);
  });
}

/** Writes a file's documents, each of which the shape's schema validates. */
export function saveFile<Output, Input>(
  path: string | URL,
  values: readonly Known<Input | Output>[],
  options: OfDocuments<Output, Input>,
): Promise<void>;
/**
 * Writes a value as a whole file, atomically and durably. Its access rights stay, and so does a symbolic link.
 * @example await saveFile('state.yaml', { lastRun: new Date() });
 */
export function saveFile<T = unknown>(path: string | URL, value: Known<T>, options?: GivenToWrite<T>): Promise<void>;
export function saveFile(path: string | URL, value: unknown, options: object = {}): Promise<void> {
  return tracedAsync(saveFile, async () => {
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
  });
}

/** Writes a file's documents, each of which the shape's schema validates. */
export function saveFileSync<Output, Input>(
  path: string | URL,
  values: readonly Known<Input | Output>[],
  options: OfDocuments<Output, Input>,
): void;
/**
 * The synchronous form of `saveFile`.
 * @example saveFileSync('state.yaml', { lastRun: new Date() });
 */
export function saveFileSync<T = unknown>(path: string | URL, value: Known<T>, options?: GivenToWrite<T>): void;
export function saveFileSync(path: string | URL, value: unknown, options: object = {}): void {
  traced(saveFileSync, () => {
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
  });
}

/** Changes a file's documents, each of which the shape's schema validates. */
export function updateFile<Output, Input>(
  path: string | URL,
  change: (values: Output[]) => unknown,
  options: OfDocuments<Output, Input>,
): Promise<Output[]>;
/**
 * Changes a file's value under a lock, and gives the new value. In a format with a `syntax`, only the text of what changed is
 * replaced. `change` returns the next value, or changes its argument and returns nothing. It runs again if another
 * program changes the file meanwhile. A key that is set to `undefined` is stored, unless the option `omit` says not.
 * @example
 * await saveFile('state.yaml', { runs: 0 });
 * await updateFile<{ runs: number }>('state.yaml', ({ runs }) => ({ runs: runs + 1 }));
 */
export function updateFile<T = unknown>(
  path: string | URL,
  change: (value: T) => unknown,
  options?: Given<T>,
): Promise<T>;
export function updateFile<T = unknown>(
  path: string | URL,
  change: (value: T) => unknown,
  options: Given<T> = {},
): Promise<T> {
  return tracedAsync(updateFile, async () => {
    const [file, schema, handling] = open<T>(path, options, FILES);
    if (typeof change !== 'function') fail('invalid-option', `updateFile needs a function, not ${describe(change)}`);
    return (await update(file, (value) => change(value as T), handling, schema)).value as T;
  });
}

/** Options that give the settings a validator's type. */
type WithSchema<T> = ConfigOptions &
  ({ readonly schema: StandardSchema<T> } | { readonly shape: SchemaShape<T, unknown> });
/** Options that give the settings the type of their defaults. */
type WithDefaults<Defaults> = ConfigOptions<Defaults> & { readonly defaults: Defaults };
type WithOverrides = { readonly overrides: object };

/**
 * Opens a program's settings: the defaults, then each file, then the variables, then the overrides. Updates go to the
 * last file. A schema checks the result, and is enough by itself for types, defaults and variables.
 * @example
 * const config = await openConfig(['base.yaml', 'local.yaml'], { defaults: { port: 8080 }, env: 'APP_' });
 * await config.set('port', config.value.port + 1);
 */
export function openConfig<T>(
  paths: ConfigPaths,
  options: WithSchema<T> & WithOverrides,
): Promise<Config<T, OriginOrOverride>>;
/** Opens a program's settings, which a Standard Schema declares and checks. */
export function openConfig<T>(paths: ConfigPaths, options: WithSchema<T>): Promise<Config<T>>;
/** Opens a program's settings, with the types of their defaults, and with overrides. */
export function openConfig<Defaults extends object>(
  paths: ConfigPaths,
  options: WithDefaults<Defaults> & WithOverrides,
): Promise<Config<Unpinned<Defaults>, OriginOrOverride>>;
/** Opens a program's settings, with the types of their defaults. */
export function openConfig<Defaults extends object>(
  paths: ConfigPaths,
  options: WithDefaults<Defaults>,
): Promise<Config<Unpinned<Defaults>>>;
export function openConfig(paths: ConfigPaths, options: ConfigOptions): Promise<Config<unknown, OriginOrOverride>> {
  return tracedAsync(openConfig, async () => {
    const config = await createConfig(setUp(paths, options, FILES));
    traceMethods(config, 'watch', 'originOf', 'explain');
    return traceAsyncMethods(config, ['update', 'set', 'reload']);
  });
}

/**
 * Reads a program's settings as `openConfig` does, but at once, and gives only their value.
 * @example const { port } = loadConfigSync('app.yaml', { defaults: { port: 8080 }, env: 'APP_' });
 */
export function loadConfigSync<T>(paths: ConfigPaths, options: WithSchema<T>): T;
/** Reads a program's settings at once, with the types of their defaults. */
export function loadConfigSync<Defaults extends object>(
  paths: ConfigPaths,
  options: WithDefaults<Defaults>,
): Unpinned<Defaults>;
export function loadConfigSync(paths: ConfigPaths, options: ConfigOptions): unknown {
  return traced(loadConfigSync, () => performSync(loadSettings(setUp(paths, options, FILES))).value);
}

/**
 * Gives the text of a file that has every setting, with its default, description and variable. It takes the options of
 * `openConfig`, and reads no file and no variable. `format` is `'yaml'`, the default, or `'toml'`.
 * @example console.log(configExample({ defaults: { port: 8080 }, env: 'APP_' }));
 */
export function configExample(options: ConfigOptions): string {
  return traced(configExample, () => exampleOf(setUp([], options, FILES)));
}

/**
 * Gives the JSON Schema of a settings file, from which an editor completes and checks it. It takes the options of
 * `openConfig`. No setting is required in it, since another file or a variable may give that.
 * @example await saveFile('app.schema.json', configJsonSchema({ defaults: { port: 8080 } }));
 */
export function configJsonSchema(options: ConfigOptions): Record<string, unknown> {
  return traced(configJsonSchema, () => jsonSchemaOfSettings(setUp([], options, FILES)));
}

/** The options of `appendRecords`. */
export interface AppendRecordsOptions extends AppendOptions {
  /** Whether to append without a lock if none can be made in the folder. The records then wait in memory. Default: `false`. */
  readonly inPlace?: boolean | undefined;
  /** How many milliseconds to wait for the lock. Default: 60,000. */
  readonly timeout?: number | undefined;
}

type Paths = string | URL | readonly (string | URL)[];

const TOOLS = { gather: gatherSet, extensions: EXTENSIONS };

/**
 * Reads Avro schemas, protocols and IDL from files and folders, in any order, with what they import.
 * @example
 * await saveFile('id.avsc', { type: 'fixed', name: 'Id', size: 16 }, { format: 'json' });
 * const schemas = await loadSchemas('.');
 */
export function loadSchemas(paths: Paths, options: LoadSchemasOptions = {}): Promise<SchemaSet> {
  return tracedAsync(loadSchemas, () => perform(readSchemaSet(paths, options, TOOLS)));
}

/**
 * The synchronous form of `loadSchemas`.
 * @example
 * saveFileSync('id.avsc', { type: 'fixed', name: 'Id', size: 16 }, { format: 'json' });
 * const schemas = loadSchemasSync('.');
 */
export function loadSchemasSync(paths: Paths, options: LoadSchemasOptions = {}): SchemaSet {
  return traced(loadSchemasSync, () => performSync(readSchemaSet(paths, options, TOOLS)));
}

/**
 * Adds records to an Avro container file, in its own schema and codec: all of them, or if one fails, none.
 * @example
 * await saveFile('visits.avro', { page: '/' });
 * await appendRecords('visits.avro', [{ page: '/cart' }]);
 */
export function appendRecords(
  path: string | URL,
  values: Source<unknown>,
  options: AppendRecordsOptions = {},
): Promise<void> {
  return tracedAsync(appendRecords, async () => {
    const { inPlace, timeout, ...others } = options ?? checkOptions(options, {});
    const isWait = (value: unknown): boolean => typeof value === 'number' && value >= 0;
    const handling = checkOptions({ inPlace, timeout }, { inPlace: isBoolean, timeout: isWait });
    return append(toPath(path), values, (file) => sequelOf(file, others), handling);
  });
}
