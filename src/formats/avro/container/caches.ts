import { LruCache } from '../../../cache/lru.ts';

/** The cache holds many small entries, and few large ones. */
const TIERS = [
  { largest: 2 ** 11, count: 256 },
  { largest: 2 ** 15, count: 32 },
  { largest: 2 ** 19, count: 2 },
];

/** An LRU cache by text, with a tier for each range of sizes so that its memory is bounded. */
export class SizedCache<Value> {
  readonly #tiers = TIERS.map(({ largest, count }) => ({ largest, entries: new LruCache<string, Value>(count) }));
  /** The last hit. Comparing a fresh text with it is much faster than hashing that text. */
  #last: readonly [string, Value] | undefined;

  get(text: string): Value | undefined {
    if (this.#last?.[0] === text) return this.#last[1];
    for (const { largest, entries } of this.#tiers) {
      const value = text.length <= largest ? entries.get(text) : undefined;
      if (value === undefined) continue;
      this.#last = [text, value];
      return value;
    }
    return undefined;
  }

  /** Keeps a value, unless it is too large, and gives it. `size` is in characters of a schema, or of the text. */
  set(text: string, value: Value, size = 0): Value {
    this.#last = undefined;
    const tier = this.#tiers.find(({ largest }) => Math.max(text.length, size) <= largest);
    return tier?.entries.set(text, value) ?? value;
  }
}

/** Remembers what was compiled, by a schema's whole text: a fingerprint would confuse logical types. */
export function bySchema<T>(compile: (schema: string) => T): (schema: string) => T {
  const cache = new SizedCache<T>();
  return (schema) => cache.get(schema) ?? cache.set(schema, compile(schema));
}
