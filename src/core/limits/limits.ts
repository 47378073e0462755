import { CodecError, type ErrorDetails } from '../errors/error.ts';
import { utf8Length } from '../text/text.ts';

/** Bounds on what a codec reads and writes. */
export interface Limits {
  /** Levels of nested lists and maps. Default: 256. */
  readonly maxDepth: number;
  /** Size of a document, or of one record in a stream. Default: 256 MiB, and 16 MiB for YAML. */
  readonly maxBytes: number;
  /** Digits in a number, and the size of its exponent. Default: 10,000. */
  readonly maxDigits: number;
}

/** The limits that hold unless the user or the format sets others. */
export const DEFAULT_LIMITS: Limits = { maxDepth: 256, maxBytes: 2 ** 28, maxDigits: 10_000 };

/** The error for passing a limit. `what` names the thing that is too large. */
export function limitError(what: string, name: keyof Limits, limits: Limits, details?: ErrorDetails): CodecError {
  return new CodecError('limit', [`${what} exceeds limits.${name} (${limits[name]})`, 'raise it if need be'], {
    ...details,
    limit: name,
  });
}

/** How deep a parser lets the wire nest. Boxes do not count towards `maxDepth`, and every level can have one. */
export function maxNesting(limits: Limits): number {
  return limits.maxDepth * 2 + 2;
}

/** Refuses a number whose digits or exponent would make arithmetic on it slow. */
export function checkDigits(text: string, limits: Limits): string {
  const { maxDigits } = limits;
  const long = text.length > maxDigits && (text.length > maxDigits + 9 || text.replace(/\D/g, '').length > maxDigits);
  if (long || Math.abs(Number(/^[^x]*e([-+]?\d+)\s*$/i.exec(text)?.[1])) > maxDigits) {
    throw limitError('The number', 'maxDigits', limits);
  }
  return text;
}

/** Refuses a document past `maxBytes`. Text is measured as UTF-8, but only when it could be too long. */
export function checkSize(data: string | Uint8Array, limits: Limits): void {
  const { length } = data;
  const isInDoubt = typeof data === 'string' && length <= limits.maxBytes && length * 3 > limits.maxBytes;
  const size = isInDoubt ? utf8Length(data) : length;
  if (size > limits.maxBytes) throw limitError('The document', 'maxBytes', limits);
}
