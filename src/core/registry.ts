import { type Adapter, type Conversion, toConversion } from './adapter.ts';
import type { Budget } from './budget.ts';
import { isObject } from './realm.ts';

/** One codec's adapters, found by tag or by value. For one tag or class, the last adapter wins. */
export class Registry {
  readonly byTag = new Map<string, Conversion>();
  readonly byPrototype = new Map<unknown, Conversion>();
  /** Whether a user's adapter might claim plain data, so that the walk must ask about every value. */
  declare readonly claimsPlainData: boolean;
  declare readonly builtins: Conversion[];
  readonly #userGuards: Conversion[];
  readonly #builtinGuards: Conversion[];
  readonly #rank = new Map<Conversion | undefined, number>();

  constructor(builtins: readonly Adapter[], users: readonly Adapter[], budget: Budget) {
    const all = [...builtins, ...users].map((adapter) => toConversion(adapter, budget));
    for (const adapter of all) this.byTag.set(adapter.tag, adapter);
    const live = (adapter: Conversion): boolean => this.byTag.get(adapter.tag) === adapter;
    for (const adapter of all.filter(live)) {
      this.#rank.set(adapter, this.#rank.size);
      if (adapter.prototype) this.byPrototype.set(adapter.prototype, adapter);
    }
    const guards = (list: Conversion[]): Conversion[] => list.filter((adapter) => adapter.test && live(adapter));
    this.builtins = all.slice(0, builtins.length);
    this.#builtinGuards = guards(this.builtins);
    this.#userGuards = guards(all.slice(builtins.length)).reverse();
    this.claimsPlainData =
      this.#userGuards.length > 0 || this.byPrototype.has(Object.prototype) || this.byPrototype.has(Array.prototype);
  }

  /** The adapter for a value's exact class, unless the guard of a user's later adapter takes the value. */
  match(value: unknown): Conversion | undefined {
    const byClass = isObject(value) ? this.byPrototype.get(Object.getPrototypeOf(value)) : undefined;
    for (const adapter of this.#userGuards) {
      if ((this.#rank.get(adapter) as number) <= (this.#rank.get(byClass) ?? -1)) break;
      if (!(byClass && adapter.yields) && adapter.test?.(value)) return adapter;
    }
    return byClass;
  }

  /** Asks the built-in guards, which take primitives and the objects of other realms and package copies. */
  matchBuiltin(value: unknown): Conversion | undefined {
    for (const adapter of this.#builtinGuards) if (adapter.test?.(value)) return adapter;
    return undefined;
  }
}

/** Whether a tag has its built-in adapter, which no user's has replaced. */
export function hasBuiltin({ builtins, byTag }: Registry, tag: string): boolean {
  return builtins.includes(byTag.get(tag) as Conversion);
}
