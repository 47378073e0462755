import { LruCache } from '../../../cache/lru.ts';

/** Many small entries, and few large ones. */
const SHELVES = [
  { largest: 2 ** 11, count: 256 },
  { largest: 2 ** 15, count: 32 },
  { largest: 2 ** 19, count: 2 },
];

/** What was last made from some texts, in memory that is bounded by the entries' sizes. */
export class SizedCache<Value> {
  readonly #shelves = SHELVES.map(({ largest, count }) => ({ largest, recent: new LruCache<string, Value>(count) }));

  get(text: string): Value | undefined {
    for (const { largest, recent } of this.#shelves) {
      const value = text.length <= largest ? recent.get(text) : undefined;
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Keeps a value, unless it is too large, and gives it. `size` is in characters of a schema, or of the text. */
  set(text: string, value: Value, size = 0): Value {
    const shelf = this.#shelves.find(({ largest }) => Math.max(text.length, size) <= largest);
    return shelf?.recent.set(text, value) ?? value;
  }
}

/** Remembers what was compiled, by a schema's whole text: a fingerprint would confuse logical types. */
export function bySchema<T>(compile: (schema: string) => T): (schema: string) => T {
  const cache = new SizedCache<T>();
  return (schema) => cache.get(schema) ?? cache.set(schema, compile(schema));
}
