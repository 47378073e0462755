import type { AdapterRegistry } from '../core/adapters/adapter-registry.ts';
import type { Path } from '../core/errors/describe.ts';
import type { Rules } from '../core/rules.ts';
import { type Shaper, shaperOf } from '../core/shaper.ts';

/** Each codec has a registry of its own, while its rules are copied now and then. */
const shapers = /* @__PURE__ */ new WeakMap<AdapterRegistry, Shaper>();

/** The shape of a codec's rules, if they have one. It is made once for a codec. */
export function cachedShaper(rules: Rules): Shaper | undefined {
  if (!rules.shape) return undefined;
  const shaper = shapers.get(rules.registry) ?? (shaperOf(rules) as Shaper);
  shapers.set(rules.registry, shaper);
  return shaper;
}

/** The type that a codec's shape gives a path, for a format whose syntax alone leaves a value in doubt. */
export function shapedTypeAt(path: Path, rules: Rules): string | undefined {
  return cachedShaper(rules)?.typeAt(path);
}
