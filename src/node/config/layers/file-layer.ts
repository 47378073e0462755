import type { Path } from '../../../core/errors/describe.ts';
import { CodecError, wrap } from '../../../core/errors/error.ts';
import type { Position } from '../../../core/format/format.ts';
import { isObject, isPlainObject } from '../../../core/model/objects.ts';
import { Box } from '../../../core/model/tree.ts';
import { toWirePath } from '../../../core/model/wire-paths.ts';
import { type Shaper, shaperOf } from '../../../core/shaper.ts';
import { toText } from '../../../core/text/text.ts';
import { type FileCodec, readBytes } from '../../files/file-codec.ts';
import { asEmptyMap } from '../../files/revise.ts';
import { attempt, type Task } from '../../task.ts';
import type { Setup } from '../setup.ts';
import type { FileLayer } from './layer.ts';
import { own, type Settings } from './merge.ts';
import { type Migrated, migrateTree } from './migrate.ts';

/** The most values of one file that are reported as unreadable. The file is decoded again for each. */
const MOST_ERRORS = 100;

/** The bytes of each file, or nothing for one that is missing. */
export function* fetchFiles({ files: known, handling }: Setup, files = known): Task<(Uint8Array | undefined)[]> {
  const all: (Uint8Array | undefined)[] = [];
  for (const file of files) {
    try {
      all.push(yield* readBytes(file, handling));
    } catch (error) {
      if ((error as CodecError).code !== 'not-found') throw error;
      all.push(undefined);
    }
  }
  return all;
}

/** Reads a file's bytes as new objects. What is wrong with them is in the layer's `errors`. */
export function readFileLayer(file: FileCodec, bytes: Uint8Array | undefined, { options }: Setup): FileLayer {
  const { format, rules } = file;
  const errors: CodecError[] = [];
  let text: string | undefined;
  let value: unknown = null;
  let migrated: Migrated | undefined;
  let isUnreadable = false;

  const readTree = (): unknown => {
    const data = text === undefined ? (bytes as Uint8Array) : toText(file.prepare(text));
    return rules.budget.run(() => format.read(data, rules), data, data.length);
  };
  const migrate = (): Migrated | undefined => options.migrate && migrateTree(readTree(), file, options.migrate);
  try {
    if (bytes) {
      if (!format.binary) [text] = file.textOf(bytes);
      // The quick way stops at the first error.
      const whole = options.migrate ? undefined : attempt(() => file.read(bytes));
      if (whole) value = whole.value;
      else if (!asEmptyMap(file, bytes)) {
        migrated = migrate();
        value = decodeAll(migrated ? migrated.tree() : readTree(), file, errors);
      }
    }
  } catch (error) {
    errors.push(error instanceof CodecError ? error : wrap(error, 'syntax', `Cannot read ${format.name}`));
    isUnreadable = true;
  }

  let find: ((path: Path) => Position | undefined) | undefined;
  function positionOf(path: Path): Position | undefined {
    const source = migrated ? migrated.sourceOf(path) : path;
    if (text === undefined || isUnreadable || !source) return undefined;
    find ??= file.finder(file.prepare(text));
    return find(source);
  }

  // Only YAML can leave a value out. The keys are noted now, since an update may move the maps that have them.
  const nulls = text !== undefined && /^(?:yaml|markdown)$/.test(format.name) ? nullsOf(value) : undefined;
  let lines: string[] | undefined;
  function isBlank(holder: object, key: string): boolean {
    const path = nulls?.get(holder)?.get(key);
    const position = path && (positionOf(path) as { line: number; column: number } | undefined);
    if (!position) return false;
    lines ??= (text as string).split(/\r\n?|\n/);
    const line = lines[position.line - 1] ?? '';
    return (
      /^(?:$|[\s,}#])/.test(line.slice(position.column - 1)) && !/!!null\s*$/.test(line.slice(0, position.column - 1))
    );
  }

  const trees = (): unknown[] => (bytes ? [attempt(readTree), migrated?.tree()] : []);
  return { from: 'file', file, bytes, text, value, errors, isUnreadable, trees, positionOf, isBlank };
}

/** Decodes a tree, and leaves out each value that cannot be read, so that all of those are found. */
function decodeAll(tree: unknown, { format, rules }: FileCodec, errors: CodecError[]): unknown {
  const shaper = shaperOf(rules) as Shaper;
  for (;;) {
    try {
      return rules.budget.run(() => shaper.decode(tree, rules, format), tree, rules.limits.maxBytes);
    } catch (error) {
      if (!(error instanceof CodecError) || error.code === 'limit') throw error;
      const { wirePath } = toWirePath(tree, error.path, rules);
      const unboxed = (node: unknown): unknown => (node instanceof Box ? unboxed(node.payload) : node);
      const holder = unboxed(wirePath.slice(0, -1).reduce((node, step) => own(unboxed(node), step), tree));
      const step = wirePath.at(-1);
      if (errors.length && step === undefined) return null;
      if (step === undefined || own(holder, step) == null) throw error;
      errors.push(error);
      if (errors.length >= MOST_ERRORS) return null;
      if (Array.isArray(holder)) holder[step as number] = null;
      else delete (holder as Settings)[step];
    }
  }
}

/** For each map in a value, the paths of its keys that are `null`. */
function nullsOf(root: unknown): Map<object, Map<string, Path>> {
  const found = new Map<object, Map<string, Path>>();
  function visit(value: unknown, path: Path): void {
    if (!(Array.isArray(value) || isPlainObject(value)) || found.has(value)) return;
    const keys = new Map<string, Path>();
    found.set(value, keys);
    for (const [step, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      if (isObject(item)) visit(item, [...path, step]);
      else if (item === null && typeof step === 'string') keys.set(step, [...path, step]);
    }
  }
  visit(root, []);
  return found;
}
