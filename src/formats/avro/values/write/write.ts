import type { Reason } from '../../../../core/errors/error.ts';
import { CONTAINER } from '../../../../core/limits/budget.ts';
import { limitError } from '../../../../core/limits/limits.ts';
import { ESCAPE } from '../../../../core/model/keys.ts';
import { isPlainArray, isPlainObject } from '../../../../core/model/objects.ts';
import { byKey } from '../../../../core/model/typed.ts';
import type { Rules } from '../../../../core/rules.ts';
import {
  type Field,
  isZeroWidth,
  type LogicalType,
  type RecordType,
  type Type,
  type UnionType,
} from '../../schema/types.ts';
import { Defaults } from '../../wire/defaults.ts';
import { Fault, misfit, toError, toFault, within } from '../../wire/fault.ts';
import { isAny, writeTree } from '../any.ts';
import { isJsonText, writeJsonText } from '../json-text.ts';
import { conversionOf } from '../logical/choose-conversion.ts';
import { writeCustom } from '../logical/custom.ts';
import { holdsBigints } from '../logical/numbers.ts';
import { type Branches, Lowered, lower, Tagged, toTree, walkValue } from '../lower.ts';
import { isOpenSchema, restOf } from '../rest.ts';
import { weightOf, weightOfItem, weightOfKey, weightOfRecord } from '../weights.ts';
import { describeFound, expected, extraKey, missingField } from './expected.ts';
import { mayNeedAdapter } from './needs-adapter.ts';
import { refusingChanges } from './unchanged.ts';
import { fillingUndefined } from './undefined-fields.ts';
import { ValueOutput, type Write } from './value-output.ts';
import { writeExactly } from './write-exactly.ts';
import { type WriteMissing, writeOpenRecord } from './write-open-record.ts';
import { writeBigints, writeIntegers, writeScalar } from './write-scalar.ts';
import { writeUnion } from './write-union.ts';

/** The values that a writer accepts although they come back changed. */
export interface Coercions {
  /** A `Map` for an untagged `map`, which reads as a plain object. Default: `false`. */
  readonly maps?: boolean | undefined;
  /** Any number for a `float`, which holds the nearest. Default: `false`. */
  readonly roundFloats?: boolean | undefined;
  /** Makes the writer of a logical type take text and numbers too. Default: none. */
  readonly plainData?: ((type: Type, write: Write) => Write) | undefined;
  /** `undefined` for a field that has a default or may be null, which reads as that. Default: `false`. */
  readonly undefinedFields?: boolean | undefined;
  /** Whether to accept none at all, not even 5 for a `long` that gives 5n. Default: `false`. */
  readonly none?: boolean | undefined;
}

/** Writes values as data of a schema. It compiles the schema to closures once. */
export class DatumWriter {
  readonly #rules: Rules;
  readonly #coercions: Coercions;
  readonly #defaults: Defaults;
  readonly #records = new Map<Type, Write>();
  readonly #branches: Set<string> & { keeps?: Branches['keeps'] } = new Set();
  readonly #logicalTypes = new Set<LogicalType>();
  /** Whether `references`, `fallback` or `omit` is on. They need the whole value, so it is lowered before it is written. */
  readonly #lowersFirst: boolean;
  /** Whether the schema is of the profile `open`, which has a place for every value as it is. */
  readonly #isOpen: boolean;
  readonly #advise: ((fault: Fault) => Reason) | undefined;
  readonly #root: Write;

  /** `advise` gives the reason to report where a value does not fit. */
  constructor(type: Type, rules: Rules, coercions: Coercions = {}, advise?: (fault: Fault) => Reason) {
    this.#rules = rules;
    this.#isOpen = isOpenSchema(type);
    this.#coercions = this.#isOpen ? { plainData: coercions.plainData } : coercions;
    this.#advise = advise;
    this.#defaults = new Defaults(rules.limits);
    this.#lowersFirst = rules.references || !!rules.fallback || !!rules.omit;
    try {
      this.#root = this.#isOpen ? this.#standard(type) : this.#compile(type);
    } catch (error) {
      throw toError(error);
    }
    const customs = [...this.#logicalTypes];
    if (customs.length) this.#branches.keeps = (value) => customs.some((custom) => custom.test(value));
  }

  /** Appends a datum to an output. */
  write(output: ValueOutput, value: unknown, isLowered = false): void {
    const { budget } = this.#rules;
    if (value instanceof Lowered) this.write(output, value.value, true);
    else if (budget.left < Infinity) this.#write(output, value, isLowered);
    else budget.run(() => this.#write(output, value, isLowered), undefined);
  }

  #write(output: ValueOutput, value: unknown, isLowered: boolean): void {
    const rules = this.#rules;
    const start = output.position;
    const needsWalk =
      !isLowered && (this.#lowersFirst || (rules.registry.claimsPlainData && mayNeedAdapter(value, rules)));
    const lowers = needsWalk && !this.#branches.keeps?.(value);
    const given = lowers ? lower(value, rules, this.#branches) : value;
    try {
      output.begin(this.#branches);
      // A value that comes lowered is one of those that the schema was derived from.
      output.refusesChanges = !!this.#coercions.none && !isLowered;
      this.#root(output, given);
    } catch (error) {
      output.position = start;
      // The core's encoder throws the better error: it tells a cycle from deep nesting, and knows the whole path.
      const fault = toFault(error);
      const { code, details } = fault;
      if (code === 'cycle' || code === 'unsupported-value' || details.limit === 'maxDepth')
        walkValue(given, rules, this.#branches);
      throw toError(code === 'schema-mismatch' && this.#advise ? new Fault(code, this.#advise(fault), details) : error);
    }
    if (output.position - start > rules.limits.maxBytes) {
      output.position = start;
      throw limitError('The datum', 'maxBytes', rules.limits);
    }
  }

  /** A datum, after `prefix` if there is one. */
  toBytes(value: unknown, prefix?: Uint8Array): Uint8Array<ArrayBuffer> {
    const output = new ValueOutput(this.#rules);
    if (prefix) output.raw(prefix);
    this.write(output, value);
    return output.finish();
  }

  #compile(type: Type): Write {
    return this.#isOpen ? this.#exactly(type) : this.#coercing(type);
  }

  /** The branches of a union from `start`, or a type alone, under the profile `open`. */
  #exactly(type: Type, start = 0): Write {
    const branches =
      type.kind === 'union'
        ? type.branches.map((branch, index) => ({ type: branch, index, weight: weightOf(branch) })).slice(start)
        : [{ type, index: -1, weight: 0 }];
    return writeExactly(
      type,
      branches.map((branch) => ({ ...branch, write: this.#coercing(branch.type) })),
      this.#rules,
    );
  }

  #coercing(type: Type): Write {
    const { custom } = type;
    const write = writeIntegers(type, this.#standard(type));
    if (this.#coercions.none && !custom) return refusingChanges(type, write, this.#rules);
    if (!custom) return (type.logical && this.#coercions.plainData?.(type, write)) || write;
    this.#logicalTypes.add(custom);
    return writeCustom(type, custom, write);
  }

  #standard(type: Type): Write {
    const rules = this.#rules;
    if (type.kind === 'union') {
      for (const branch of type.branches) {
        const isPinnable = 'name' in branch && branch.tag === undefined && !rules.registry.byTag.has(branch.name);
        if (isPinnable) this.#branches.add(branch.name);
      }
      return writeUnion(type, this.#compileBranches(type.branches), rules, 0, !!this.#coercions.plainData);
    }
    if (isJsonText(type)) return writeJsonText(rules);
    if (isAny(type)) return (output, value) => writeTree(output, toTree(value, rules), rules.budget);
    const { tag } = type;
    if (tag === undefined || tag === ESCAPE || conversionOf(type)) return this.#base(type);
    const write = this.#base(type.kind === 'record' || 'items' in type ? type : { ...type, tag: undefined });
    if (tag !== 'js.Map' || type.kind !== 'array')
      return (output, value) => write(output, output.payload(tag, type, value));
    return (output, value) => {
      const entries = pairsOf(type, output.payload(tag, type, value)).map(([key, item]) => ({ key, value: item }));
      write(output, entries);
    };
  }

  /** A float never rounds beside a double, which holds the number as it is. */
  #compileBranches(branches: readonly Type[]): Write[] {
    const hasDouble = branches.some(({ kind }) => kind === 'double');
    return branches.map((type): Write => {
      const write = hasDouble && isPlainFloat(type) ? writeScalar(type) : this.#compile(type);
      const weight = weightOf(type);
      if (!weight) return write;
      return (output, value) => {
        output.rules.budget.spend(weight);
        write(output, value);
      };
    });
  }

  #base(type: Type): Write {
    if (type.kind === 'record') {
      const known = this.#records.get(type);
      return known ? (output, value) => output.part(known, value) : this.#record(type);
    }
    if (holdsBigints(type, this.#rules)) return writeBigints(type);
    if (!('items' in type)) return writeScalar(type, this.#coercions.roundFloats);
    const write = this.#compile(type.items);
    return type.kind === 'array'
      ? writeArray(type, write, weightOfItem(type), isZeroWidth(type.items))
      : writeMap(type, write, weightOfItem(type), !!this.#coercions.maps);
  }

  #record(type: RecordType): Write {
    const writes: Write[] = [];
    const rest = restOf(type);
    const defaults = this.#defaults;
    const writeMissing: WriteMissing = (output, field) => {
      if (field.hasDefault) output.raw(defaults.of(field));
      else misfit(missingField(field.type));
    };
    let write: Write;
    if (rest) write = writeOpenRecord(type, rest, writes, writeMissing, this.#rules);
    else write = type.isBox ? writeBox(writes, weightOfRecord(type)) : writeRecord(type, writes, writeMissing);
    // The fields may lead back here, so the closure is known before they are compiled.
    this.#records.set(type, write);
    for (const field of type.fields) {
      const own = field.optional ? this.#optional(field) : this.#compile(field.type);
      writes.push(this.#coercions.undefinedFields && !type.isBox ? fillingUndefined(field, own, defaults) : own);
    }
    return write;
  }

  /** No value may take the branch that stands for a missing key. */
  #optional({ type, presentType }: Field): Write {
    if (this.#isOpen) return this.#exactly(type, 1);
    const writes = this.#compileBranches((type as UnionType).branches).slice(1);
    return writeUnion(presentType as UnionType, writes, this.#rules, 1, !!this.#coercions.plainData);
  }
}

const isPlainFloat = (type: Type): boolean => type.kind === 'float' && type.tag === undefined && !type.custom;

function pairsOf(type: Type, payload: unknown): [unknown, unknown][] {
  const isPairs = Array.isArray(payload) && payload.every((pair) => Array.isArray(pair) && pair.length === 2);
  return isPairs ? payload : expected(type, payload);
}

function lowerToObject(output: ValueOutput, type: Type, value: unknown): Record<string, unknown> {
  const low = output.lowered(value, type);
  return isPlainObject(low) ? low : expected(type, value);
}

function writeBox(writes: readonly Write[], weight: number): Write {
  return (output, value) => {
    output.rules.budget.spend(weight);
    output.limiter.enterBox(output.position);
    (writes[0] as Write)(output, value);
    output.limiter.boxes--;
  };
}

function writeRecord(type: RecordType, writes: readonly Write[], writeMissing: WriteMissing): Write {
  const { fields, cost } = type;
  const keys = fields.map((field) => field.key);
  const known = new Set(keys);
  const weight = weightOfRecord(type);

  /** Writes the fields from `start`, for a map whose keys are not just the fields in their order. */
  function writeRest(output: ValueOutput, map: Record<string, unknown>, start: number): void {
    for (const key of Object.keys(map)) {
      if (!known.has(key)) misfit(extraKey(key), [key]);
    }
    for (let index = start; index < fields.length; index++) {
      const field = fields[index] as Field;
      try {
        if (Object.hasOwn(map, field.key)) (writes[index] as Write)(output, map[field.key]);
        else writeMissing(output, field);
      } catch (error) {
        throw within(error, field.key);
      }
    }
  }

  return (output, value) => {
    const record = isPlainObject(value) ? value : lowerToObject(output, type, value);
    output.limiter.enter(cost, output.position);
    output.rules.budget.spend(weight);
    let index = 0;
    let inOrder = true;
    try {
      for (const key in record) {
        // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the call away
        inOrder = key === keys[index] && Object.prototype.hasOwnProperty.call(record, key);
        if (!inOrder) break;
        (writes[index] as Write)(output, record[key]);
        index++;
      }
    } catch (error) {
      throw within(error, keys[index] as string);
    }
    if (!inOrder || index < keys.length) writeRest(output, record, index);
    output.limiter.depth--;
  };
}

function writeArray(type: Type, write: Write, weight: number, zeroWidth: boolean): Write {
  return (output, value) => {
    const list = isPlainArray(value) ? value : output.lowered(value, type);
    if (!Array.isArray(list)) return expected(type, value);
    const { length } = list;
    output.limiter.enter(0, output.position);
    if (length) output.long(length);
    if (zeroWidth) output.limiter.spend(length, output.position);
    output.rules.budget.spend(CONTAINER + length * weight);
    let index = 0;
    try {
      for (; index < length; index++) {
        const item = list[index];
        if (item === undefined && !(index in list)) {
          throw new Fault('unsupported-value', ['Cannot write an array hole', 'fill it, or add a fallback']);
        }
        output.part(write, item);
      }
    } catch (error) {
      throw within(error, index);
    }
    output.long(0);
    output.limiter.depth--;
  };
}

/** The entries of a plain object, or of a `Map` that stands in for one. */
function entriesOf(output: ValueOutput, type: Type, value: unknown, takesMaps: boolean): [unknown, unknown][] {
  const low = output.lowered(value, type);
  const isMap = takesMaps && low instanceof Tagged && low.tag === 'js.Map';
  if (!isMap && !isPlainObject(low)) expected(type, value);
  const entries = isMap ? [...pairsOf(type, low.payload)] : Object.entries(low as object);
  const sorts = output.rules.sortKeys && entries.every(([key]) => typeof key === 'string');
  return sorts ? (entries as [string, unknown][]).sort(byKey) : entries;
}

function writeMap(type: Type, write: Write, weight: number, takesMaps: boolean): Write {
  return (output, value) => {
    const entries = type.tag === 'js.Map' ? pairsOf(type, value) : entriesOf(output, type, value, takesMaps);
    output.limiter.enter(0, output.position);
    output.rules.budget.spend(CONTAINER + entries.length * weight);
    if (entries.length) output.long(entries.length);
    for (const [key, item] of entries) {
      if (typeof key !== 'string') misfit(`An Avro map has only text keys, not ${describeFound(key)}`);
      try {
        output.rules.budget.spend(weightOfKey(key));
        output.string(key);
        output.part(write, item);
      } catch (error) {
        throw within(error, key);
      }
    }
    output.long(0);
    output.limiter.depth--;
  };
}
