import { LARGE_DOCUMENT, Repeats } from '../../../../core/encode/repeats.ts';
import { describe } from '../../../../core/errors/describe.ts';
import { wrap } from '../../../../core/errors/error.ts';
import type { Limits } from '../../../../core/limits/limits.ts';
import { isObject, isPlainArray, isPlainObject } from '../../../../core/model/objects.ts';
import { Typed } from '../../../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../../../core/rules.ts';
import { branchTag, type Type } from '../../schema/types.ts';
import type { Fault } from '../../wire/fault.ts';
import { Output } from '../../wire/output.ts';
import { type Branches, lower, Pinned, payloadOf, Tagged, walkValue } from '../lower.ts';
import { expected } from './expected.ts';

/** Where an object's bytes are, so that they can be copied when the same object occurs again. */
interface Written {
  readonly write: Write;
  readonly start: number;
  readonly end: number;
  /** What it counted on the limiter, and what it cost the budget. */
  readonly cost: number;
  readonly drawn: number;
}

/** Writes one value, lowered or not. */
export type Write = (output: ValueOutput, value: unknown) => void;

/** An output, with what writing values to it needs to know. */
export class ValueOutput extends Output {
  declare readonly rules: Rules;
  /** The names of the schema's branches, which a pin may give. */
  declare branches: Branches | undefined;
  /** While a union tries its branches: for each object, the branch or the fault of each union inside. */
  declare choices: Map<unknown, Map<Type, number | Fault>> | undefined;
  /** Whether this datum must come back as it is, since its schema is neither the user's nor derived from it. */
  declare refusesChanges: boolean;
  declare private remembersAt: number;
  declare private remembered: Repeats<Written> | undefined;
  declare private rememberedTo: number;

  /** `room` bounds the output, where it holds more than one datum. */
  constructor(rules: Rules, room: Limits = rules.limits) {
    super(rules.limits, room);
    this.rules = rules;
    this.branches = undefined;
    this.choices = undefined;
    this.refusesChanges = false;
    this.remembersAt = 0;
    this.remembered = undefined;
    this.rememberedTo = 0;
  }

  /** Gets ready for the next datum. */
  begin(branches: Branches): void {
    this.limiter.reset(this.position);
    this.branches = branches;
    this.choices = undefined;
    this.remembersAt = this.position + LARGE_DOCUMENT;
    this.remembered = undefined;
  }

  /** Writes a part that may occur many times over: an item, or a record whose type has several uses. */
  part(write: Write, value: unknown): void {
    if (this.position > this.remembersAt && isObject(value)) this.#remembering(write, value);
    else write(this, value);
  }

  /** Takes back what was written from a position. */
  rewind(position: number): void {
    this.position = position;
    if (this.rememberedTo > position) this.remembered = undefined;
    this.rememberedTo = Math.min(this.rememberedTo, position);
  }

  /** Lowers a value, unless it is plain data at its top level. It drops the pins that `type` does not need. */
  lowered(value: unknown, type?: Type): unknown {
    const isPlain = isObject(value) && (value instanceof Tagged || isPlainObject(value) || isPlainArray(value));
    const low = isPlain || typeof value === 'number' ? value : lower(value, this.rules, this.branches);
    if (!(low instanceof Tagged)) return low;
    if (low instanceof Pinned) return this.lowered(low.payload, type);
    // The value is pinned to a branch of a union, and here that branch is the whole type.
    if (!type || !low.tag.startsWith('avro.') || low.tag !== branchTag(type)) return low;
    return payloadOf(low, this.rules);
  }

  /** The payload that a value has under a tag. */
  payload(tag: string, type: Type, value: unknown): unknown {
    const { byTag } = this.rules.registry;
    const adapter = byTag.get(tag);
    const takes = (given: unknown): boolean =>
      adapter?.isText ? adapter.accepts(given) : !!adapter && adapterFor(given, this.rules) === adapter;
    let plain = value;
    if (value instanceof Tagged || !takes(value)) {
      const low = this.lowered(value, type);
      if (!(low instanceof Tagged)) plain = low;
      else if (low.tag === tag) return payloadOf(low, this.rules);
      // Another tag of the same values will do, as `int` for `*big.Int`.
      else plain = byTag.get(low.tag)?.isText ? byTag.get(low.tag)?.read(low.payload) : low;
      if (plain instanceof Tagged || !takes(plain)) expected(type, value);
    }
    // The core refuses keys that differ only by a pin, and so would come back as one.
    const keys = plain instanceof Set || plain instanceof Map ? [...plain.keys()] : undefined;
    if (keys?.some((key) => isObject(key) && key instanceof Typed)) walkValue(plain, this.rules, this.branches);
    try {
      return adapter?.write(plain);
    } catch (cause) {
      throw wrap(cause, 'invalid-value', `Cannot write ${describe(plain)} as ${tag}`);
    }
  }

  #remembering(write: Write, value: object): void {
    const { limiter, position: start } = this;
    const { depth, spent } = limiter;
    const { budget } = this.rules;
    const { left } = budget;
    const known = this.remembered?.recall(value, depth);
    if (known?.write === write) {
      this.skip(known.end - known.start);
      this.bytes.copyWithin(start, known.start, known.end);
      limiter.spend(known.cost, this.position);
      budget.spend(known.drawn);
      return;
    }
    write(this, value);
    const end = this.position;
    this.remembered ??= new Repeats();
    const written = { write, start, end, cost: limiter.spent - spent, drawn: left - budget.left || 0 };
    if (this.remembered.note(value, depth, end - start, written)) this.rememberedTo = end;
  }
}
