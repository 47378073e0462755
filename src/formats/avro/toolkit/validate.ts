import type { Path } from '../../../core/errors/describe.ts';
import { type ErrorCode, type Reason, textOf } from '../../../core/errors/error.ts';
import { traced } from '../../../core/errors/trace.ts';
import { CONTAINER, INSTANCE } from '../../../core/limits/budget.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import { isPlainArray, isPlainObject } from '../../../core/model/objects.ts';
import { Typed } from '../../../core/model/typed.ts';
import { adapterFor } from '../../../core/rules.ts';
import { boxed, type RecordType, type Schema, type Type } from '../schema/types.ts';
import { restOf } from '../values/rest.ts';
import { extraKey, missingField } from '../values/write/expected.ts';
import { fillsUndefined } from '../values/write/undefined-fields.ts';
import { ValueOutput } from '../values/write/value-output.ts';
import { toFault } from '../wire/fault.ts';
import { type PreparedSchema, prepare, type ToolOptions } from './options.ts';

/** A place at which a value does not fit a schema. */
export interface Misfit {
  /** Keys and indexes, from the root. */
  readonly path: Path;
  /** The code of the `CodecError` that encoding would throw for it. */
  readonly code: ErrorCode;
  readonly reason: string;
}

const isMapOfTextKeys = (value: unknown): boolean =>
  value instanceof Map && [...value.keys()].every((key) => typeof key === 'string');

/** How many keys a record lacks or has no field for. */
function distance({ fields }: RecordType, map: object): number {
  const given = fields.filter(({ key }) => Object.hasOwn(map, key)).length;
  const missing = fields.filter(({ key, hasDefault }) => !hasDefault && !Object.hasOwn(map, key)).length;
  return Object.keys(map).length - given + missing;
}

/** Finds every misfit in a value. It asks the real writer about each scalar, so the two never disagree. */
class MisfitSearch {
  readonly misfits: Misfit[] = [];
  readonly #schema: PreparedSchema;
  readonly #output: ValueOutput;
  readonly #path: (string | number)[] = [];
  readonly #open = new Set<unknown>();

  constructor(schema: PreparedSchema) {
    this.#schema = schema;
    this.#output = new ValueOutput(schema.rules);
  }

  /** The first misfit of a value. */
  try(type: Type, value: unknown): Misfit | undefined {
    try {
      this.#output.position = 0;
      this.#schema.writerOf(type).write(this.#output, value);
      return undefined;
    } catch (error) {
      const { code, reason, details } = toFault(error);
      return { path: [...this.#path, ...(details.path ?? [])], code, reason: textOf(reason) };
    }
  }

  visit(type: Type, given: unknown): void {
    const { budget, limits } = this.#schema.rules;
    budget.spend(CONTAINER);
    const all = type.kind === 'union' ? type.branches : [type];
    const pinned =
      type.kind === 'union' && given instanceof Typed && all.find((one) => 'name' in one && one.name === given.tag);
    const value = pinned ? (given as Typed).value : given;
    const holders = (pinned ? [pinned] : all)
      .map((one) => (one.tag === undefined && boxed(one)) || one)
      .filter((one) => this.#holds(one, value));
    // The writer has reported a cycle, or nesting beyond the limit, when it tried the whole value.
    if (holders.length && (this.#open.has(value) || this.#open.size >= limits.maxDepth)) return;
    const isCertain = holders.length === 1 && (pinned || all.every(({ tag }) => tag !== ESCAPE));
    const first = isCertain ? undefined : this.try(type, given);
    if (!isCertain && !first) return;

    const before = this.misfits.length;
    const far = (one: Type): number => (one.kind === 'record' ? distance(one, value as object) : 0.5);
    const [nearest] = holders.length > 1 ? holders.sort((a, b) => far(a) - far(b)) : holders;
    if (nearest) {
      this.#open.add(value);
      this.#parts(nearest, value as object);
      this.#open.delete(value);
    }
    if (first && this.misfits.length === before) this.#add(first);
  }

  /** Whether the search can descend into a value with this type, as into an array with an `array`. */
  #holds(type: Type, value: unknown): boolean {
    if (type.custom || restOf(type) || (type.kind !== 'record' && !('items' in type))) return false;
    const tag = adapterFor(value, this.#schema.rules)?.tag;
    if (tag === 'js.Set') return type.kind === 'array' && type.tag === tag && value instanceof Set;
    if (tag === 'js.Map') return type.kind === 'map' && (type.tag ?? tag) === tag && isMapOfTextKeys(value);
    if (tag !== undefined || type.tag !== undefined || boxed(type)) return false;
    return type.kind === 'array' ? isPlainArray(value) : isPlainObject(value);
  }

  #parts(type: Type, value: object): void {
    if (type.kind === 'record') this.#fields(type, value as Record<string, unknown>);
    if (!('items' in type)) return;
    const items = type.kind === 'array' ? Array.from(value as []) : value;
    const entries = items instanceof Map || Array.isArray(items) ? items.entries() : Object.entries(items);
    for (const [step, item] of entries) this.#step(step, type.items, item);
  }

  #fields({ fields }: RecordType, map: Record<string, unknown>): void {
    const refuse = (key: string, reason: Reason): void =>
      this.#add({ path: [...this.#path, key], code: 'schema-mismatch', reason: textOf(reason) });
    const extra = new Set(Object.keys(map));
    for (const field of fields) {
      const { key, hasDefault, type, presentType } = field;
      if (!extra.delete(key)) {
        if (!hasDefault) refuse(key, missingField(type));
      } else if (map[key] !== undefined || !fillsUndefined(field)) this.#step(key, presentType, map[key]);
    }
    for (const key of extra) refuse(key, extraKey(key));
  }

  #step(step: string | number, type: Type, value: unknown): void {
    this.#path.push(step);
    this.visit(type, value);
    this.#path.pop();
  }

  #add(misfit: Misfit): void {
    this.#schema.rules.budget.spend(INSTANCE * 8 + misfit.path.length * 8);
    this.misfits.push(misfit);
  }
}

/**
 * Makes a function that lists every place at which a value does not fit a schema. The list is empty exactly where a
 * codec with the same options would encode the value.
 * @example createValidator({ type: 'array', items: 'int' })([1, 'two']); // one misfit, with the path [1]
 */
export function createValidator(schema: Schema, options: ToolOptions = {}): (value: unknown) => Misfit[] {
  const prepared = traced(createValidator, () => prepare(schema, options));
  const { type, rules } = prepared;
  return (value) => {
    const search = new MisfitSearch(prepared);
    const first = search.try(type, value);
    if (!first) return [];
    if (first.code === 'limit') return [first];
    const { misfits } = search;
    try {
      rules.budget.run(() => search.visit(type, value), undefined);
    } catch (error) {
      const { code, reason } = toFault(error);
      if (code === 'limit') misfits.push({ path: [], code, reason: textOf(reason) });
    }
    const isListed = misfits.some(({ path }) => first.path.every((step, index) => step === path[index]));
    return isListed || (misfits.length && first.code === 'schema-mismatch') ? misfits : [first, ...misfits];
  };
}
