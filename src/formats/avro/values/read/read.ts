import { NEEDS_REFERENCES } from '../../../../core/decode/decoder.ts';
import { decodeTree } from '../../../../core/format/documents.ts';
import { CONTAINER } from '../../../../core/limits/budget.ts';
import { isOrdinaryKey, setOwn } from '../../../../core/model/objects.ts';
import { Typed } from '../../../../core/model/typed.ts';
import type { Rules } from '../../../../core/rules.ts';
import { cannotRead, counterpart, lacksSymbols, NO_DEFAULT, pairFields } from '../../schema/match.ts';
import {
  boxed,
  type EnumType,
  type Field,
  isZeroWidth,
  type RecordType,
  type Type,
  typesIn,
} from '../../schema/types.ts';
import { Defaults } from '../../wire/defaults.ts';
import { Fault, toError, toFault, within } from '../../wire/fault.ts';
import { skipValue } from '../../wire/skip.ts';
import { isAny, readKey } from '../any.ts';
import { isJsonText, readJsonText } from '../json-text.ts';
import { conversionOf } from '../logical/choose-conversion.ts';
import { readCustom } from '../logical/custom.ts';
import { Pinned, toTree } from '../lower.ts';
import { isOpenSchema, restOf } from '../rest.ts';
import { weightOf, weightOfItem, weightOfKey, weightOfRecord } from '../weights.ts';
import { branchPinner } from './branch-pins.ts';
import { readOpenRecord } from './read-open-record.ts';
import { readScalar } from './read-scalar.ts';
import { ABSENT, decodeAny, pinItems, type Read, readAny, readTagged, ValueInput } from './read-tagged.ts';

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** Fails when a value needs what the schemas cannot resolve. Other values of the same pair can still be read. */
function refuse(reason: string): Read {
  return () => {
    throw new Fault('incompatible-schema', reason.charAt(0).toUpperCase() + reason.slice(1));
  };
}

/** Reads data of a writer's schema as values of a reader's. It compiles the pair to closures once. */
export class DatumReader {
  readonly #rules: Rules;
  readonly #pinsBranches: boolean;
  readonly #hasCustomTypes: boolean;
  /** Whether the reader's schema is of the profile `open`, where each value has one branch and so needs no pin. */
  readonly #isOpen: boolean;
  readonly #defaults: Defaults;
  readonly #records = new Map<Type, Map<Type, Read>>();
  readonly #root: Read;
  /** An input to use again, since making one takes a tenth of the time of a small datum. It is unset during a read. */
  #idle: ValueInput | undefined;

  constructor(writer: Type, reader: Type, rules: Rules, pinsBranches = false) {
    this.#rules = rules;
    this.#isOpen = isOpenSchema(reader);
    this.#pinsBranches = pinsBranches && !this.#isOpen;
    this.#hasCustomTypes = rules.exact && [...typesIn(reader)].some(({ custom }) => custom);
    this.#defaults = new Defaults(rules.limits);
    try {
      this.#root = this.#compile(writer, reader);
    } catch (error) {
      throw toError(error);
    }
  }

  /** Reads the datum at the input's position. `storedBytes` is the size of its message or block, for the budget. */
  read(input: ValueInput, storedBytes = 0): unknown {
    return this.#rules.budget.run(this.#read, input, storedBytes);
  }

  readonly #read = (input: ValueInput): unknown => {
    const { budget } = this.#rules;
    const { left } = budget;
    const start = input.position;
    try {
      try {
        return this.#root(input);
      } catch (error) {
        if (error !== NEEDS_REFERENCES) throw error;
      }
      // A reference may point anywhere in the value, so the datum is read again, lowered, for the core's decoder.
      budget.left = left;
      input.position = start;
      input.reset();
      input.lowers = true;
      const tree = toTree(this.#root(input), this.#rules);
      return decodeTree(tree, this.#rules);
    } catch (error) {
      throw toError(error, { offset: toFault(error).details.offset ?? input.position });
    }
  };

  /** Reads a datum that takes all the bytes from `start`. */
  readAll(bytes: Uint8Array, start = 0): unknown {
    const input = this.#idle ?? new ValueInput(bytes, this.#rules);
    this.#idle = undefined;
    input.bytes = bytes;
    input.position = start;
    input.reset();
    const value = this.read(input, bytes.length);
    if (input.remaining)
      input.fail('syntax', ['Found bytes after the end of the datum', 'check that the schema is its own']);
    input.bytes = NO_BYTES;
    this.#idle = input;
    return value;
  }

  /** `source` and `field` are the writer's and the reader's fields, where the types are those of fields. */
  #compile(writer: Type, target: Type, source?: Field, field?: Field): Read {
    const keepBranch = this.#isOpen
      ? (_: Type, read: Read) => read
      : branchPinner(target, !!field?.optional, this.#rules, this.#hasCustomTypes);
    if (writer.kind === 'union') {
      const isOptional = source?.optional && field?.optional;
      const pins = this.#pinsBranches && writer.branches.filter((branch) => 'name' in branch).length > 1;
      const reads = writer.branches.map((branch, index): Read => {
        if (isOptional && index === 0) return skipping(branch);
        const reader = writer === target ? branch : (branch.kind !== 'union' && counterpart(branch, target)) || target;
        const read = reader.kind === 'union' ? refuse(cannotRead(branch, reader)) : this.#compile(branch, reader);
        if (!pins || !('name' in reader) || boxed(reader) || reader.custom) return keepBranch(reader, read);
        return (input) => (input.lowers ? read(input) : new Typed(reader.name, read(input)));
      });
      const weights = writer.branches.map(weightOf);
      return (input) => {
        const index = input.index(reads.length);
        input.rules.budget.spend(weights[index] as number);
        return (reads[index] as Read)(input);
      };
    }
    const reader = writer === target ? writer : counterpart(writer, target);
    if (!reader) return refuse(cannotRead(writer, target));
    const read = this.#standard(writer, reader);
    return keepBranch(reader, reader.custom ? readCustom(reader, reader.custom, read) : read);
  }

  #standard(writer: Type, reader: Type): Read {
    if (isAny(writer)) return readAny;
    if (isJsonText(writer)) return readJsonText(decodeAny);
    const scalar = !('items' in writer) && writer.kind !== 'record' && writer.kind !== 'enum';
    if (scalar && (reader.tag === undefined || conversionOf(reader))) return readScalar(writer, reader, this.#rules);
    const read = scalar ? readScalar(writer, { ...reader, tag: undefined }, this.#rules) : this.#parts(writer, reader);
    return reader.tag === undefined ? read : readTagged(reader, read, this.#rules);
  }

  #parts(writer: Type, reader: Type): Read {
    if (writer.kind === 'enum') return readEnum(writer, reader as EnumType);
    if (!('items' in writer && 'items' in reader)) {
      const known = this.#records.get(writer)?.get(reader);
      return known ?? this.#record(writer as RecordType, reader as RecordType);
    }
    const read = this.#compile(writer.items, reader.items);
    const weight = weightOfItem(writer);
    if (writer.kind === 'array') return readArray(read, weight, isZeroWidth(writer.items), reader.pin, this.#rules);
    return reader.tag === 'js.Map' ? readPairs(read, weight) : readMap(read, weight);
  }

  #record(writer: RecordType, reader: RecordType): Read {
    const sources = pairFields(writer, reader);
    const targets = new Map([...sources].map(([field, source]) => [source, field]));
    const added = reader.fields.filter((field) => !sources.has(field) && !field.optional);
    const fields = [...writer.fields.map((source) => targets.get(source) ?? source), ...added];
    const keys = fields.map((field) => field.key);
    const reads: Read[] = [];
    const places = new Map(fields.map((field, index) => [field, index]));
    const order = reader.fields.flatMap((field) => places.get(field) ?? []);
    const rest = restOf(reader) && restOf(writer);
    let read: Read;
    if (rest) read = readOpenRecord(keys, reads, writer, rest);
    else if (reader.isBox && order.length && keys.length === 1) read = readBox(reads, weightOfRecord(writer));
    else if (order.every((place, index) => place > (order[index - 1] ?? -1))) read = readRecord(keys, reads, writer);
    else read = readReordered(keys, reads, writer, order);

    // The fields may lead back here, so the closure is known before they are compiled.
    this.#records.set(writer, (this.#records.get(writer) ?? new Map<Type, Read>()).set(reader, read));
    for (const source of writer.fields) {
      const field = targets.get(source);
      reads.push(field ? this.#compile(source.type, field.type, source, field) : skipping(source.type));
    }
    for (const field of added) reads.push(field.hasDefault ? this.#default(field) : refuse(NO_DEFAULT));
    return read;
  }

  /** Reads the default anew for each record, so that no two share an object. */
  #default(field: Field): Read {
    const read = this.#compile(field.type, field.type, undefined, field);
    return ({ pins, lowers }) =>
      read(Object.assign(new ValueInput(this.#defaults.of(field), this.#rules), { pins, lowers }));
  }
}

function skipping(type: Type): Read {
  return (input) => {
    skipValue(input, type);
    return ABSENT;
  };
}

function readEnum(writer: EnumType, reader: EnumType): Read {
  const symbols =
    writer === reader
      ? writer.symbols
      : writer.symbols.map((symbol) => (reader.indexes.has(symbol) ? symbol : reader.fallback));
  return (input) => {
    const index = input.index(symbols.length);
    return symbols[index] ?? refuse(lacksSymbols(reader.name, writer.symbols.slice(index, index + 1)))(input);
  };
}

function readBox(reads: readonly Read[], weight: number): Read {
  return (input) => {
    input.rules.budget.spend(weight);
    input.limiter.enterBox(input.position);
    const value = (reads[0] as Read)(input);
    input.limiter.boxes--;
    return value === ABSENT ? null : value;
  };
}

function readRecord(keys: readonly string[], reads: readonly Read[], type: RecordType): Read {
  const { cost } = type;
  const weight = weightOfRecord(type);
  const areOrdinary = keys.every(isOrdinaryKey);
  return (input) => {
    input.rules.budget.spend(weight);
    const { limiter } = input;
    limiter.enter(cost, input.position);
    const record: Record<string, unknown> = {};
    let index = 0;
    try {
      for (; index < keys.length; index++) {
        const value = (reads[index] as Read)(input);
        if (value === ABSENT) continue;
        if (areOrdinary) record[keys[index] as string] = value;
        else setOwn(record, keys[index] as string, value);
      }
    } catch (error) {
      throw within(error, keys[index] as string);
    }
    limiter.depth--;
    return record;
  };
}

/** Reads the fields in the writer's order, and gives them in the reader's. */
function readReordered(keys: readonly string[], reads: readonly Read[], type: RecordType, order: number[]): Read {
  const read = readRecord(keys, reads, type);
  const wanted = order.map((place) => keys[place] as string);
  return (input) => {
    const found = read(input) as Record<string, unknown>;
    const record = {};
    for (const key of wanted) if (Object.hasOwn(found, key)) setOwn(record, key, found[key]);
    return record;
  };
}

function readArray(read: Read, weight: number, zeroWidth: boolean, pin: string | undefined, rules: Rules): Read {
  return (input) => {
    const { limiter } = input;
    limiter.enter(0, input.position);
    rules.budget.spend(CONTAINER);
    let count = input.count(zeroWidth);
    // V8 gives a list sixteen spare slots when it grows, so a short one is made at its size.
    const list: unknown[] = count < 16 ? new Array(count) : [];
    for (let index = 0; count > 0; count = input.count(zeroWidth)) {
      rules.budget.spend(count * weight);
      try {
        for (; count > 0; count--, index++) list[index] = read(input);
      } catch (error) {
        throw within(error, index);
      }
    }
    limiter.depth--;
    if (input.lowers) return pin === undefined || list.length ? list : new Pinned(pin, list, []);
    return input.pins ? pinItems(list, pin, rules) : list;
  };
}

function readEntries<T>(
  read: Read,
  weight: number,
  create: () => T,
  has: (map: T, key: string) => boolean,
  set: (map: T, key: string, value: unknown) => void,
): (input: ValueInput) => T {
  return (input) => {
    input.limiter.enter(0, input.position);
    const { budget } = input.rules;
    budget.spend(CONTAINER);
    const map = create();
    for (let left = input.count(false); left > 0; left = left - 1 || input.count(false)) {
      const key = readKey(input, has, map);
      budget.spend(weight + weightOfKey(key));
      try {
        set(map, key, read(input));
      } catch (error) {
        throw within(error, key);
      }
    }
    input.limiter.depth--;
    return map;
  };
}

function readMap(read: Read, weight: number): Read {
  return readEntries<Record<string, unknown>>(read, weight, () => ({}), Object.hasOwn, setOwn);
}

/** Reads a map as the payload of `js.Map`, whose adapter refuses a key that occurs twice. */
function readPairs(read: Read, weight: number): Read {
  const isDuplicate = (): boolean => false;
  const addPair = (pairs: unknown[], key: string, value: unknown): number => pairs.push([key, value]);
  return readEntries(read, weight, (): unknown[] => [], isDuplicate, addPair);
}
