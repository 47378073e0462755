import { formatFloat } from '../../../adapters/float.ts';
import { integerTag } from '../../../adapters/integer.ts';
import { bigintFromBytes } from '../../bytes/io/bigint.ts';
import { type Head, Kind, kindOfHead, widthOf } from '../../bytes/items/heads.ts';
import { timestamp } from '../../bytes/native/scalars.ts';
import { TreeReader } from '../../bytes/tree/tree-reader.ts';
import { limitError } from '../../core/limits/limits.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import { KnownTag, NUMBER_REFUND, UNDEFINED } from './tags.ts';

/** Reads CBOR's tags and simple values. Those with no meaning here are kept under `cbor.Tag` and `cbor.Simple`. */
export class CborReader extends TreeReader {
  /**
   * Whether the reader is inside an unknown tag. That content must go back as it came, through any format, so no tag
   * in it is interpreted, and the numbers that JSON would confuse are boxed.
   */
  #inUnknownTag = false;

  override node(): Node {
    if (!this.#inUnknownTag) return super.node();
    const isFloat = this.input.peek() === Kind.Float;
    const node = super.node();
    if (typeof node === 'bigint') return new Box(integerTag(node), String(node));
    const looksWhole = isFloat && isWholeNumber(node);
    return looksWhole ? new Box('float64', formatFloat(node as number)) : node;
  }

  protected override special(head: Head, start: number): Node {
    const { input } = this;
    const number = input.unsigned(head);
    if (kindOfHead(head) === Kind.Simple) {
      if (widthOf(head) && number < 32) input.fail('syntax', 'A simple value below 32 must take one byte', start);
      return number === UNDEFINED ? new Box('js.Undefined', '') : new Box(`cbor.Simple[${number}]`, null);
    }

    const tag = `cbor.Tag[${number}]`;
    const wasInUnknownTag = this.#inUnknownTag;
    const isAdapted = this.rules.registry.byTag.has(tag);
    this.descend(start);
    this.#inUnknownTag ||= !isAdapted && !(`${number}` in KnownTag);
    const node = this.#inUnknownTag || isAdapted ? new Box(tag, this.node()) : this.#known(number as KnownTag, start);
    this.#inUnknownTag = wasInUnknownTag;
    this.depth--;
    return node;
  }

  #known(tag: KnownTag, start: number): Node {
    const { input } = this;
    const refuse = (content: string): never => input.fail('invalid-payload', `Tag ${tag} must hold ${content}`, start);
    const kind = input.peek();
    const contentStart = input.position;
    if (tag === KnownTag.Map) return kind === Kind.Map ? this.map(input.head(), contentStart, true) : refuse('a map');

    const content = this.node();
    if (tag === KnownTag.DecimalFraction || tag === KnownTag.Rational) this.rules.budget.spend(-NUMBER_REFUND);
    switch (tag) {
      case KnownTag.DateTime:
        return typeof content === 'string' ? new Box('time.Time', content) : refuse('text');
      case KnownTag.EpochTime:
        return typeof content === 'number' || typeof content === 'bigint'
          ? epochTime(Number(content), start)
          : refuse('a number');
      case KnownTag.Bignum:
      case KnownTag.NegativeBignum:
        return content instanceof Uint8Array ? this.#bignum(content, tag, start) : refuse('bytes');
      case KnownTag.DecimalFraction: {
        const [exponent, mantissa] = integerPair(content) ?? refuse('an exponent and a mantissa, both integers');
        return new Box('decimal.Decimal', `${mantissa}e${exponent}`);
      }
      case KnownTag.Rational: {
        const [top, bottom] = integerPair(content) ?? refuse('a numerator and a denominator, both integers');
        return bottom > 0 ? new Box('*big.Rat', `${top}/${bottom}`) : refuse('a denominator above zero');
      }
      case KnownTag.Uint8Array:
        return content instanceof Uint8Array ? content : refuse('bytes');
      case KnownTag.Set:
        return Array.isArray(content) ? new Box('js.Set', content) : refuse('a list');
      case KnownTag.SelfDescribed:
        return content;
    }
  }

  #bignum(bytes: Uint8Array, tag: KnownTag, offset: number): bigint {
    const { limits } = this.rules;
    const significant = bytes.subarray(bytes.findIndex((byte) => byte > 0));
    // Each byte after the first adds more than 2.4 digits, and none adds 2.5. Only near the limit must they be counted.
    if ((significant.length - 1) * 2.4 <= limits.maxDigits) {
      const size = bigintFromBytes(significant);
      const value = tag === KnownTag.Bignum ? size : -1n - size;
      if (significant.length * 2.5 + 1 <= limits.maxDigits) return value;
      if (String(value).replace('-', '').length <= limits.maxDigits) return value;
    }
    throw limitError('The number', 'maxDigits', limits, { offset });
  }
}

function integerPair(node: Node): [number | bigint, number | bigint] | undefined {
  const isInteger = (item: Node): boolean => typeof item === 'bigint' || Number.isSafeInteger(item);
  return Array.isArray(node) && node.length === 2 && node.every(isInteger) ? (node as [number, number]) : undefined;
}

/** A float's fraction is read from its shortest digits: `1.1` means 100 ms, though the float is a little more. */
function epochTime(seconds: number, offset: number): Box {
  if (Number.isNaN(seconds)) return new Box('time.Time', 'Invalid Date');
  const size = Math.abs(seconds);
  const fraction = size < 1 ? size : Number(`0.${String(size).split('.')[1] ?? 0}`);
  const nanoseconds = Math.round(fraction * 1e9);
  const whole = Math.floor(size);
  return seconds < 0 ? timestamp(-whole - 1, 1e9 - nanoseconds, offset) : timestamp(whole, nanoseconds, offset);
}
