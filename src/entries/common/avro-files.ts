// What `typed-map-codec/node` exports for Avro alone.
import { checkOptions, isBoolean } from '../../core/options.ts';
import type { Source } from '../../core/streams/sources.ts';
import { type AppendOptions, sequelOf } from '../../formats/avro/container/append.ts';
import { EXTENSIONS } from '../../formats/avro/sources/gather.ts';
import { gatherSet } from '../../formats/avro/sources/set.ts';
import { toPath } from '../../node/atomic-write/paths.ts';
import { append } from '../../node/avro/append.ts';
import type { SchemaSet } from '../../node/avro/capability.ts';
import { type LoadSchemasOptions, readSchemaSet } from '../../node/avro/schema-files.ts';
import { perform, performSync } from '../../node/task.ts';

export type { LoadSchemasOptions };

/** The options of `appendRecords`. */
export interface AppendRecordsOptions extends AppendOptions {
  /** Goes without a lock where the folder allows none, and holds the new records in memory then. Default: false. */
  readonly inPlace?: boolean | undefined;
  /** How many milliseconds to wait for the lock. Default: 60,000. */
  readonly timeout?: number | undefined;
}

type Paths = string | URL | readonly (string | URL)[];

const TOOLS = { gather: gatherSet, extensions: EXTENSIONS };

/** Reads Avro schemas, protocols and IDL from files and folders, in any order, with what they import. */
export async function loadSchemas(paths: Paths, options: LoadSchemasOptions = {}): Promise<SchemaSet> {
  return perform(readSchemaSet(paths, options, TOOLS));
}

/** The same as `loadSchemas`, at once. */
export function loadSchemasSync(paths: Paths, options: LoadSchemasOptions = {}): SchemaSet {
  return performSync(readSchemaSet(paths, options, TOOLS));
}

/** Adds records to an Avro container file, in its own schema and codec: all of them, or if one fails, none. */
export async function appendRecords(
  path: string | URL,
  values: Source<unknown>,
  options: AppendRecordsOptions = {},
): Promise<void> {
  const { inPlace, timeout, ...others } = options ?? checkOptions(options, {});
  const isWait = (value: unknown): boolean => typeof value === 'number' && value >= 0;
  const handling = checkOptions({ inPlace, timeout }, { inPlace: isBoolean, timeout: isWait });
  return append(toPath(path), values, (file) => sequelOf(file, others), handling);
}
