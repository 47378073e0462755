import { formatFloat } from '../../../adapters/float.ts';
import { integerTag } from '../../../adapters/integer.ts';
import { bigintToBytes, narrow } from '../../bytes/io/bigint.ts';
import { Kind } from '../../bytes/items/heads.ts';
import { KeySet } from '../../bytes/tree/key-set.ts';
import { TreeWriter } from '../../bytes/tree/tree-writer.ts';
import { fail } from '../../core/errors/error.ts';
import { checkDigits } from '../../core/limits/limits.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import type { Box, Node } from '../../core/model/tree.ts';
import { NATIVE_TAGS } from './native.ts';
import { KnownTag, NUMBER_REFUND, simpleNumber, tagNumber, UNDEFINED } from './tags.ts';

/** Whether an integer fits into a head, as the argument of major type 0 or 1. */
const fitsHead = (value: bigint): boolean => BigInt.asIntN(65, value) === value;

/** Writes CBOR's tags and simple values. Inside a tag, it turns the boxes that `CborReader` made back into items. */
export class CborWriter extends TreeWriter {
  /** Whether the writer is inside a tag, whose content is for other programs too. */
  #inTag = false;
  /** Whether one of those tags has no adapter, so that the reader will interpret nothing in it. */
  #inUnknownTag = false;

  protected special({ tag, payload }: Box): void {
    const { output, rules } = this;
    const number = tagNumber(tag);
    if (number === undefined) {
      if (tag === 'decimal.Decimal' || tag === '*big.Rat') rules.budget.spend(-NUMBER_REFUND);
      if (Object.hasOwn(NATIVE_TAGS, tag)) this.#native(tag, payload);
      else this.#simple(simpleNumber(tag) ?? UNDEFINED);
      return;
    }
    const isAdapted = rules.registry.byTag.has(tag);
    // The reader interprets this number: `cbor.Tag[1]`, for one, would come back as a time. So it stays in a box.
    if (!this.#inUnknownTag && !isAdapted && `${number}` in KnownTag) {
      super.map(rules.keys.box(tag, payload));
      return;
    }
    if (typeof number === 'bigint') output.wideHead(Kind.Tag, number);
    else output.head(Kind.Tag, number);
    const outer = [this.#inTag, this.#inUnknownTag] as const;
    this.#inTag = true;
    this.#inUnknownTag ||= !isAdapted;
    this.node(payload);
    [this.#inTag, this.#inUnknownTag] = outer;
  }

  protected override bigint(value: bigint): void {
    if (this.#inUnknownTag) {
      const box = JSON.stringify(this.rules.keys.box(integerTag(value), 'its digits'));
      fail('invalid-value', ['A bigint in an unknown CBOR tag would not come back as one', `use a number, or ${box}`]);
    }
    // A small bigint is written as a bignum, since a plain integer would read back as a number.
    if (fitsHead(value) && !Number.isSafeInteger(Number(value))) super.bigint(value);
    else {
      // Printing millions of digits takes seconds, so they are first counted in hexadecimal.
      checkDigits(value.toString(16).replace(/[a-f]/g, '0'), this.rules.limits);
      checkDigits(String(value), this.rules.limits);
      this.output.head(Kind.Tag, value < 0n ? KnownTag.NegativeBignum : KnownTag.Bignum);
      this.node(bigintToBytes(value < 0n ? -1n - value : value));
    }
  }

  protected override map(map: Record<string, Node>): void {
    const key = this.#inTag ? this.rules.keys.boxKey(map) : undefined;
    if (!key || !this.#unbox(key.box as string, map[key.wire] as Node)) super.map(map);
  }

  /** Writes what `toNative` has given. */
  #native(tag: string, payload: Node): void {
    const pairs = tag === 'js.Map' ? (payload as Node[][]) : undefined;
    // A map with a key that is no string needs no tag to read as a `Map`.
    if (!pairs?.some(([key]) => typeof key !== 'string')) this.output.head(Kind.Tag, NATIVE_TAGS[tag]?.[0]);
    if (pairs) this.pairs(pairs);
    else if (typeof payload !== 'string' || tag === 'time.Time') this.node(payload);
    else {
      const [whole = '', rest] = payload.split(/[./]/);
      const parts = tag === '*big.Rat' ? [whole, rest ?? 1] : [-(rest?.length ?? 0), whole + (rest ?? '')];
      this.node(parts.map((part) => narrow(BigInt(part))));
    }
  }

  #simple(number: number): void {
    if (number < 24) this.output.uint8(0xe0 + number);
    else this.output.head(Kind.Simple, number);
  }

  /** Writes the item from which the reader would make this same box. It returns `false` if there is none. */
  #unbox(tag: string, payload: Node): boolean {
    if (tag === 'js.Map') return this.#pairs(payload);
    if (typeof payload !== 'string') return false;
    if (tag === 'js.Undefined' && !payload) this.#simple(UNDEFINED);
    else if (tag === 'float64') {
      const value = Number(payload.replace('Inf', 'Infinity'));
      const isBoxed = !Number.isFinite(value) || isWholeNumber(value);
      if (!isBoxed || formatFloat(value) !== payload) return false;
      this.output.float(value);
    } else {
      const value = /^-?[1-9]\d{15,19}$/.test(payload) ? BigInt(payload) : 0n;
      if (Number.isSafeInteger(Number(value)) || !fitsHead(value) || tag !== integerTag(value)) return false;
      this.output.bigint(value);
    }
    return true;
  }

  #pairs(pairs: Node): boolean {
    const { output } = this;
    const isPair = (pair: Node): pair is [Node, Node] => Array.isArray(pair) && pair.length === 2;
    if (!Array.isArray(pairs) || !pairs.every(isPair) || pairs.every(([key]) => typeof key === 'string')) return false;
    const keys = new KeySet();
    output.head(Kind.Map, pairs.length);
    pairs.forEach(([key, value], index) => {
      const start = output.position;
      this.child(index, key);
      if (!keys.add(key, () => output.bytes.subarray(start, output.position))) {
        fail('duplicate-key', ['Two keys of a Map inside a CBOR tag are equal', 'remove one']);
      }
      this.child(index, value);
    });
    return true;
  }
}
