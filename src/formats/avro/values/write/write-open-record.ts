import { isPlainObject } from '../../../../core/model/objects.ts';
import type { Field, RecordType, UnionType } from '../../schema/types.ts';
import { within } from '../../wire/fault.ts';
import { writeTree } from '../any.ts';
import { toTree } from '../lower.ts';
import { OTHER_KEYS, WHOLE_VALUE, weightOfOtherKey } from '../rest.ts';
import { weightOfRecord } from '../weights.ts';
import { expected } from './expected.ts';
import type { ValueOutput, Write } from './value-output.ts';

/** Writes a field for which the value has no key. */
export type WriteMissing = (output: ValueOutput, field: Field) => void;

/** Stands for the value of a key that an object lacks. */
const MISSING = Symbol();

function writeAny(output: ValueOutput, value: unknown): void {
  writeTree(output, toTree(value, output.rules), output.rules.budget);
}

function writeOtherKeys(output: ValueOutput, record: Record<string, unknown>, keys: string[]): void {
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
): Write {
  const { fields, cost } = type;
  const weight = weightOfRecord(type);
  const places = new Map(fields.flatMap((field, place) => (field === rest ? [] : [[field.key, place] as const])));
  const blank: unknown[] = fields.map(() => MISSING);
  const takesAnything = (rest.type as UnionType).branches.length > WHOLE_VALUE;
  // The keys of the last object, each with its field's place. Objects repeat their keys, so this spares most look-ups.
  const lastKeys: string[] = [];
  const lastPlaces: number[] = [];

  return (output, value) => {
    const record = isPlainObject(value) ? value : undefined;
    if (!record && !takesAnything) expected(type, value);
    output.limiter.enter(cost, output.position);
    output.rules.budget.spend(weight);
    const values = blank.slice();
    let others: string[] | undefined;
    let key: string | undefined;
    try {
      let count = 0;
      for (key in record) {
        // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the call away
        if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
        const place = lastKeys[count] === key ? lastPlaces[count] : places.get(key);
        if (place === undefined) {
          others ??= [];
          others.push(key);
          continue;
        }
        lastKeys[count] = key;
        lastPlaces[count++] = place;
        values[place] = (record as Record<string, unknown>)[key];
      }
    } catch (error) {
      throw within(error, key as string);
    }

    for (let place = 0; place < fields.length; place++) {
      const field = fields[place] as Field;
      const item = values[place];
      if (field !== rest) {
        try {
          if (item === MISSING) writeMissing(output, field);
          else (writes[place] as Write)(output, item);
        } catch (error) {
          throw within(error, field.key);
        }
      } else if (!record) {
        output.long(WHOLE_VALUE);
        writeAny(output, value);
      } else if (others) writeOtherKeys(output, record, others);
      else output.long(0);
    }
    output.limiter.depth--;
  };
}
