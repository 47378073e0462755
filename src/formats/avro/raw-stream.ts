import type { Splitter } from '../../core/format/format.ts';
import { type Limits, maxNesting } from '../../core/limits/limits.ts';
import { isZeroWidth, type Type } from './schema/types.ts';
import { allowance } from './wire/limiter.ts';

/** A record or a collection that has begun. */
interface Open {
  readonly type: Type;
  /** For a record, the index of the next field. For a collection, the items left in its block, with a map's keys. */
  position: number;
}

const STRING: Type = { kind: 'string', attributes: {} };
const LONG: Type = { kind: 'long', attributes: {} };

/**
 * Finds where each bare datum ends, in chunks that are cut anywhere. It ends a datum at the first byte that cannot be
 * right, so that the reader says what is wrong.
 */
export class DatumSplitter implements Splitter {
  readonly #root: Type;
  readonly #limits: Limits;
  readonly #open: Open[] = [];
  /** The type whose varint is being read. For a collection, that is the count of a block. */
  #awaited: Type | undefined;
  #varint = 0;
  #scale = 1;
  #skip = 0;
  /** How many more records the datum may open. Each byte read adds four, as in `Limiter`. */
  #credit = 0;
  #hasBegun = false;

  /** The values of `root` must take bytes. */
  constructor(root: Type, limits: Limits) {
    this.#root = root;
    this.#limits = limits;
  }

  scan(chunk: Uint8Array, start: number): number {
    let at = start;
    let isSound = true;
    if (!this.#hasBegun) {
      this.#hasBegun = true;
      this.#credit = allowance(this.#limits);
      this.#begin(this.#root);
    }
    while (isSound) {
      const skipped = Math.min(this.#skip, chunk.length - at);
      at += skipped;
      this.#skip -= skipped;
      this.#credit += skipped * 4;
      if (this.#skip || (this.#awaited && at === chunk.length)) return -1;
      if (this.#awaited) isSound = this.#take(chunk[at++] as number, this.#awaited);
      else if (this.#open.length) isSound = this.#advance(this.#open.at(-1) as Open);
      else break;
    }
    this.#open.length = 0;
    this.#awaited = undefined;
    this.#hasBegun = false;
    // The stream would skip an empty datum, so a bad one takes at least a byte and reaches the reader.
    return Math.max(at, start + 1);
  }

  #begin(type: Type): boolean {
    if (isZeroWidth(type)) return true;
    if (type.kind === 'record' || 'items' in type) {
      const depth = this.#open.push({ type, position: 0 });
      return depth <= maxNesting(this.#limits) * 3 && (type.kind !== 'record' || --this.#credit >= 0);
    }
    if (type.kind === 'fixed') this.#skip = type.size;
    else if (type.kind === 'float' || type.kind === 'double') this.#skip = type.kind === 'float' ? 4 : 8;
    else if (type.kind === 'boolean') this.#skip = 1;
    else this.#awaited = type;
    return true;
  }

  #advance(open: Open): boolean {
    const { type } = open;
    if (type.kind === 'record') {
      const field = type.fields[open.position++];
      if (!field) this.#open.pop();
      else if (field.type.kind !== 'record' && isZeroWidth(field.type)) return --this.#credit >= 0;
      return !field || this.#begin(field.type);
    }
    if (open.position && 'items' in type)
      return this.#begin(--open.position % 2 && type.kind === 'map' ? STRING : type.items);
    this.#awaited = type;
    return true;
  }

  #take(byte: number, type: Type): boolean {
    this.#credit += 4;
    this.#varint += (byte & 0x7f) * this.#scale;
    this.#scale *= 0x80;
    if (byte > 0x7f && this.#scale < 2 ** 70) return true;
    const size = Math.ceil(this.#varint / 2);
    const isNegative = this.#varint % 2 === 1;
    this.#awaited = undefined;
    this.#varint = 0;
    this.#scale = 1;
    if (byte > 0x7f) return false;
    if (type.kind === 'union')
      return !isNegative && size < type.branches.length && this.#begin(type.branches[size] as Type);
    if (type.kind === 'string' || type.kind === 'bytes') {
      if (!isNegative) this.#skip = size;
      return !isNegative;
    }
    if (!('items' in type)) return true;
    const open = this.#open.at(-1) as Open;
    if (!size) this.#open.pop();
    else if (type.kind === 'map') open.position = size * 2;
    else if (!isZeroWidth(type.items)) open.position = size;
    // A negative count is followed by the block's size.
    return !isNegative || this.#begin(LONG);
  }
}
