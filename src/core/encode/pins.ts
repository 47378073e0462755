import type { Conversion } from '../adapters/adapter.ts';
import { unknownCost } from '../decode/unknown-tags.ts';
import { describe } from '../errors/describe.ts';
import type { ErrorCode, Reason } from '../errors/error.ts';
import { ESCAPE, REFERENCE } from '../model/keys.ts';
import { isJsonSafeNumber, isWholeNumber } from '../model/numbers.ts';
import { isPlainArray, isPlainObject, kindOf, toObject } from '../model/objects.ts';
import { Box, Literal, type Node } from '../model/tree.ts';
import { byKey, Typed } from '../model/typed.ts';
import { adapterFor, exponentFor, isNativeNumber, type Rules } from '../rules.ts';
import { keepsOrder } from './typed-collections.ts';

/** The empty tag. Under `exact`, it pins a number that came with no tag but would be written with one, such as NaN. */
export const BARE = '';

/** The members of `Encoder` that are used here. Importing the class would make a cycle. */
interface Walk {
  readonly rules: Rules;
  item(value: unknown): Node;
  payload(value: unknown, isData: boolean): Node;
  nested(pins: unknown): Node;
  adapt(adapter: Conversion, value: unknown): Node;
  tagged(tag: string | undefined, payload: Node): Node;
  foreign(tag: string, payload: Node): Node;
  native(node: Node): Node;
  at(step: string | number, write: () => Node): Node;
  descend(): void;
  grow(size: number): void;
  fail(code: ErrorCode, reason: Reason): never;
}

/** Encodes a `Typed`. If its tag has an adapter it is a pin, and otherwise a payload that was kept as it came. */
export function writePin(walk: Walk, { tag, value }: Typed): Node {
  const { registry, keys, native } = walk.rules;
  if (tag === BARE) return writeBare(walk, value);
  if (tag === ESCAPE) return walk.tagged(ESCAPE, walk.item(value));
  const adapter = registry.byTag.get(tag);
  if (adapter) return writePinned(walk, adapter, value);
  if (!walk.rules.keepsUnknownTags) walk.fail('unknown-tag', [`Unknown tag ${describe(tag)}`, 'add an adapter for it']);
  const payload = writeUntouched(walk, value);
  if (typeof tag !== 'string' || tag === REFERENCE || !(native?.box?.(tag, payload) || keys.canWrite(tag))) {
    walk.fail('invalid-value', [`${describe(tag)} is no tag`, 'add an adapter for it, or spell it as pkg.Type']);
  }
  walk.rules.budget.spend(unknownCost(tag));
  return walk.foreign(tag, payload);
}

function writeBare(walk: Walk, value: unknown): Node {
  if (isPlainArray(value)) {
    return walk.tagged(
      undefined,
      mapChildren(walk, value, (item) => walk.item(new Typed(BARE, item))),
    );
  }
  if (value instanceof Literal) return walk.native(value);
  if (isWholeNumber(value)) return walk.tagged(undefined, value as number);
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  return isNumber && isNativeNumber(value, walk.rules) ? walk.native(value) : walk.payload(value, true);
}

function writePinned(walk: Walk, adapter: Conversion, value: unknown): Node {
  const { tag } = adapter;
  const single = (item: unknown): Node => {
    if (adapter.accepts(item)) return walk.adapt(adapter, item);
    if (item === null && adapter.isText) return walk.tagged(tag, null);
    return walk.fail('invalid-value', `Cannot pin ${describe(item)} as ${tag}`);
  };
  const isListOrMap = (item: unknown): boolean =>
    (isPlainArray(item) || isPlainObject(item) || kindOf(item) === 'Map') && !adapter.accepts(item);
  if (!adapter.isText || !isListOrMap(value)) return single(value);
  const pin = (item: unknown): Typed => new Typed(tag, item);
  if (isPlainArray(value)) {
    return value.some(isListOrMap) ? walk.nested(value.map(pin)) : walk.tagged(tag, mapChildren(walk, value, single));
  }
  const map = isPlainObject(value) ? toMap(value, walk.rules) : (value as Map<string, unknown>);
  const isNested = [...map.values()].some(isListOrMap);
  if (!isNested && (map !== value || keepsOrder(map, walk.rules)))
    return walk.tagged(tag, mapChildren(walk, toObject(map), single, false));
  const pins = new Map([...map].map(([key, item]) => [key, pin(item)]));
  return isNested ? walk.nested(pins) : walk.payload(pins, true);
}

/** The Map that a pinned object stands for. */
function toMap(object: Record<string, unknown>, { sortKeys }: Rules): Map<string, unknown> {
  return new Map(Object.entries(sortKeys ? toObject(Object.entries(object).sort(byKey)) : object));
}

/** Copies an unknown tag's payload, which is a tagged tree already. */
function writeUntouched(walk: Walk, node: unknown): Node {
  const { native, keys } = walk.rules;
  walk.grow(typeof node === 'string' ? node.length : 1);
  if (node === null || typeof node === 'string' || typeof node === 'boolean') return node;
  if (isPlainArray(node) || isPlainObject(node)) {
    const copy = mapChildren(walk, node, (child) => writeUntouched(walk, child));
    const key = native?.box && keys.boxKey(copy as object);
    const inner = key && ((copy as Record<string, Node>)[key.wire] as Node);
    return key && native.box?.(key.box as string, inner as Node)
      ? walk.native(new Box(key.box as string, inner as Node))
      : copy;
  }
  if (node instanceof Literal) {
    if (native?.literal?.(node.text, node.value)) return walk.native(node);
    if (keepsDigits(node)) return writeUntouched(walk, node.value);
  } else if (typeof node === 'number' || typeof node === 'bigint') {
    if (isNativeNumber(node, walk.rules)) return walk.native(node);
    if (typeof node === 'number')
      return isJsonSafeNumber(node) && !(native && exponentFor(node, walk.rules)) ? node : walk.item(node);
  } else if (adapterFor(node, walk.rules)?.tag === '[]uint8') return walk.item(node);
  const what = node instanceof Literal ? `the number ${describe(node.text)}` : describe(node);
  return walk.fail('invalid-value', [`Cannot write ${what} under an unknown tag`, 'add an adapter for the tag']);
}

function keepsDigits({ text, value }: Literal): boolean {
  const digits = (spelling: string): string => spelling.replace(/e.*|\D/gi, '').replace(/^0+|(?<!0)0+$/g, '');
  return typeof value !== 'number' || /^0[xo]/.test(text) || digits(text) === digits(String(value));
}

function mapChildren(
  walk: Walk,
  source: unknown[] | Record<string, unknown>,
  write: (child: unknown) => Node,
  sorts = walk.rules.sortKeys,
): Node {
  walk.descend();
  if (Array.isArray(source)) return Array.from(source, (child, index) => walk.at(index, () => write(child)));
  const entries = Object.entries(source);
  if (sorts) entries.sort(byKey);
  return toObject(entries.map(([key, child]) => [key, walk.at(key, () => write(child))]));
}
