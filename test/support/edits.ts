import fc from 'fast-check';
import { FileCodec } from '../../src/node/files/file-codec.ts';
import { edited } from '../node/support.ts';
import * as any from './arbitraries.ts';
import { assertSame } from './assert.ts';
import { fileTypeOf } from './formats.ts';

const edit = fc.record({ where: fc.nat(), which: fc.nat(), how: fc.nat(4), key: any.key, value: any.value });
/** A few random changes to a value. */
export const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
export type Edit = typeof edit extends fc.Arbitrary<infer T> ? T : never;

const replacesRoot = ({ where }: { where: number }) => where % 23 === 22;

/** Two edits may have the same value, and the second must not put it inside itself. */
function copyOf(value: any): any {
  const prototype = value && Object.getPrototypeOf(value);
  if (prototype === Array.prototype) return value.map(copyOf);
  if (prototype === Set.prototype) return new Set([...value].map(copyOf));
  if (prototype === Map.prototype) return new Map([...value].map(copyOf));
  return prototype === Object.prototype ? Object.fromEntries(Object.entries(value).map(copyOf)) : value;
}

/** Sets, adds, removes, renames, moves or reverses something in one of the value's collections. */
export function apply(root: unknown, { where, which, how, key, value: given }: Edit): unknown {
  const value = copyOf(given);
  const found = new Set<any>([root]);
  const isCollection = (item: any) =>
    [Object, Array, Map, Set].some((type) => item && Object.getPrototypeOf(item) === type.prototype);
  for (const item of found) {
    if (isCollection(item))
      for (const child of item instanceof Map || item instanceof Set ? item.values() : Object.values(item))
        found.add(child);
  }
  const collections = [...found].filter(isCollection);
  const target = collections[where % collections.length];
  if (!target || replacesRoot({ where })) return value ?? null;
  const entries: [any, any][] = target.entries instanceof Function ? [...target.entries()] : Object.entries(target);
  const at = which % (entries.length || 1);
  if (Array.isArray(target)) {
    if (how === 0 || !target.length) target.splice(which % (target.length + 1), 0, value);
    else if (how === 1) target[at] = value;
    else if (how === 2) target.splice(at, 1);
    else if (how === 3) target.push(...target.splice(at, 1));
    else target.reverse();
    return root;
  }
  if (how === 0 || !entries.length) entries.splice(which % (entries.length + 1), 0, [key, value]);
  else if (how === 1) entries[at]![1] = value;
  else if (how === 2) entries.splice(at, 1);
  else if (how === 3) entries[at]![0] = key;
  else entries.reverse();
  if (target instanceof Map || target instanceof Set) {
    target.clear();
    for (const [name, item] of entries) target instanceof Map ? target.set(name, item) : target.add(item);
  } else {
    for (const name of Object.keys(target)) delete target[name];
    Object.defineProperties(target, Object.getOwnPropertyDescriptors(Object.fromEntries(entries)));
  }
  return root;
}

/**
 * Makes the changes in a text, checks that it then holds the changed value, and gives it. Half of the time they are made
 * to a copy, which the editor cannot watch. Only then may it refuse to choose among equal items.
 */
export async function checkEdits(format: string, text: string, list: Edit[], options = {}): Promise<string> {
  const file = new FileCodec('sample', fileTypeOf('', format), options);
  let wanted: unknown;
  // A callback that changes its argument must not return another root.
  const isCopy = list[0]!.which % 2 === 1 || list.some(replacesRoot);
  const next = await edited(
    format,
    text,
    (value) => {
      wanted = list.reduce(apply, isCopy ? file.parse(text) : value);
      return wanted;
    },
    options,
  ).catch((error) => (isCopy && /which of the equal items/.test(error.message) ? undefined : Promise.reject(error)));
  if (next === undefined) return text;
  assertSame(file.parse(next), file.codec.decode(file.codec.encode(wanted)));
  return next;
}

/** A file with most of what people write in YAML. */
export const HANDWRITTEN_YAML = `# head
defaults: &defaults
  timeout|time.Duration: 90s   # slow
  ports|uint16: &ports [80, 0x1BB]
  tags: &tags
  - &first a # first
  # second
  - "b"

services:
  web:
    <<: *defaults
    price: 4.50
    # left: out
  db: *defaults
  both: {<<: [*defaults, {extra: &n 1.0}], own: 'x', none: , *first : *n}
  list:
    - name: x
      tags: *tags

    - - *first
      - [k: v, {}]
    -
      ? explicit
      : |+
        kept

    - !Ref {a: [*n]}
text: >- # folded
  one
  two
budgets|time.Duration: &budgets {read: 5s, write: 60s}
more|time.Duration:
  <<: *budgets
  idle: 0.5h
set: !!set {a, b}
omap: !!omap [a: *tags, b: 2]
odd:
  [1]: *n
regions|js.Set: [
  eu, # home
  us,
]
empty:
# foot
`;
