import { describe } from '../../../core/describe.ts';
import { CodecError, wrap } from '../../../core/error.ts';
import type { Limits } from '../../../core/limits.ts';
import { isObject, isPlainArray, isPlainObject } from '../../../core/realm.ts';
import { adapterFor, type Rules } from '../../../core/rules.ts';
import { describeType } from '../schema/logical.ts';
import type { Type } from '../schema/types.ts';
import { type Fault, misfit } from '../wire/fault.ts';
import { Output } from '../wire/output.ts';
import { describeFound, fromTree, lower, Pinned, Tagged, Untouched, walkValue } from './lower.ts';

const WATCH_AFTER = 2 ** 20;
const WATCH_EVERY = 2 ** 14;

/** Writes one value, lowered or not. */
export type Write = (output: Writing, value: unknown) => void;

/** An output, with what writing values to it needs to know. */
export class Writing extends Output {
  declare readonly rules: Rules;
  /** The names of the schema's branches, which a pin may give. */
  declare branches: ReadonlySet<string> | undefined;
  /** While a union tries its branches: what the unions inside it made of each object. */
  declare choices: Map<unknown, Map<Type, number | Fault>> | undefined;
  declare private root: unknown;
  declare private watchAt: number;
  declare private watched: Set<unknown> | undefined;

  /** `room` bounds the output, where it holds more than one datum. */
  constructor(rules: Rules, room: Limits = rules.limits) {
    super(rules.limits, room);
    this.rules = rules;
    this.branches = undefined;
    this.choices = undefined;
    this.root = undefined;
    this.watchAt = 0;
    this.watched = undefined;
  }

  /** Gets ready for the next datum. */
  begin(root: unknown, branches: ReadonlySet<string>): void {
    this.budget.reset(this.position);
    this.branches = branches;
    this.choices = undefined;
    this.root = root;
    this.watchAt = this.position + WATCH_AFTER;
    this.watched = undefined;
  }

  /** Starts a record, array or map. The caller ends it with `budget.depth--`. */
  enter(cost: number, value: unknown): void {
    this.budget.enter(cost, this.position);
    if (this.position > this.watchAt) this.#watch(value);
  }

  /** A value as plain data, bytes or a `Tagged`, its parts aside. A pin that it can do without is dropped. */
  lowered(value: unknown): unknown {
    const isPlain = isObject(value) && (value instanceof Tagged || isPlainObject(value) || isPlainArray(value));
    const low = isPlain || typeof value === 'number' ? value : lower(value, this.rules, this.branches);
    return low instanceof Pinned ? this.lowered(low.payload) : low;
  }

  /** The payload that a value has under a tag. */
  payload(tag: string, type: Type, value: unknown): unknown {
    const { byTag } = this.rules.registry;
    const adapter = byTag.get(tag);
    const takes = (given: unknown): boolean =>
      adapter?.isText ? adapter.accepts(given) : !!adapter && adapterFor(given, this.rules) === adapter;
    let plain = value;
    if (value instanceof Tagged || !takes(value)) {
      const low = this.lowered(value);
      if (!(low instanceof Tagged)) plain = low;
      else if (low.tag === tag) return low instanceof Untouched ? fromTree(low.payload, this.rules) : low.payload;
      // Another tag of the same values will do, as `int` for `*big.Int`.
      else plain = byTag.get(low.tag)?.isText ? byTag.get(low.tag)?.read(low.payload) : low;
      if (plain instanceof Tagged || !takes(plain)) expected(type, value);
    }
    try {
      return adapter?.write(plain);
    } catch (cause) {
      throw wrap(cause, 'invalid-value', `Cannot write ${describe(plain)} as ${tag}`);
    }
  }

  /**
   * A few shared objects can stand for an enormous datum. Once the output is large, it notes an object now and then;
   * if one comes twice, the core's walk, which measures such a value without expanding it, gets a look.
   */
  #watch(value: unknown): void {
    this.watchAt = this.position + WATCH_EVERY;
    this.watched ??= new Set();
    if (this.watched.size < this.watched.add(value).size) return;
    this.watchAt = Infinity;
    const { rules } = this;
    try {
      // The walk counts keys and the text of dates, which Avro does not write.
      walkValue(
        this.root,
        { ...rules, limits: { ...rules.limits, maxBytes: rules.limits.maxBytes * 16 } },
        this.branches,
      );
    } catch (error) {
      if (error instanceof CodecError && error.code === 'limit') this.reserve(Infinity);
    }
  }
}

/** Refuses a value of another type. */
export function expected(type: Type, value: unknown): never {
  return misfit(`Expected ${describeType(type)}, found ${describeFound(value)}`);
}
