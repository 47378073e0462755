import { clip } from '../../../core/errors/describe.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import type { Type } from './types.ts';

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
  if (type.own) return clip(type.own.name);
  if (type.kind === 'string' && type.tag === ESCAPE) return 'JSON text';
  const { precision, scale } = digitsOf(type.attributes);
  const logical = type.logical === 'decimal' ? `decimal(${precision}, ${scale})` : type.logical;
  const base = 'name' in type ? `${type.kind} ${clip(type.name)}` : type.kind;
  return type.tag === undefined ? (logical ?? base) : `${clip(type.tag)} as ${logical ?? type.kind}`;
}
