import { hasBuiltin } from '../../../../core/adapters/adapter-registry.ts';
import { Decoder } from '../../../../core/decode/decoder.ts';
import { keepsOrder, sharedTextTag } from '../../../../core/encode/typed-collections.ts';
import { describe } from '../../../../core/errors/describe.ts';
import { wrap } from '../../../../core/errors/error.ts';
import { ESCAPE } from '../../../../core/model/keys.ts';
import { isPlainObject } from '../../../../core/model/objects.ts';
import { spreadPin, Typed } from '../../../../core/model/typed.ts';
import type { Rules } from '../../../../core/rules.ts';
import type { Type } from '../../schema/types.ts';
import { Input } from '../../wire/input.ts';
import { readTree } from '../any.ts';
import { Opaque, Pinned, Tagged, toTree } from '../lower.ts';

/** An input, with what reading values from it needs to know. */
export class ValueInput extends Input {
  declare bytes: Uint8Array;
  declare readonly rules: Rules;
  /** Whether to give pins: under `exact`, except in the data of users' adapters. */
  declare pins: boolean;
  /** Whether to give a lowered value, which the core will decode. */
  declare lowers: boolean;
  declare private core: Decoder | undefined;

  constructor(bytes: Uint8Array, rules: Rules, position = 0) {
    super(bytes, rules.limits, position);
    this.rules = rules;
    this.pins = rules.exact;
    this.lowers = false;
    this.core = undefined;
  }

  /** Gets ready for the next datum. */
  reset(): void {
    this.limiter.reset(this.position);
    this.pins = this.rules.exact;
    this.lowers = false;
    this.core = undefined;
  }

  /** The core's decoder, which gets one payload at a time. */
  get decoder(): Decoder {
    this.core ??= new Decoder(this.rules);
    return this.core;
  }

  /** The value of a tag and its payload, which is a tagged tree. */
  tagged(tag: string, payload: unknown): unknown {
    // A decimal's exponent can make its text far longer than its bytes, and only the built-in adapter charges for that.
    const isUncharged = tag === 'decimal.Decimal' && (this.lowers || !hasBuiltin(this.rules.registry, tag));
    if (isUncharged && typeof payload === 'string') this.rules.budget.spend(payload.length * 8);
    if (this.lowers) return new Tagged(tag, payload);
    return this.pinned(tag, this.decoder.tagged(tag, payload));
  }

  /** Pins a value, if that is wanted and it would be written with another tag. */
  pinned(tag: string, value: unknown): unknown {
    return this.pins ? this.decoder.pinned(tag, value) : value;
  }
}

/** Reads one value. */
export type Read = (input: ValueInput) => unknown;

/** What the first branch of an optional field reads as. */
export const ABSENT = Symbol();

/** Reads the type that holds any value. */
export function readAny(input: ValueInput): unknown {
  return decodeAny(input, readTree(input, input.rules.budget));
}

/** The value of a tagged tree that was read whole. */
export function decodeAny(input: ValueInput, tree: unknown): unknown {
  // A number is lowered as it is. As a tree under a key it would lack the tag that `integers: 'number'` gives it there.
  if (input.lowers) return typeof tree === 'number' ? tree : new Opaque(ESCAPE, tree);
  const { rules, pins } = input;
  return (pins === rules.exact ? input.decoder : new Decoder({ ...rules, exact: pins })).item(tree);
}

/** Reads a type that has a tag, given how to read its payload. */
export function readTagged(type: Type, readBase: Read, rules: Rules): Read {
  const tag = type.tag as string;
  if (tag === ESCAPE) return readBase;
  const adapter = rules.registry.byTag.get(tag);
  if (type.kind === 'string') return (input) => input.tagged(tag, readBase(input));
  const isMap = tag === 'js.Map';
  const read: Read = isMap && type.kind === 'array' ? (input) => toPairs(readBase(input)) : readBase;

  return (input) => {
    const { pins, lowers } = input;
    if (lowers) {
      const payload = read(input);
      const isEmpty = isMap && type.pin !== undefined && (payload as unknown[]).length === 0;
      return isEmpty ? new Pinned(type.pin, payload, {}) : new Tagged(tag, payload);
    }
    if (!adapter || adapter.isText) {
      input.lowers = true;
      const tree = toTree(read(input), rules);
      input.lowers = false;
      return input.tagged(tag, tree);
    }
    // Users' adapters get plain data: their `toData` makes any pins again.
    input.pins &&= !!adapter.empty;
    const data = read(input);
    input.pins = pins;
    let value: unknown;
    try {
      value = adapter.read(data);
    } catch (cause) {
      throw wrap(cause, 'invalid-payload', `Cannot read ${describe(data)} as ${tag}`);
    }
    return pins && isMap && value instanceof Map ? pinItems(value, type.pin, rules) : input.pinned(tag, value);
  };
}

function toPairs(entries: unknown): unknown {
  const list = spreadPin(entries);
  if (!Array.isArray(list)) return list;
  return list.map((entry) => (isPlainObject(entry) && 'key' in entry ? [entry.key, entry.value] : entry));
}

/** Moves the pins of a list's or Map's items to the whole, where JSON would write it as a typed list or map. */
export function pinItems(items: unknown[] | Map<unknown, unknown>, pin: string | undefined, rules: Rules): unknown {
  const all = Array.isArray(items) ? items : [...items.values()];
  const present = all.filter((item) => item !== null);
  const shared = sharedTextTag(present, rules);
  const showsTag = all.length > 0 && present.length === all.length;
  const tag = showsTag
    ? all.some((item) => item instanceof Typed) && shared
    : (!present.length || shared === pin) && pin;
  if (!tag || !rules.registry.byTag.get(tag)?.isText) return items;
  const bare = (item: unknown): unknown => (item instanceof Typed ? item.value : item);
  if (Array.isArray(items)) return new Typed(tag, items.map(bare));
  return keepsOrder(items, rules) ? new Typed(tag, new Map([...items].map(([key, item]) => [key, bare(item)]))) : items;
}
