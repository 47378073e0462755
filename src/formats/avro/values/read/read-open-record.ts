import { quote } from '../../../../core/errors/describe.ts';
import { isOrdinaryKey, setOwn } from '../../../../core/model/objects.ts';
import type { Field, RecordType, UnionType } from '../../schema/types.ts';
import { within } from '../../wire/fault.ts';
import { readKey } from '../any.ts';
import { OTHER_KEYS, WHOLE_VALUE, weightOfOtherKey } from '../rest.ts';
import { weightOfRecord } from '../weights.ts';
import { ABSENT, type Read, readAny, type ValueInput } from './read-tagged.ts';

function readOtherKeys(input: ValueInput, record: Record<string, unknown>): void {
  for (let left = input.count(false); left > 0; left = left - 1 || input.count(false)) {
    const key = readKey(input, Object.hasOwn, record);
    input.rules.budget.spend(weightOfOtherKey(key));
    try {
      setOwn(record, key, readAny(input));
    } catch (error) {
      throw within(error, key);
    }
  }
}

/**
 * Reads a record whose field `rest` holds the keys that no other field has. `keys` and `reads` are those of the writer's
 * fields, and then of those that only the reader has.
 */
export function readOpenRecord(keys: readonly string[], reads: readonly Read[], type: RecordType, rest: Field): Read {
  const { cost, fields } = type;
  const weight = weightOfRecord(type);
  const restPlace = fields.indexOf(rest);
  const { length: branchCount } = (rest.type as UnionType).branches;
  const areOrdinary = keys.every(isOrdinaryKey);

  /** Reads the fields from `start` up to `end`. */
  function readFields(input: ValueInput, record: Record<string, unknown>, start: number, end: number): void {
    let place = start;
    try {
      for (; place < end; place++) {
        const value = (reads[place] as Read)(input);
        if (value === ABSENT) continue;
        if (areOrdinary) record[keys[place] as string] = value;
        else setOwn(record, keys[place] as string, value);
      }
    } catch (error) {
      throw within(error, keys[place] as string);
    }
  }

  return (input) => {
    input.rules.budget.spend(weight);
    input.limiter.enter(cost, input.position);
    const record: Record<string, unknown> = {};
    let value: unknown = record;
    readFields(input, record, 0, restPlace);
    const branch = input.index(branchCount);
    if (branch === OTHER_KEYS) readOtherKeys(input, record);
    else if (branch === WHOLE_VALUE) {
      const [key] = Object.keys(record);
      if (key !== undefined) input.fail('invalid-payload', `A value that is no object has the key ${quote(key)} too`);
      value = readAny(input);
    }
    if (restPlace + 1 < keys.length) {
      // A key that the writer had no field for wins over the default of the reader's field.
      const later = {};
      readFields(input, later, restPlace + 1, keys.length);
      for (const [key, item] of Object.entries(later)) if (!Object.hasOwn(record, key)) setOwn(record, key, item);
    }
    input.limiter.depth--;
    return value;
  };
}
