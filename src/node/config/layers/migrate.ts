import { Encoder } from '../../../core/encode/encoder.ts';
import { describe, type Path } from '../../../core/errors/describe.ts';
import { CodecError, fail, synchronous, wrap } from '../../../core/errors/error.ts';
import { decodeTree } from '../../../core/format/documents.ts';
import { untaggedKey } from '../../../core/model/keys.ts';
import { isObject, isPlainArray, isPlainObject, toObject } from '../../../core/model/objects.ts';
import { Literal } from '../../../core/model/tree.ts';
import type { FileCodec } from '../../files/file-codec.ts';
import { valueAt } from '../paths.ts';
import type { Settings } from './merge.ts';

/** The option `migrate`. */
export type Migrate = (old: Settings, file: string) => unknown;

/** A file's contents after `migrate`. */
export interface Migrated {
  /** A new tagged tree of them. */
  tree(): unknown;
  /** The path in the file of the value that is now at a path, if that can be told. */
  sourceOf(path: Path): Path | undefined;
}

/** A single value of the file, as it is written. */
interface Written {
  readonly path: Path;
  readonly node: unknown;
}

/** Calls `migrate` on a file's value, and gives the new value. */
export function runMigrate(old: Settings, file: string, migrate: Migrate): Settings {
  let next: unknown;
  try {
    next = migrate(old, file) ?? old;
  } catch (cause) {
    throw wrap(cause, 'validation', 'The option migrate threw');
  }
  if (isPlainObject(synchronous(next, 'The option migrate', 'invalid-option'))) return next as Settings;
  return fail(
    'invalid-option',
    `The option migrate must give a map of settings, not ${describe(typeof next === 'string' ? '…' : next)}`,
  );
}

/**
 * Migrates a file's tree, unless that is no map. A value keeps its spelling even if it moves, since its type is yet to
 * be applied: `1.10` may be a version.
 */
export function migrateTree(tree: unknown, { file, rules }: FileCodec, migrate: Migrate): Migrated | undefined {
  if (!isPlainObject(tree) || !Object.keys(tree).length) return undefined;
  const decode = (): Settings => decodeTree(tree, rules, { copies: true }) as Settings;
  const old = decode();
  const next = runMigrate(decode(), file, migrate);

  const atPath = new Map<string, unknown>();
  /** The values that are no longer where they were. */
  const gone = new Map<unknown, Written[]>();
  function note(node: unknown, path: Path): void {
    if (Array.isArray(node)) for (const [index, item] of node.entries()) note(item, [...path, index]);
    else if (isPlainObject(node)) {
      for (const [wire, item] of Object.entries(node)) if (!rules.keys.split(wire).tag) note(item, [...path, wire]);
    } else if (!isObject(node) || node instanceof Literal) {
      const value = valueAt(old, path);
      if (Object.is(valueAt(next, path), value)) atPath.set(JSON.stringify(path), node);
      else if (!gone.get(value)?.push({ path, node })) gone.set(value, [{ path, node }]);
    }
  }
  note(tree, []);

  function writtenAs(value: unknown, path: Path): Written | undefined {
    const key = JSON.stringify(path);
    if (atPath.has(key)) return { path, node: atPath.get(key) };
    const candidates = gone.get(value) ?? [];
    const namesakes = candidates.filter((each) => each.path.at(-1) === path.at(-1));
    const [first, ...others] = namesakes.length ? namesakes : candidates;
    if (!first || !others.length) return first;
    return others.every(({ node }) => String(node) === String(first.node)) ? { path: [], node: first.node } : undefined;
  }

  function nodeOf(value: unknown, path: Path): unknown {
    if (path.length > rules.limits.maxDepth) throw new CodecError('cycle', 'The option migrate gave a cycle');
    if (isPlainArray(value)) return value.map((item, index) => nodeOf(item, [...path, index]));
    if (!isPlainObject(value)) {
      const written = isObject(value) ? undefined : writtenAs(value, path);
      return written ? written.node : new Encoder(rules, true).root(value);
    }
    // `{ ...old, timeout: old.wait }` leaves a key undefined where the file has neither.
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    const isAlone = entries.length === 1;
    return toObject(
      entries.map(([key, item]) => [untaggedKey(key, isAlone, rules.keys), nodeOf(item, [...path, key])]),
    );
  }

  nodeOf(next, []);
  return {
    tree: () => nodeOf(next, []),
    sourceOf(path) {
      const moved = writtenAs(valueAt(next, path), path)?.path;
      return moved?.length ? moved : valueAt(old, path) === undefined ? undefined : path;
    },
  };
}
