import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { isWholeNumber } from '../../../core/model/numbers.ts';
import { isObject } from '../../../core/model/objects.ts';
import { byKey } from '../../../core/model/typed.ts';
import type { Rules } from '../../../core/rules.ts';
import { LOGICAL_TAGS } from '../values/logical/choose-conversion.ts';
import { Opaque, Pinned, Tagged } from '../values/lower.ts';
import { type Choice, choicesFor } from './choices.ts';

/** Past this many distinct keys, objects are a map. */
const MAX_FIELDS = 256;
/** Past this many tags of users, the values that have one go to the type that holds anything. */
const MAX_TAGS = 64;

/** How many distinct keys objects may have before they become a map: at this path, and at those below it. */
export type Widths = readonly [here: number, inside: number];

/** The sorts of number, as bits. A bigint is small if a number could hold it, and large if only a long can. */
export const [WHOLE, FRACTION, SMALL, LARGE, HUGE] = [1, 2, 4, 8, 16] as const;

/** The lists, or the Maps, at one path. */
export interface Collection {
  readonly keys: ValueStats;
  readonly items: ValueStats;
  /** The pins of those that were empty or held a null, with `''` for none. */
  readonly pins: Set<string>;
}

/** One key of the objects at a path. All but its first two members come from a shape of `shapeFrom`. */
export interface FieldStats {
  readonly stats: ValueStats;
  /** The latest position that the key had. */
  position: number;
  /** Default: whether some sample lacks the key. */
  readonly isOptional?: boolean;
  readonly default?: { readonly value: unknown } | undefined;
  readonly doc?: string | undefined;
}

/** The plain objects at one path. */
export interface Objects {
  count: number;
  /** How many were not empty. */
  filled: number;
  readonly widths: Widths;
  readonly fields: Map<string, FieldStats>;
  /** The values of all keys, once there are too many to tell apart. */
  values?: ValueStats;
  /** Set where a shape declares a record. The same objects may then stand at several paths, and inside themselves. */
  readonly declared?: { readonly name: string | undefined; doc?: string | undefined };
}

/**
 * Statistics of the values that the samples have at one path. They are only sets, sums and maximums, so they do not
 * depend on the order of the samples or grow with their number.
 */
export class ValueStats {
  count = 0;
  /** Avro's names for the untagged scalars; `any`; and `whole` for a number that is written as a long. */
  readonly plain = new Set<string>();
  /** By built-in text tag: the types that hold all its values. */
  readonly texts = new Map<string, readonly Choice[]>();
  /** By any other tag: its payloads. */
  readonly payloads = new Map<string, ValueStats>();
  /** By each of `LOGICAL_TAGS`: the types that would hold all its values. */
  readonly logicalChoices = new Map<string, readonly Choice[]>();
  /** The pins of the nulls, with `''` for none. */
  readonly nullPins = new Set<string>();
  lists: Collection | undefined;
  maps: Collection | undefined;
  objects: Objects | undefined;
  /** The sorts of number among the values. */
  numbers = 0;
  /** The range of the whole numbers and bigints. */
  least = Infinity;
  most = -Infinity;
  /** The only strings that a shape allows, where it declares an enum. */
  symbols: readonly string[] | undefined;
  #hasManyTags = false;
  readonly #widths: Widths;

  constructor(widths: Widths = [MAX_FIELDS, MAX_FIELDS]) {
    this.#widths = widths;
  }

  /** Empty statistics for the same path. */
  blank(): ValueStats {
    return new ValueStats(this.#widths);
  }

  /** Empty statistics for a path beneath this one. */
  inner(): ValueStats {
    return inside(this.#widths);
  }

  /** Statistics with the same count and the same nulls, and no other kind of value. */
  withoutKinds(): ValueStats {
    const stats = Object.assign(this.blank(), { count: this.count, nullPins: new Set(this.nullPins) });
    if (this.plain.has('null')) stats.plain.add('null');
    return stats;
  }

  /** Lists or Maps for this path, which have no items yet. */
  newCollection(): Collection {
    return { keys: this.inner(), items: this.inner(), pins: new Set() };
  }

  /** Objects for this path, which have no keys yet. */
  newObjects(count = 0): Objects {
    return { count, filled: 0, widths: this.#widths, fields: new Map() };
  }

  /** Notes a lowered value. */
  add(value: unknown, rules: Rules, pin = ''): void {
    if (value instanceof Pinned) {
      this.add(value.payload, rules, value.tag);
      return;
    }
    this.count++;
    if (value === null) this.nullPins.add(pin);
    if (typeof value === 'number') {
      const isWhole = isWholeNumber(value);
      const isInt = rules.intIsNumber && isWhole;
      this.numbers |= isWhole ? WHOLE : FRACTION;
      if (isWhole) this.#addRange(value, value);
      if (isInt) this.#addText('int');
      this.plain.add(isInt ? 'whole' : 'double');
    } else if (!isObject(value)) this.plain.add(value === null ? 'null' : typeof value);
    else if (value instanceof Uint8Array) this.plain.add('bytes');
    else if (value instanceof Opaque) this.plain.add('any');
    else if (value instanceof Tagged) this.#addTagged(value, rules, pin);
    else if (Array.isArray(value)) this.lists = this.#addItems(this.lists, value, rules, pin);
    else this.#addObject(value as Record<string, unknown>, rules);
  }

  /** Adds the statistics of other values, as `count` more values. */
  merge(other: ValueStats, count = other.count): this {
    this.count += count;
    this.#addRange(other.least, other.most);
    this.numbers |= other.numbers;
    for (const name of other.plain) this.plain.add(name);
    for (const pin of other.nullPins) this.nullPins.add(pin);
    for (const part of ['texts', 'logicalChoices'] as const) {
      for (const [tag, theirs] of other[part]) {
        const kept = new Set(theirs.map(({ schema }) => JSON.stringify(schema)));
        const both = this[part].get(tag)?.filter(({ schema }) => kept.has(JSON.stringify(schema)));
        this[part].set(tag, both ?? theirs);
      }
    }
    if (other.#hasManyTags) this.#dropTags();
    for (const [tag, stats] of other.payloads) this.#payload(tag).merge(stats);
    for (const part of ['lists', 'maps'] as const) {
      const theirs = other[part];
      if (!theirs) continue;
      const own = this[part] ?? this.newCollection();
      own.keys.merge(theirs.keys);
      own.items.merge(theirs.items);
      for (const pin of theirs.pins) own.pins.add(pin);
      this[part] = own;
    }
    if (other.objects) {
      const objects = this.#countObjects(other.objects.count);
      objects.filled += other.objects.filled;
      if (other.objects.values) collapse(objects).merge(other.objects.values);
      for (const [key, { stats, position }] of other.objects.fields) fieldOf(objects, key, position).merge(stats);
    }
    return this;
  }

  /** The kinds of value that have occurred, other than null. */
  kinds(): string[] {
    const collections = (['lists', 'maps', 'objects'] as const).filter((name) => this[name]);
    const all = [...this.plain, ...this.texts.keys(), ...this.payloads.keys(), ...collections];
    return all.filter((kind) => kind !== 'null' && kind !== 'whole');
  }

  /** Whether every value was a string, as the keys of an Avro `map` must be. */
  areAllText(): boolean {
    return !this.plain.has('null') && this.kinds().every((kind) => kind === 'string');
  }

  #addTagged({ tag, payload }: Tagged, rules: Rules, pin: string): void {
    const { registry } = rules;
    const isBuiltin = hasBuiltin(registry, tag);
    if (isBuiltin && (tag === 'int' || tag === '*big.Int')) {
      this.numbers |= sortOf(payload as string);
      this.#addRange(Number(payload), Number(payload));
    } else if (LOGICAL_TAGS.includes(tag)) narrow(this.logicalChoices, tag, String(payload));
    if (isBuiltin && registry.byTag.get(tag)?.isText) this.#addText(tag, payload as string);
    else if (tag === 'js.Map' && (isBuiltin || pin)) {
      const pairs = payload as [unknown, unknown][];
      const values = pairs.map((pair) => pair[1]);
      this.maps = this.#addItems(this.maps, values, rules, pin);
      for (const [key] of pairs) this.maps.keys.add(key, rules);
    } else this.#payload(tag).add(payload, rules);
  }

  #addText(tag: string, text?: string): void {
    narrow(this.texts, tag, text);
  }

  #addRange(least: number, most: number): void {
    this.least = Math.min(this.least, least);
    this.most = Math.max(this.most, most);
  }

  #payload(tag: string): ValueStats {
    const stats = this.payloads.get(tag) ?? inside(this.#widths);
    if (!this.#hasManyTags && this.payloads.set(tag, stats).size > MAX_TAGS) this.#dropTags();
    return stats;
  }

  #dropTags(): void {
    this.#hasManyTags = true;
    this.payloads.clear();
    this.plain.add('any');
  }

  #addObject(map: Record<string, unknown>, rules: Rules): void {
    const objects = this.#countObjects(1);
    let position = 0;
    for (const key of Object.keys(map)) fieldOf(objects, key, position++).add(map[key], rules);
    if (position) objects.filled++;
  }

  #countObjects(count: number): Objects {
    this.objects ??= this.newObjects();
    this.objects.count += count;
    return this.objects;
  }

  #addItems(known: Collection | undefined, items: unknown[], rules: Rules, pin: string): Collection {
    const collection = known ?? this.newCollection();
    for (const item of items) collection.items.add(item, rules);
    if (!items.length || items.includes(null)) collection.pins.add(pin);
    // A pin says what the items will be, also where there are none yet.
    if (pin && hasBuiltin(rules.registry, pin)) collection.items.#addText(pin);
    else if (pin) collection.items.#payload(pin).plain.add('string');
    return collection;
  }
}

/** Keeps the choices for a tag that hold one more text. */
function narrow(byTag: Map<string, readonly Choice[]>, tag: string, text?: string): void {
  const choices = byTag.get(tag) ?? choicesFor(tag);
  const narrows = text !== undefined && choices.length > 1;
  byTag.set(tag, narrows ? choices.filter(({ holds }) => !holds || holds(text)) : choices);
}

function sortOf(digits: string): number {
  if (Number.isSafeInteger(Number(digits))) return SMALL;
  return digits.length <= 20 && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits) ? LARGE : HUGE;
}

function inside(widths: Widths): ValueStats {
  return new ValueStats(widths[0] === widths[1] ? widths : [widths[1], widths[1]]);
}

function fieldOf(objects: Objects, key: string, position: number): ValueStats {
  let field = objects.fields.get(key);
  if (!field) {
    if (objects.values || objects.fields.size === objects.widths[0]) return collapse(objects);
    field = { stats: inside(objects.widths), position };
    objects.fields.set(key, field);
  }
  field.position = Math.max(field.position, position);
  return field.stats;
}

function collapse(objects: Objects): ValueStats {
  objects.values ??= valuesOf(objects);
  objects.fields.clear();
  return objects.values;
}

/** The values of all the keys together. */
export function valuesOf({ values, fields, widths }: Objects): ValueStats {
  return values ?? [...fields.values()].reduce((all, { stats }) => all.merge(stats), inside(widths));
}

/** The fields that some sample has. The others come from a shape. */
export const sampledFields = ({ fields }: Objects): [string, FieldStats][] =>
  [...fields].filter(([, { stats }]) => stats.count > 0);

/** The fields in the order of the samples' keys. Where the samples disagree, each key's latest position counts. */
export const fieldsInOrder = ({ fields }: Objects): [string, FieldStats][] =>
  [...fields].sort((a, b) => a[1].position - b[1].position || byKey(a, b));
