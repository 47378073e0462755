import { formatFloat } from '../../../adapters/float.ts';
import { formatInstant } from '../../../adapters/rfc3339.ts';
import { fail } from '../../core/errors/error.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';

// Under `exact` or a shape, a reader tags each number whose wire type a plain number would lose, such as a float 1.0.
// It does not do so under a text tag, which names the type itself, or under an unknown tag, whose payload is kept.

/** Whether a codec's reader tags such numbers. */
export const keepsNumberTypes = ({ exact, shape }: Rules): boolean => exact || !!shape;

/** Whether the numbers under a tag stay plain. */
export function takesPlainNumbers(tag: string | undefined, { registry }: Rules): boolean {
  return tag !== undefined && tag !== ESCAPE && registry.byTag.get(tag)?.isText !== false;
}

/** The node for a float that was read. `needsPin` says that a plain number would be written back as another type. */
export function typedFloat(value: number, tag: 'float32' | 'float64', needsPin: boolean, rules: Rules): Node {
  if (!rules.registry.byTag.has(tag)) return value;
  // The decoder pins a value that comes in a one-key map, and does not pin one that comes in a `Box`.
  if (needsPin && rules.exact) return rules.keys.box(tag, formatFloat(value));
  return Number.isFinite(value) ? value : new Box(tag, formatFloat(value));
}

/** The node to write for a float. A shape treats a box around a `Literal` as a plain number of a given width. */
export function floatToNative(value: number, tag: 'float32' | 'float64', needsPin: boolean): Node {
  if (!Number.isFinite(value)) return new Box(tag, formatFloat(value));
  return needsPin ? new Box(tag, new Literal(formatFloat(value), value)) : value;
}

/** The node for a time that is given as whole seconds since 1970 and the nanoseconds past them. */
export function timestamp(seconds: number, nanoseconds: number, offset: number, zoneMinutes = 0): Box {
  const milliseconds = seconds * 1000 + Math.floor(nanoseconds / 1e6);
  if (!(Math.abs(milliseconds) <= 8.64e15)) fail('invalid-payload', 'The time is beyond the range of Date', { offset });
  return new Box('time.Time', formatInstant(milliseconds, nanoseconds % 1e6, zoneMinutes));
}
