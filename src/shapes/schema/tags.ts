import type { Rules } from '../../core/rules.ts';
import { isBufferClass } from './subclasses.ts';
import type { ClassType, DeclaredType } from './types.ts';

/**
 * A type as a shape names it: a tag, `string`, `number` or `boolean`. Objects, lists and unions have none, nor has a
 * type that the codec has no adapter for.
 */
export function tagOf(type: DeclaredType, rules: Rules): string | undefined {
  if (type.kind === 'class') return tagOfClass(type.class, rules);
  const tag = type.kind === 'scalar' ? type.type : { set: 'js.Set', map: 'js.Map' }[type.kind as string];
  if (tag === 'string' || tag === 'number' || tag === 'boolean') return tag;
  return tag !== undefined && rules.registry.byTag.has(tag) ? tag : undefined;
}

function tagOfClass({ prototype }: ClassType['class'], rules: Rules): string | undefined {
  const { registry } = rules;
  const own = registry.byPrototype.get(prototype);
  if (own) return own.tag;
  if (isBufferClass({ prototype })) return tagOfClass(Uint8Array, rules);
  // An adapter may have only a `test`, and a class may come from another copy of its package.
  try {
    const instance = Object.create(prototype as object);
    return (registry.match(instance) ?? registry.matchBuiltin(instance))?.tag;
  } catch {
    return undefined;
  }
}
