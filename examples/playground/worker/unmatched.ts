import { createCodec, defineShape, Typed } from 'typed-map-codec';

const isPlain = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** A value's lists and maps, with a zero for all else. An empty list gains an item, since `ids[*]` is right for it. */
function outlineOf(value: unknown, seen = new Set<unknown>()): unknown {
  if (value instanceof Typed) return outlineOf(value.value, seen);
  const isList = Array.isArray(value) || value instanceof Set;
  // A second sight of an object is left out, so that a cycle ends and nothing is multiplied.
  if (seen.has(value) || !(isList || value instanceof Map || isPlain(value))) return 0;
  seen.add(value);
  if (isList) return [...value, 0].map((item) => outlineOf(item, seen));
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [String(key).replaceAll('\0', ''), outlineOf(item, seen)]));
}

/** Notes the tags and the keys in a value. */
function collect(value: unknown, tags: Set<string>, keys: Set<string>): void {
  if (value instanceof Typed) tags.add(value.tag);
  else if (typeof value === 'object' && value !== null) {
    for (const [key, item] of Object.entries(value)) {
      keys.add(key);
      collect(item, tags, keys);
    }
  }
}

/**
 * A sentence for each path that matches nothing in any of the values. Each path is given a tag of its own, so the tags
 * that come out show which have matched. With `areRows`, a path may start at a row.
 */
export function unmatchedPaths(paths: readonly string[], values: readonly unknown[], areRows: boolean): string[] {
  const outlines = values.map((value) => outlineOf(value));
  const fromRoot = (path: string): string =>
    areRows && !/^\.?\[[*\d]*\]/.test(path) ? `[*]${path.replace(/^\.?(?=[^[])/, '.')}` : path;
  const keys = new Set<string>();
  let pending = paths;
  // One path can hide another, so those that are left get another turn.
  for (let before = -1; pending.length && pending.length !== before; ) {
    before = pending.length;
    const shape = defineShape(Object.fromEntries(pending.map((path, index) => [fromRoot(path), `probe.Path${index}`])));
    const codec = createCodec({ shape, separator: '\0', limits: { maxDepth: 1000 } });
    const tags = new Set<string>();
    for (const outline of outlines) collect(codec.deserialize(outline), tags, keys);
    pending = pending.filter((_, index) => !tags.has(`probe.Path${index}`));
  }
  const fold = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const byFolded = new Map([...keys].map((key) => [fold(key), key]));
  return pending.map((path) => {
    const last = /[^.[\]"]*(?=(?:"\])?$)/.exec(path.slice(-200))?.[0] ?? '';
    const near = keys.has(last) ? undefined : byFolded.get(fold(last));
    return `The path ${JSON.stringify(path)} matches nothing.${near ? ` Did you mean ${JSON.stringify(near)}?` : ''}`;
  });
}
