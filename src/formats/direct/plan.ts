import type { Conversion } from '../../core/adapter.ts';
import type { Rules } from '../../core/rules.ts';
import type { Dialect } from '../bytes/dialect.ts';
import { KeyCache } from './key-cache.ts';

/** Thrown where only the plain path will do, which then starts the document again. */
export const GIVE_UP: unique symbol = /* @__PURE__ */ Symbol();

/** What the direct encoder and decoder of one codec share. */
export interface Plan {
  readonly dialect: Dialect;
  /** The rules for the parts that the core does. The fallback is left out, since no path is kept to give it. */
  readonly rules: Rules;
  readonly keys: KeyCache;
  // The built-in adapters that have code here, where no adapter or option of the user's changes what they do.
  readonly int: Conversion | undefined;
  readonly time: Conversion | undefined;
  readonly set: Conversion | undefined;
  readonly map: Conversion | undefined;
}

/** Works out a codec's plan. */
export function makePlan(dialect: Dialect, rules: Rules): Plan {
  const { registry } = rules;
  const builtin = (tag: string): Conversion | undefined => {
    const adapter = registry.isBuiltin(tag) ? registry.byTag.get(tag) : undefined;
    return adapter?.prototype && registry.byPrototype.get(adapter.prototype) !== adapter ? undefined : adapter;
  };
  return {
    dialect,
    rules: { ...rules, fallback: undefined },
    keys: new KeyCache(dialect.heads, rules),
    int: rules.intIsNumber || rules.limits.maxDigits < 20 ? undefined : builtin('int'),
    time: builtin('time.Time'),
    set: builtin('js.Set'),
    map: builtin('js.Map'),
  };
}
