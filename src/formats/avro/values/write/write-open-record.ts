import { isPlainObject } from '../../../../core/model/objects.ts';
import type { Rules } from '../../../../core/rules.ts';
import type { Field, RecordType, UnionType } from '../../schema/types.ts';
import { within } from '../../wire/fault.ts';
import { writeTree } from '../any.ts';
import { toTree } from '../lower.ts';
import { OTHER_KEYS, WHOLE_VALUE, weightOfOtherKey } from '../rest.ts';
import { SCALAR, weightOfRecord } from '../weights.ts';
import { expected } from './expected.ts';
import type { ValueOutput, Write } from './value-output.ts';
import { plainBranchByte } from './write-exactly.ts';

/** Writes a field for which the value has no key. */
export type WriteMissing = (output: ValueOutput, field: Field) => void;

type Entries = Record<string, unknown>;

const isEnumerable = (record: Entries, key: string): boolean => Object.prototype.propertyIsEnumerable.call(record, key);

/** Whether an object has just these keys, in this order. */
function hasKeys(record: Entries, keys: readonly string[]): boolean {
  let count = 0;
  for (const key in record) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the call away
    if (key !== keys[count++] || !Object.prototype.hasOwnProperty.call(record, key)) return false;
  }
  return count === keys.length;
}

function writeAny(output: ValueOutput, value: unknown): void {
  writeTree(output, toTree(value, output.rules), output.rules.budget);
}

function writeOtherKeys(output: ValueOutput, record: Entries, keys: string[]): void {
  output.long(OTHER_KEYS);
  output.long(keys.length);
  for (const key of output.rules.sortKeys ? keys.sort() : keys) {
    try {
      output.rules.budget.spend(weightOfOtherKey(key));
      output.string(key);
      writeAny(output, record[key]);
    } catch (error) {
      throw within(error, key);
    }
  }
  output.long(0);
}

/**
 * Writes a record whose field `rest` takes the keys that no other field has. `writes` has the writer of each field.
 */
export function writeOpenRecord(
  type: RecordType,
  rest: Field,
  writes: readonly Write[],
  writeMissing: WriteMissing,
  rules: Rules,
): Write {
  const { fields, cost } = type;
  const weight = weightOfRecord(type);
  const keys = fields.map((field) => field.key);
  const restPlace = fields.indexOf(rest);
  const known = new Set(keys.filter((_, place) => place !== restPlace));
  const takesAnything = (rest.type as UnionType).branches.length > WHOLE_VALUE;
  const bytesOf = (name: Parameters<typeof plainBranchByte>[1]): number[] =>
    fields.map((field) => (field.optional ? plainBranchByte(field.type, name, rules) : 0));
  const [strings, numbers, booleans] = [bytesOf('string'), bytesOf('double'), bytesOf('boolean')];
  /** The keys of the last object that had just those of the fields, in its own order. Objects tend to repeat it. */
  let usualKeys = [...known];

  /** Writes the fields from `start` up to `end`. With `hasAll`, the record is known to have each of their keys. */
  function writeFields(output: ValueOutput, record: Entries, hasAll: boolean, start: number, end: number): void {
    let place = start;
    let scalars = 0;
    try {
      for (; place < end; place++) {
        const key = keys[place] as string;
        if (!hasAll && !isEnumerable(record, key)) {
          writeMissing(output, fields[place] as Field);
          continue;
        }
        // Plain scalars are written here, since a call for each would take a fifth of the time.
        const value = record[key];
        if (typeof value === 'string' && strings[place]) {
          output.uint8(strings[place] as number);
          output.string(value);
          scalars++;
        } else if (typeof value === 'number' && numbers[place]) {
          const at = output.skip(9);
          output.bytes[at] = numbers[place] as number;
          output.view.setFloat64(at + 1, value, true);
          scalars++;
        } else if (typeof value === 'boolean' && booleans[place]) {
          const at = output.skip(2);
          output.bytes[at] = booleans[place] as number;
          output.bytes[at + 1] = value ? 1 : 0;
        } else (writes[place] as Write)(output, value);
      }
    } catch (error) {
      throw within(error, keys[place] as string);
    }
    rules.budget.spend(scalars * SCALAR);
  }

  /** Writes the field for the keys that no other field has. */
  function writeRest(output: ValueOutput, record: Entries): void {
    const own = Object.keys(record);
    const others = own.filter((key) => !known.has(key));
    if (others.length) writeOtherKeys(output, record, others);
    else output.long(0);
    if (!others.length && own.length === known.size) usualKeys = own;
  }

  return (output, value) => {
    const isRecord = isPlainObject(value);
    if (!isRecord && !takesAnything) expected(type, value);
    output.limiter.enter(cost, output.position);
    output.rules.budget.spend(weight);
    const record = isRecord ? value : {};
    const isUsual = isRecord && hasKeys(record, usualKeys);
    writeFields(output, record, isUsual, 0, restPlace);
    if (isUsual) output.uint8(0);
    else if (isRecord) writeRest(output, record);
    else {
      output.long(WHOLE_VALUE);
      writeAny(output, value);
    }
    if (restPlace + 1 < keys.length) writeFields(output, record, isUsual, restPlace + 1, keys.length);
    output.limiter.depth--;
  };
}
