import { isListOrMap, READ_TAGS } from '../encode/nested-maps.ts';
import { BARE } from '../encode/pins.ts';
import { sharedTextTag, textTagOf } from '../encode/typed-collections.ts';
import { ESCAPE, type Key } from '../model/keys.ts';
import { isPlainObject } from '../model/objects.ts';
import { Typed } from '../model/typed.ts';
import { adapterFor, type Rules } from '../rules.ts';

// The option `exact`: a decoded value is pinned wherever it would otherwise be written in another way than it came.

/** Pins a value that came with a tag, unless it would take that tag anyway. */
export function pinTagged(tag: string, value: unknown, rules: Rules): unknown {
  const adapter = rules.registry.byTag.get(tag);
  if (!adapter) return value;
  let natural: string | undefined;
  if (!adapter.isText) natural = adapterFor(value, rules)?.tag;
  else if (adapter.accepts(value) || !isListOrMap(value)) natural = textTagOf(value, rules);
  else natural = sharedTextTag(value.values(), rules);
  if (natural !== tag && adapter.isText && nestsUnder(tag, value, rules)) {
    READ_TAGS.set(value as object, tag);
    return value;
  }
  return natural === tag ? value : new Typed(tag, value);
}

/** Whether `mapStyle: 'keys'` gives a value this text tag. An empty list or Map takes the tag of those beside it. */
function nestsUnder(tag: string, value: unknown, rules: Rules): boolean {
  if (textTagOf(value, rules) === tag) return true;
  const items = isListOrMap(value) ? [...value.values()] : [];
  const filled = items.filter((item) => !isListOrMap(item) || !item.values().next().done);
  return filled.length > 0 && filled.every((item) => nestsUnder(tag, item, rules));
}

/** Pins the value of a key in a map of the tree. `isAlone` says that the map has no other. */
export function pinEntry({ name, tag }: Key, value: unknown, node: unknown, isAlone: boolean, rules: Rules): unknown {
  const { keys } = rules;
  if (tag === ESCAPE) {
    // Go writes a key that ends in `|any` as it is, and expects it back.
    const plain = keys.split(name);
    const wouldBeBox = (plain.box ?? keys.join(name, 'int').box) && isAlone;
    if (plain.tag === undefined && !wouldBeBox) return new Typed(ESCAPE, value);
  } else if (tag !== undefined) return pinTagged(tag, value, rules);
  if (!rules.intIsNumber || isPlainObject(node)) return value;
  return sharedTextTag(Array.isArray(value) ? value : [value], rules) === 'int' ? new Typed(BARE, value) : value;
}
