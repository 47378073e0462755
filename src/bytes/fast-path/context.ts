import type { Conversion } from '../../core/adapters/adapter.ts';
import { Shortcuts } from '../../core/format/fast-path.ts';
import { DEFAULT_LIMITS } from '../../core/limits/limits.ts';
import type { Key } from '../../core/model/keys.ts';
import { isOrdinaryKey } from '../../core/model/objects.ts';
import type { Rules } from '../../core/rules.ts';
import type { Dialect, Times } from '../dialect.ts';
import type { Heads } from '../items/heads.ts';
import { ItemWriter } from '../items/item-writer.ts';

/** A prediction of the key at one position in a map: the last two keys that were there. */
export interface Guess {
  key: CachedKey | undefined;
  other: CachedKey | undefined;
}

const noGuess = (): Guess => ({ key: undefined, other: undefined });

/** Makes a key the first guess, if it is cached. */
export function expectNext(guess: Guess, key: CachedKey): CachedKey {
  if (key.size) {
    guess.other = guess.key;
    guess.key = key;
  }
  return key;
}

/** How many values `CachedKey.hash` has. */
export const HASHES = 1024;

/** Looks at four characters only, since a clash costs no more than one look-up. */
function hashOf(name: string): number {
  const { length } = name;
  if (length < 2) return length && name.charCodeAt(0) % HASHES;
  const ends = name.charCodeAt(0) * 31 + name.charCodeAt(length - 1) * 131 + name.charCodeAt(length - 2) * 7;
  return (ends + name.charCodeAt(length >> 1) * 17 + length * 59) % HASHES;
}

/** A key as the core reads it, with its bytes, and with guesses at the keys that follow it. */
export interface CachedKey extends Key {
  /** The adapter for its tag, or for that of its box. */
  readonly adapter: Conversion | undefined;
  /** Whether the name starts with a digit, so that a plain object may put it before others. */
  readonly mayBeIndex: boolean;
  /** Whether plain assignment sets it. */
  readonly isOrdinary: boolean;
  /** A hash of the name, the same for `a` and `a|int`. It spares most look-ups for a duplicate key. */
  readonly hash: number;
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
  #first = noGuess();
  /** The guesses that all keys outside the cache share. They are mostly names in one large map of like records. */
  #afterRare = noGuess();
  #insideRare = noGuess();
  /** The core's key cache counts how often it was emptied. Older guesses would keep the old keys alive. */
  #generation = 0;

  constructor(heads: Heads, rules: Rules) {
    this.#heads = heads;
    this.#rules = rules;
  }

  /** The guess at a document's first key. */
  start(): Guess {
    return this.#first;
  }

  /** Finds a key by its wire text. */
  get(wire: string): CachedKey {
    const { keys } = this.#rules;
    const key = keys.split(wire);
    if (this.#generation !== keys.generation) {
      [this.#first, this.#afterRare, this.#insideRare] = [noGuess(), noGuess(), noGuess()];
      this.#generation = keys.generation;
    }
    key.written ??= this.#make(key);
    return key.written as CachedKey;
  }

  #make({ wire, name, tag, box, adapter, isCached }: Key): CachedKey {
    const words: number[] = [];
    const first = name.charCodeAt(0);
    return {
      wire,
      name,
      tag,
      box,
      adapter: box === undefined ? adapter : this.#rules.registry.byTag.get(box),
      isCached,
      mayBeIndex: first >= 0x30 && first <= 0x39,
      isOrdinary: isOrdinaryKey(name),
      hash: hashOf(name),
      words,
      size: isCached ? this.#toWords(wire, words) : 0,
      next: isCached ? noGuess() : this.#afterRare,
      inner: isCached ? noGuess() : this.#insideRare,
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
