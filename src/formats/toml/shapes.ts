import type { Path } from '../../core/errors/describe.ts';
import type { Rules } from '../../core/rules.ts';
import { shapedTypeAt } from '../../shapes/type-at.ts';
import { ROOT } from './stand-ins.ts';

/**
 * Whether a shape has another type for a date or time with this tag. To a shape, `2024-02-29` is only a spelling, which
 * `time.Time` or `string` can read. A value that really has the tag is then written with it.
 */
export function isOverruled(tag: string, wirePath: Path, rules: Rules): boolean {
  if (!rules.shape) return false;
  const { keys, registry } = rules;
  const path = wirePath[0] === keys.boxWire(ROOT) ? wirePath.slice(1) : wirePath;
  const hasTag = path.some((step) => typeof step === 'string' && (keys.split(step).tag ?? keys.split(step).box));
  const type = hasTag ? undefined : shapedTypeAt(path, rules);
  return type !== undefined && type !== tag && (type === 'string' || !!registry.byTag.get(type)?.isText);
}
