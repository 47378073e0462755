import { readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { type CodecError, fail } from '../../core/errors/error.ts';
import { type Limits, limitError } from '../../core/limits/limits.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import { createRules } from '../../core/rules.ts';
import { toPath } from '../atomic-write/paths.ts';
import { readCommitted } from '../atomic-write/recovery.ts';
import { fileError, showSource } from '../errors.ts';
import { endsIn } from '../files/detect-format.ts';
import { decodeText, encodingName, encodingOf } from '../files/encoding.ts';
import { attempt, type Task } from '../task.ts';
import type { SchemaFile, SchemaReader, SchemaSet, SchemaSetOptions } from './capability.ts';

/** The options of `loadSchemas`. */
export interface LoadSchemasOptions extends SchemaSetOptions {
  /** Folders in which to look for an import that is not beside its importer, as on Java's class path. Default: none. */
  readonly importPaths?: readonly (string | URL)[] | undefined;
  /** The encoding of text without a byte-order mark, such as `'windows-1252'`. Default: UTF-8, or UTF-16 if it is. */
  readonly encoding?: string | undefined;
}

const CHECKS = {
  strict: isBoolean,
  limits: () => true,
  importPaths: Array.isArray,
  encoding: (value: unknown) => typeof value === 'string',
};

/** The files with these extensions in a folder and below it. Hidden ones and installed packages are not the user's own. */
function filesIn(folder: string, extensions: readonly string[], seen = new Set<string>()): string[] {
  if (seen.size === seen.add(realpathSync(folder)).size) return [];
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return filesIn(path, extensions, seen);
    return endsIn(name, extensions) ? [path] : [];
  });
}

const isFile = (path: string): boolean => !!attempt(() => statSync(path).isFile());

/** Reads each file once, and no more bytes in all than the limit. */
class SchemaFileCache {
  readonly files = new Map<string, SchemaFile>();
  readonly #limits: Limits;
  readonly #encoding: string | undefined;
  #size = 0;

  constructor(limits: Limits, encoding: string | undefined) {
    this.#limits = limits;
    this.#encoding = encoding;
  }

  *read(name: string): Task<SchemaFile> {
    try {
      // A pipe has no real path.
      const identity = isFile(name) ? realpathSync(name) : name;
      const known = this.files.get(identity);
      if (known) return known;
      const bytes = yield* readCommitted(name, this.#limits.maxBytes - this.#size, {});
      if (!bytes) throw limitError("The size of the schema's files", 'maxBytes', this.#limits);
      this.#size += bytes.length;
      const file = { name, identity, text: decodeText(bytes, encodingOf(bytes, this.#encoding)) };
      this.files.set(identity, file);
      return file;
    } catch (error) {
      throw fileError(error, 'read', name);
    }
  }
}

/** Reads files and folders of schemas, and what they import. `more` are schemas that the caller has read already. */
export function* readSchemaSet(
  paths: unknown,
  options: LoadSchemasOptions,
  { gather, extensions }: SchemaReader,
  more: readonly SchemaFile[] = [],
): Task<SchemaSet> {
  const { strict = true, importPaths = [], encoding, ...settings } = checkOptions(options, CHECKS);
  if (encoding !== undefined) encodingName(encoding);
  const { limits } = createRules(settings, () => []);
  const cache = new SchemaFileCache(limits, encoding);
  const roots = importPaths.map(toPath);
  const files = [...more];
  for (const path of [paths].flat().map(toPath)) {
    let names = [path];
    try {
      if (statSync(path).isDirectory()) {
        names = filesIn(path, extensions);
        roots.push(path);
      }
    } catch (error) {
      throw fileError(error, 'read', (error as NodeJS.ErrnoException).path ?? path);
    }
    if (!names.length) fail('not-found', `The folder has no ${extensions.join(', ')} file`, { file: path });
    for (const name of names) files.push(yield* cache.read(name));
  }

  function* find(location: string, from = ''): Task<SchemaFile | undefined> {
    const candidates = isAbsolute(location)
      ? [location]
      : [dirname(from), ...roots].map((root) => join(root, location));
    // A device or a pipe could make an import wait for ever.
    const path = candidates.find(isFile);
    return path === undefined ? path : yield* cache.read(path);
  }
  try {
    return yield* gather(files, find, { limits, strict });
  } catch (cause) {
    const error = cause as CodecError;
    const file = [...more, ...cache.files.values()].find(({ name }) => name === error.file);
    throw file?.name ? showSource(error, file.name, file.text) : error;
  }
}
