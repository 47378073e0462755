import type { Path } from '../core/errors/describe.ts';
import { ESCAPE } from '../core/model/keys.ts';
import type { Rules } from '../core/rules.ts';

/** Turns the keys on the wire into the path that users know: without tags, and without boxes. */
export function plainPath(wirePath: Path, { keys, registry }: Rules): Path {
  // Under a text tag or an unknown one, keys are literal.
  let literal = false;
  return wirePath.flatMap((step) => {
    if (literal || typeof step === 'number') return step;
    const { name, tag, box } = keys.split(step);
    const inner = box ?? tag ?? ESCAPE;
    literal = inner !== ESCAPE && registry.byTag.get(inner)?.isText !== false;
    return box === undefined ? name : [];
  });
}
