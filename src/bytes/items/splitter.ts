import type { Splitter } from '../../core/format/format.ts';
import { type Limits, limitError, maxNesting } from '../../core/limits/limits.ts';
import { type Head, type Heads, INDEFINITE, Kind, kindOfHead, shortArgument, widthOf } from './heads.ts';

/**
 * Finds where each MessagePack or CBOR item ends, by counting. It refuses a length or a depth past the limits as soon
 * as it is declared. A byte that cannot stand where it does ends the record, so that decoding says what is wrong.
 */
export class ItemSplitter implements Splitter {
  readonly #byByte: Int32Array;
  readonly #limits: Limits;
  /** How many items the innermost open list or map still needs. With an indefinite length it is infinite. */
  #pending = 1;
  /** The same count for each list or map around that one. */
  readonly #outer: number[] = [];
  /** For a chunk that ended inside a head: that head, its argument so far, and the number of bytes missing. */
  #head: Head = 0;
  #argument = 0;
  #argumentLeft = 0;
  /** The bytes of a string or an extension that are still to come. */
  #contentLeft = 0;
  /** The record's bytes in earlier chunks. */
  #size = 0;

  constructor(heads: Heads, limits: Limits) {
    this.#byByte = heads.byByte;
    this.#limits = limits;
  }

  scan(chunk: Uint8Array, start: number): number {
    const outer = this.#outer;
    let pending = this.#pending;
    let head = this.#head;
    let argument = this.#argument;
    let argumentLeft = this.#argumentLeft;
    let at = start + this.#contentLeft;

    while (at <= chunk.length) {
      if (argumentLeft === 0) {
        while (pending === 0 && outer.length) pending = outer.pop() as number;
        if (pending === 0) return this.#end(at);
        if (at === chunk.length) break;
        head = this.#byByte[chunk[at++] as number] as Head;
        argument = shortArgument(head);
        argumentLeft = widthOf(head);
      }
      for (; argumentLeft && at < chunk.length; argumentLeft--) argument = argument * 256 + (chunk[at++] as number);
      if (argumentLeft) break;

      const kind = kindOfHead(head);
      if (kind === Kind.Reserved || (kind === Kind.Break && pending !== Infinity)) return this.#end(at);
      pending = kind === Kind.Break ? 0 : pending - 1;
      if (kind < Kind.Text || kind > Kind.Tag) continue;

      const units = kind === Kind.Tag ? 1 : kind === Kind.Map ? argument * 2 : argument;
      const size = this.#size + at - start;
      const limits = this.#limits;
      if (size + units > limits.maxBytes) {
        throw limitError('The declared length', 'maxBytes', limits, { offset: size - widthOf(head) - 1 });
      }
      if (kind === Kind.Extension) at += units + 1;
      else if (kind <= Kind.Bytes && argument !== INDEFINITE) at += units;
      else if (outer.push(pending) <= maxNesting(limits)) pending = argument === INDEFINITE ? Infinity : units;
      else throw limitError('Nesting', 'maxDepth', limits, { offset: size - widthOf(head) - 1 });
    }

    this.#pending = pending;
    this.#head = head;
    this.#argument = argument;
    this.#argumentLeft = argumentLeft;
    this.#contentLeft = at - chunk.length;
    this.#size += chunk.length - start;
    return -1;
  }

  #end(at: number): number {
    if (this.#outer.length) this.#outer.length = 0;
    this.#pending = 1;
    this.#argumentLeft = this.#contentLeft = this.#size = 0;
    return at;
  }
}
