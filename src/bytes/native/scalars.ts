import { formatFloat } from '../../../adapters/float.ts';
import { formatInstant } from '../../../adapters/rfc3339.ts';
import { fail } from '../../core/errors/error.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';

// A reader marks the numbers whose type a plain one would lose: under `exact`, and under a shape, to which a marked
// number has a tag of its own. It must not do so under a text tag, which gives the type itself, nor under an unknown
// one, whose payload stays as it is.

/** Whether a codec's reader marks numbers. */
export const marksNumbers = ({ exact, shape }: Rules): boolean => exact || !!shape;

/** Whether the numbers under a tag are left unmarked. */
export function takesBareNumbers(tag: string | undefined, { registry }: Rules): boolean {
  return tag !== undefined && tag !== ESCAPE && registry.byTag.get(tag)?.isText !== false;
}

/** Marks a float. `needsPin` says that as a plain number it would be written as another type. */
export function markFloat(value: number, tag: 'float32' | 'float64', needsPin: boolean, rules: Rules): Node {
  if (!rules.registry.byTag.has(tag)) return value;
  // The walk pins what is in a map's box, and takes a `Box` for the value's natural form.
  if (needsPin && rules.exact) return rules.keys.box(tag, formatFloat(value));
  return Number.isFinite(value) ? value : new Box(tag, formatFloat(value));
}

/** The node to write for a float. To a shape, a box around a `Literal` is a plain number with a width. */
export function holdFloat(value: number, tag: 'float32' | 'float64', needsPin: boolean): Node {
  if (!Number.isFinite(value)) return new Box(tag, formatFloat(value));
  return needsPin ? new Box(tag, new Literal(formatFloat(value), value)) : value;
}

/** The node for a time that is given as whole seconds since 1970 and the nanoseconds past them. */
export function timestamp(seconds: number, nanoseconds: number, offset: number, zoneMinutes = 0): Box {
  const milliseconds = seconds * 1000 + Math.floor(nanoseconds / 1e6);
  if (!(Math.abs(milliseconds) <= 8.64e15)) fail('invalid-payload', 'The time is beyond the range of Date', { offset });
  return new Box('time.Time', formatInstant(milliseconds, nanoseconds % 1e6, zoneMinutes));
}
