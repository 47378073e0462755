/** A cache that holds the entries that were used last. */
export class LruCache<Key, Value> {
  readonly #size: number;
  /** A Map keeps the order of insertion, so its first key is the one unused for longest. */
  readonly #entries = new Map<Key, Value>();

  constructor(size: number) {
    this.#size = size;
  }

  get(key: Key): Value | undefined {
    const value = this.#entries.get(key);
    return value === undefined ? value : this.set(key, value);
  }

  /** Keeps a value, and gives it. */
  set(key: Key, value: Value): Value {
    const entries = this.#entries;
    entries.delete(key);
    if (entries.set(key, value).size > this.#size) entries.delete(entries.keys().next().value as Key);
    return value;
  }

  clear(): void {
    this.#entries.clear();
  }
}
