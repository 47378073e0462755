import { isInt64 } from '../../../../adapters/integer.ts';
import { declared } from '../declaration.ts';
import {
  ANY,
  type Declaration,
  type DeclaredType,
  type Default,
  NEVER,
  type Outline,
  optionsOf,
  type ScalarType,
} from '../types.ts';

/** The type of a primitive, by its `typeof`, or of a `Date`. */
export function primitiveType(name: string): ScalarType | undefined {
  if (name === 'bigint') return { kind: 'scalar', type: 'int', isUnbounded: true };
  if (name === 'date') return { kind: 'scalar', type: 'time.Time' };
  return name === 'string' || name === 'number' || name === 'boolean' ? { kind: 'scalar', type: name } : undefined;
}

/** The outline of an enum or a literal, whose values may be of several types. */
export function oneOfValues(all: readonly unknown[]): Outline {
  const given = all.filter((value) => value != null);
  const types = [...new Set(given.map((value) => typeof value))].map((name): DeclaredType => {
    const values = given.filter((value) => typeof value === name);
    const type = primitiveType(name);
    const isWide = values.some((value) => typeof value === 'bigint' && !isInt64(value));
    return type ? { ...type, values, isWide, isInteger: values.every(Number.isInteger) } : ANY;
  });
  return {
    ...(types.length > 1 ? { anyOf: types.map((type) => declared({ type })) } : { type: types[0] ?? NEVER }),
    isNullable: all.includes(null) || undefined,
  };
}

/** The keys that a record's key allows, if they are an enum. */
export function enumKeysOf(key: Declaration): string[] | undefined {
  const lists = optionsOf(key.type).map((type) => (type.kind === 'scalar' ? type.values : undefined));
  return lists.includes(undefined) ? undefined : lists.flat().map(String);
}

/** A default that is worked out anew at each reading. */
export function defaultOf(get: () => unknown, isOutput = false): Default {
  return {
    isOutput,
    get value() {
      return get();
    },
  };
}
