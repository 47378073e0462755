import { CONTAINER, INSTANCE } from '../../../core/limits/budget.ts';
import type { RecordType, Type } from '../schema/types.ts';

// A weight is what a value costs the budget (core/limits/budget.ts), roughly in bytes of memory. Reading and writing
// charge alike. The size of the input is no bound, since a schema can make one byte stand for many values.

/** A plain number or string. */
export const SCALAR = 24;

/** A scalar. Unions and collections weigh nothing here: they are charged when their content is known. */
export function weightOf(type: Type): number {
  if (type.custom) return INSTANCE;
  // The adapter charges for a decimal or a time of day too, so this is only for turning its bytes into text.
  if (type.logical?.endsWith('decimal') || type.logical?.startsWith('time-')) return CONTAINER;
  if (type.kind === 'bytes' || type.kind === 'fixed') return INSTANCE;
  // A date takes only three bytes.
  if (type.logical) return type.logical === 'date' ? CONTAINER * 2.5 : INSTANCE;
  if (type.tag !== undefined) return CONTAINER * 1.25;
  if (type.kind === 'int') return 8;
  return ['long', 'float', 'double', 'string'].includes(type.kind) ? SCALAR : 0;
}

/** An item of an array, or an entry of a map. */
export function weightOfItem({ kind, items }: Type & { items: Type }): number {
  return (kind === 'map' ? CONTAINER * 2 : 20) + weightOf(items);
}

/** A record with its fields. The engine keeps a wide one, and keys that are numbers, in a hash table. */
export function weightOfRecord({ fields }: RecordType): number {
  const slot = (key: string): number => (/^\d/.test(key) ? INSTANCE : fields.length > 16 ? 40 : 12);
  return fields.reduce((sum, { key, type }) => sum + slot(key) + weightOf(type), CONTAINER);
}

/** A map's key. V8 hashes a long one by its length alone, and compression lets a small file hold thousands. */
export function weightOfKey({ length }: string): number {
  return length < 2 ** 14 ? 0 : length * 32;
}
