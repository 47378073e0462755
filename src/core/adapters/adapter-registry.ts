import type { Budget } from '../limits/budget.ts';
import { isObject } from '../model/objects.ts';
import { type Adapter, type Conversion, toConversion } from './adapter.ts';

/** One codec's adapters, found by tag or by value. For one tag or class, the last adapter wins. */
export class AdapterRegistry {
  readonly byTag = new Map<string, Conversion>();
  readonly byPrototype = new Map<unknown, Conversion>();
  /** Whether a user's adapter might take a string, number, array or plain object, so that every value must be looked up. */
  declare readonly claimsPlainData: boolean;
  declare readonly builtins: Conversion[];
  /** The users' adapters that have a `test`, the last one first. */
  declare readonly guards: Conversion[];
  readonly #builtinGuards: Conversion[];
  readonly #all: Conversion[];

  constructor(builtins: readonly Adapter[], users: readonly Adapter[], budget: Budget) {
    const all = [...builtins, ...users].map((adapter) => toConversion(adapter, budget));
    for (const adapter of all) this.byTag.set(adapter.tag, adapter);
    const live = (adapter: Conversion): boolean => this.byTag.get(adapter.tag) === adapter;
    for (const adapter of all) if (adapter.prototype && live(adapter)) this.byPrototype.set(adapter.prototype, adapter);
    const guards = (list: Conversion[]): Conversion[] => list.filter((adapter) => adapter.test && live(adapter));
    this.#all = all;
    this.builtins = all.slice(0, builtins.length);
    this.#builtinGuards = guards(this.builtins);
    this.guards = guards(all.slice(builtins.length)).reverse();
    this.claimsPlainData =
      this.guards.length > 0 || this.byPrototype.has(Object.prototype) || this.byPrototype.has(Array.prototype);
  }

  /** Finds a value's adapter: that of its exact class, unless a user's adapter that comes later takes it by its `test`. */
  match(value: unknown): Conversion | undefined {
    const byClass = isObject(value) ? this.byPrototype.get(Object.getPrototypeOf(value)) : undefined;
    for (const adapter of this.guards) {
      const gives = byClass && (adapter.yields || this.#all.indexOf(adapter) <= this.#all.indexOf(byClass));
      if (!gives && adapter.test?.(value)) return adapter;
    }
    return byClass;
  }

  /** Finds a built-in adapter by its `test`: for a primitive, or for an object from an iframe or another copy of the package. */
  matchBuiltin(value: unknown): Conversion | undefined {
    for (const adapter of this.#builtinGuards) if (adapter.test?.(value)) return adapter;
    return undefined;
  }
}

/** Whether a tag has its built-in adapter, which no user's has replaced. */
export function hasBuiltin({ builtins, byTag }: AdapterRegistry, tag: string): boolean {
  return builtins.includes(byTag.get(tag) as Conversion);
}

/** Whether the `test` of one of the users' `guards` takes a value. The walk then decides which adapter wins. */
export function isClaimed(guards: readonly Conversion[], value: unknown): boolean {
  for (let index = 0; index < guards.length; index++) if (guards[index]?.test?.(value)) return true;
  return false;
}

/** Whether a user's adapter takes every plain object, or every array. */
export function claimsContainers({ byPrototype }: AdapterRegistry): boolean {
  return byPrototype.has(Object.prototype) || byPrototype.has(Array.prototype);
}
