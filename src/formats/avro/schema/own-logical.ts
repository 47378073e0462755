import { type LogicalType, type Type, typesIn } from './types.ts';

/** The options of `avro` that say what logical types mean. */
export interface LogicalOptions {
  /** Your own logical types, or replacements for the built-in ones. For one name, the last wins. Default: none. */
  readonly logicalTypes?: readonly LogicalType[] | undefined;
  /** Whether built-in logical types are read and written as their base types, such as `long`. Default: `false`. */
  readonly baseTypes?: boolean | undefined;
}

const isLogicalType = (type: Partial<LogicalType> | undefined): boolean =>
  typeof type?.name === 'string' && [type.test, type.toBase, type.fromBase].every((part) => typeof part === 'function');

/** The checks of `LogicalOptions`. */
export const LOGICAL_CHECKS = {
  logicalTypes: (value: unknown): boolean => Array.isArray(value) && value.every(isLogicalType),
  baseTypes: (value: unknown): boolean => typeof value === 'boolean',
};

/** Gives a schema's logical types the meaning that the options ask for. It changes the types, which nobody may share. */
export function applyLogicalTypes(root: Type, { logicalTypes = [], baseTypes }: LogicalOptions): Type {
  if (!logicalTypes.length && !baseTypes) return root;
  for (const type of typesIn(root)) {
    const own = logicalTypes.findLast(({ name }) => name === type.attributes.logicalType);
    if (type.tag !== undefined || !(own || (baseTypes && type.logical))) continue;
    Object.assign(type, { logical: undefined, replaced: type.attributes.logicalType, own });
  }
  return root;
}
