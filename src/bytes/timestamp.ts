import { formatInstant } from '../../adapters/rfc3339.ts';
import { fail } from '../core/errors/error.ts';
import { Box } from '../core/model/tree.ts';

/** The node for a time that is given as whole seconds since 1970 and the nanoseconds past them. */
export function timestamp(seconds: number, nanoseconds: number, offset: number): Box {
  const milliseconds = seconds * 1000 + Math.floor(nanoseconds / 1e6);
  if (!(Math.abs(milliseconds) <= 8.64e15)) fail('invalid-payload', 'The time is beyond the range of Date', { offset });
  return new Box('time.Time', formatInstant(milliseconds, nanoseconds % 1e6));
}
