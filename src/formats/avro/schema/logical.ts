import { clip } from '../../../core/errors/describe.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import { type LogicalType, type Type, typesIn } from './types.ts';

/** The precision and scale of a decimal. */
export function digitsOf(attributes: Type['attributes']): { precision: number; scale: number } {
  return { precision: attributes.precision as number, scale: (attributes.scale ?? 0) as number };
}

/** A type's logical type. The specification says to ignore one that is unknown or invalid. */
export function logicalTypeOf(attributes: Type['attributes']): string | undefined {
  const { type, logicalType, size } = attributes;
  return isValid(String(typeof logicalType === 'string' && logicalType), type, size, attributes)
    ? (logicalType as string)
    : undefined;
}

function isValid(name: string, type: unknown, size: unknown, attributes: Type['attributes']): boolean {
  if (/^(local-)?timestamp-(millis|micros|nanos)$|^time-micros$/.test(name)) return type === 'long';
  if (name === 'date' || name === 'time-millis') return type === 'int';
  if (name === 'uuid') return type === 'string' || (type === 'fixed' && size === 16);
  if (name === 'duration') return type === 'fixed' && size === 12;
  if (name === 'big-decimal') return type === 'bytes';
  if (name !== 'decimal') return false;
  const { precision, scale } = digitsOf(attributes);
  const room = type === 'bytes' ? Infinity : type === 'fixed' ? (8 * (size as number) - 1) * Math.log10(2) : 0;
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  return whole && precision > 0 && precision <= room && scale >= 0 && scale <= precision;
}

/** Names a type for a message. */
export function describeType(type: Type): string {
  if (type.kind === 'union') {
    const names = type.branches.slice(0, 8).map(describeType);
    return names.join(' or ') + (type.branches.length > 8 ? ' or another' : '') || 'an empty union';
  }
  if (type.custom) return clip(type.custom.name);
  if (type.kind === 'string' && type.tag === ESCAPE) return 'JSON text';
  const { precision, scale } = digitsOf(type.attributes);
  const logical = type.logical === 'decimal' ? `decimal(${precision}, ${scale})` : type.logical;
  const base = 'name' in type ? `${type.kind} ${clip(type.name)}` : type.kind;
  return type.tag === undefined ? (logical ?? base) : `${clip(type.tag)} as ${logical ?? type.kind}`;
}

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

/** Applies the options `logicalTypes` and `baseTypes`. It changes the types in place, so they must not be shared. */
export function applyLogicalTypes(root: Type, { logicalTypes = [], baseTypes }: LogicalOptions): Type {
  if (!logicalTypes.length && !baseTypes) return root;
  for (const type of typesIn(root)) {
    const custom = logicalTypes.findLast(({ name }) => name === type.attributes.logicalType);
    if (type.tag !== undefined || !(custom || (baseTypes && type.logical))) continue;
    Object.assign(type, { logical: undefined, replaced: type.attributes.logicalType, custom });
  }
  return root;
}
