import { LruCache } from '../cache/lru.ts';

/** How many entries a cache holds unless the user says otherwise. */
export const DEFAULT_SIZE = 1000;

/** Whether a value can be the option `cacheSize`. */
export const isCacheSize = (value: number): boolean => Number.isInteger(value) && value >= 1;

/** Keeps the most recently used results. Callers who ask for one key at once share one load; no failure is kept. */
export class Cache<Key, Value> {
  readonly #results: LruCache<Key, Value>;
  /** Loads in progress are kept apart, so that a full cache cannot push out a load and have it started twice. */
  readonly #loading = new Map<Key, Promise<Value>>();

  constructor(size = DEFAULT_SIZE) {
    this.#results = new LruCache(size);
  }

  get(key: Key, load: () => Promise<Value>): Promise<Value> {
    const result = this.#results.get(key);
    if (result !== undefined) return Promise.resolve(result);
    const known = this.#loading.get(key);
    if (known) return known;
    const settle = (): boolean => this.#loading.get(key) === loading && this.#loading.delete(key);
    const loading: Promise<Value> = load().then(
      (value) => (settle() ? this.#results.set(key, value) : value),
      (error) => {
        settle();
        throw error;
      },
    );
    this.#loading.set(key, loading);
    return loading;
  }

  /** Forgets every result, also those still to come. */
  clear(): void {
    this.#results.clear();
    this.#loading.clear();
  }
}
