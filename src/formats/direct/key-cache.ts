import type { Conversion } from '../../core/adapter.ts';
import type { Key } from '../../core/keys.ts';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import type { Rules } from '../../core/rules.ts';
import type { Heads } from '../bytes/heads.ts';
import { ItemWriter } from '../bytes/item-writer.ts';

const MOST_KEYS = 2048;
const LONGEST_KEY = 128;

/** A place where a key comes, with the one that came there last. */
export interface Guess {
  key: CachedKey | undefined;
}

/** A key as the core reads it, with its bytes, and with guesses at the keys that follow it. */
export interface CachedKey extends Key {
  /** The adapter for its tag, or for that of its box. */
  readonly adapter: Conversion | undefined;
  /** Whether the name starts with a digit, so that a plain object may put it before others. */
  readonly mayMove: boolean;
  /** Keys of one name share a bit, so a map that has not had the bit has not had the name. */
  readonly bit: number;
  /** Its head and text as they are written, four bytes to a little-endian word. */
  readonly words: readonly number[];
  /** How many bytes those are. A key that the cache does not hold has none, and is never guessed at. */
  readonly size: number;
  /** The key after it in a map. */
  readonly next: Guess;
  /** The first key of a map under it. */
  readonly inner: Guess;
}

/** One codec's keys. Maps repeat their keys in the same order, so most are found by a guess and one comparison. */
export class KeyCache {
  readonly #heads: Heads;
  readonly #rules: Rules;
  readonly #byWire = new Map<string, CachedKey>();
  readonly #first: Guess = { key: undefined };

  constructor(heads: Heads, rules: Rules) {
    this.#heads = heads;
    this.#rules = rules;
  }

  /** Starts a document, and gives the guess at its first key. Only here is a full cache emptied. */
  start(): Guess {
    if (this.#byWire.size >= MOST_KEYS) {
      this.#byWire.clear();
      this.#first.key = undefined;
    }
    return this.#first;
  }

  /** Finds a key by its text on the wire. */
  get(wire: string): CachedKey {
    return this.#byWire.get(wire) ?? this.#add(wire);
  }

  #add(wire: string): CachedKey {
    const { keys, registry } = this.#rules;
    const { name, tag, box } = wire.includes(keys.separator) ? keys.split(wire) : ({ name: wire } as Key);
    const isKept = this.#byWire.size < MOST_KEYS && wire.length <= LONGEST_KEY;
    const words: number[] = [];
    const key = {
      wire,
      name,
      tag,
      box,
      adapter: registry.byTag.get((box ?? tag) as string),
      mayMove: name >= '0' && name < ':',
      bit: !isKept ? -1 : tag === undefined ? 1 << this.#byWire.size : this.get(name).bit,
      words,
      size: isKept ? this.#spell(wire, words) : 0,
      next: { key: undefined },
      inner: { key: undefined },
    };
    if (isKept) this.#byWire.set(wire, key);
    return key;
  }

  /** Fills in a key's words, and gives its size. */
  #spell(wire: string, words: number[]): number {
    const output = new ItemWriter(this.#heads, DEFAULT_LIMITS);
    output.text(wire);
    for (let at = 0; at < output.position; at += 4) words.push(output.view.getInt32(at, true));
    return output.finish().length;
  }
}
