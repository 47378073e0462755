import type { Conversion } from '../../core/adapters/adapter.ts';
import { Shortcuts } from '../../core/format/fast-path.ts';
import { DEFAULT_LIMITS } from '../../core/limits/limits.ts';
import { CACHED_KEY_LENGTH, type Key } from '../../core/model/keys.ts';
import { isOrdinaryKey } from '../../core/model/objects.ts';
import type { Rules } from '../../core/rules.ts';
import type { Dialect, Times } from '../dialect.ts';
import type { Heads } from '../items/heads.ts';
import { ItemWriter } from '../items/item-writer.ts';

/** A prediction of the key at one position in a map: the key that was there last time. */
export interface Guess {
  key: CachedKey | undefined;
}

/** A key as the core reads it, with its bytes, and with guesses at the keys that follow it. */
export interface CachedKey extends Key {
  /** The adapter for its tag, or for that of its box. */
  readonly adapter: Conversion | undefined;
  /** Whether the name starts with a digit, so that a plain object may put it before others. */
  readonly mayBeIndex: boolean;
  /** Whether plain assignment sets it. */
  readonly isOrdinary: boolean;
  /** One bit of a Bloom filter, the same for `a` and `a|int`. It spares most look-ups for a duplicate key. */
  readonly bit: number;
  /** Its head and text as they are written, four bytes to a little-endian word. */
  readonly words: readonly number[];
  /** The number of bytes in `words`. It is 0 for a key that is not cached, which is never used as a guess. */
  readonly size: number;
  /** The key after it in a map. */
  readonly next: Guess;
  /** The first key of a map under it. */
  readonly inner: Guess;
}

/** Guesses at one codec's keys. Maps repeat their keys in order, so most are found by a guess and one comparison. */
class KeyGuesses {
  readonly #heads: Heads;
  readonly #rules: Rules;
  readonly #first: Guess = { key: undefined };
  /** The core's key cache counts how often it was emptied. The guesses hold only for this count. */
  #generation = 0;
  #names = 0;

  constructor(heads: Heads, rules: Rules) {
    this.#heads = heads;
    this.#rules = rules;
  }

  /** Starts a document, and gives the guess at its first key. */
  start(): Guess {
    const { generation } = this.#rules.keys;
    if (this.#generation !== generation) this.#first.key = undefined;
    this.#generation = generation;
    return this.#first;
  }

  /** Finds a key by its wire text. If the core's key cache overflows, the rest of the document is not cached. */
  get(wire: string): CachedKey {
    const { keys } = this.#rules;
    if (this.#generation !== keys.generation || wire.length > CACHED_KEY_LENGTH) {
      return this.#make(wire.includes(keys.separator) ? keys.split(wire) : ({ wire, name: wire } as Key), false);
    }
    const key = keys.split(wire);
    if (this.#generation !== keys.generation) return this.#make(key, false);
    key.written ??= this.#make(key, true);
    return key.written as CachedKey;
  }

  #make({ wire, name, tag, box }: Key, isKept: boolean): CachedKey {
    const words: number[] = [];
    return {
      wire,
      name,
      tag,
      box,
      adapter: this.#rules.registry.byTag.get((box ?? tag) as string),
      mayBeIndex: name >= '0' && name < ':',
      isOrdinary: isOrdinaryKey(name),
      bit: !isKept ? -1 : tag === undefined ? 1 << (this.#names++ & 31) : this.get(name).bit,
      words,
      size: isKept ? this.#toWords(wire, words) : 0,
      next: { key: undefined },
      inner: { key: undefined },
    };
  }

  /** Fills in a key's words, and gives its size. */
  #toWords(wire: string, words: number[]): number {
    const output = new ItemWriter(this.#heads, DEFAULT_LIMITS);
    output.text(wire);
    for (let at = 0; at < output.position; at += 4) words.push(output.view.getInt32(at, true));
    return output.finish().length;
  }
}

/** What the direct encoder and decoder of one binary codec share. */
export class Context extends Shortcuts {
  readonly dialect: Dialect;
  readonly keys: KeyGuesses;
  /** Set only for data without tags, as under a shape. A `Date` then takes the format's own time type. */
  readonly times: Times | undefined;

  constructor(dialect: Dialect, rules: Rules, times?: Times) {
    super(rules);
    this.times = times;
    this.dialect = dialect;
    this.keys = new KeyGuesses(dialect.heads, rules);
  }
}
