import { CONTAINER } from '../../../core/limits/budget.ts';
import { type Field, REST, type Type } from '../schema/types.ts';
import { isAny } from './any.ts';
import { weightOfKey } from './weights.ts';

// The profile `open` ends each record in a field of the type `["null", map of tmc.Any]`, which holds the keys that the
// samples did not have. At the root, a third branch `tmc.Any` holds a value that is no object at all.

/** The index of the branch for other keys. */
export const OTHER_KEYS = 1;
/** The index of the branch for a value that is no object. */
export const WHOLE_VALUE = 2;

/** That field of a record, if it has one. It is known by its type as well as its attribute. */
export function restOf(type: Type): Field | undefined {
  const field = type.kind === 'record' && !type.isBox ? type.fields.find(isMarked) : undefined;
  if (field?.type.kind !== 'union' || !field.optional) return undefined;
  const [none, keys, ...whole] = field.type.branches;
  return none?.kind === 'null' && keys?.kind === 'map' && [keys.items, ...whole].every(isAny) ? field : undefined;
}

const isMarked = ({ attributes }: Field): boolean => attributes[REST] === true;

/** Whether a schema is one of the profile `open`. For samples that are no records, its root is a box. */
export function isOpenSchema(root: Type): boolean {
  return !!restOf(root) || (root.kind === 'record' && root.isBox && root.fields.some(isMarked));
}

/** What one of the other keys costs the budget, without its value. */
export const weightOfOtherKey = (key: string): number => CONTAINER * 2 + weightOfKey(key);
