import type { BuiltinFormat } from '../builtin-format.ts';
import { type Codec, codecFrom } from '../core/codec.ts';
import { Encoder } from '../core/encode/encoder.ts';
import { BARE } from '../core/encode/pins.ts';
import { CodecError } from '../core/errors/error.ts';
import { decodeTree } from '../core/format/documents.ts';
import { staysBigint } from '../core/model/numbers.ts';
import { Literal, type Node } from '../core/model/tree.ts';
import { Typed } from '../core/model/typed.ts';
import { exponentFor, type Rules } from '../core/rules.ts';
import { type Shaper, shaperOf } from '../core/shaper.ts';
import type { DocumentCodec } from './document-codec.ts';
import { hasKeyStyle } from './plan/map-forms.ts';
import { isSurelyEqual } from './plan/quick-equal.ts';
import { boxed, Identities, isTextTag, type Slot, unbox } from './plan/slots.ts';

/** Whether a value is a whole number that a double may not hold. */
const isLarge = (value: unknown): boolean =>
  (typeof value === 'bigint' || Number.isInteger(value)) && !Number.isSafeInteger(Number(value));

const isEmptyCollection = (value: unknown): boolean =>
  Array.isArray(value) ? !value.length : value instanceof Map && !value.size;

/** Encodes a bigint as the number that prints the same, where that is what its untagged digits read back as. */
class DigitEncoder extends Encoder {
  readonly #narrowed: ReadonlySet<bigint>;

  constructor(rules: Rules, narrowed: ReadonlySet<bigint>) {
    super(rules, true);
    this.#narrowed = narrowed;
  }

  override payload(value: unknown, isData?: boolean): Node {
    // An empty list or Map has no type to compare. Under `exact`, it gains or loses a pin with what stands around it.
    if (value instanceof Typed && isEmptyCollection(value.value) && isTextTag(value.tag, this.rules))
      return super.payload(value.value, isData);
    const isNumber =
      typeof value === 'bigint' &&
      (isLarge(value) ? !this.rules.unsafeAsBigint && !staysBigint(value) : this.#narrowed.has(value));
    return super.payload(isNumber ? Number(value) : value, isData);
  }
}

/** Turns the values of one edit into trees, and compares them. */
export class Trees {
  /** The rules for the trees. For a format that is not edited in place they have no native types. */
  readonly rules: Rules & { mapStyle: Rules['mapStyle'] };
  readonly identities: Identities;
  /** Whether the trees are written under a shape. */
  readonly isShaped: boolean;
  readonly #document: DocumentCodec;
  readonly #shaper: Shaper | undefined;
  readonly #format: BuiltinFormat | undefined;
  /** The small bigints that have been written without a tag, in place of large ones that had none. */
  readonly #narrowed = new Set<bigint>();
  #unshaped: Codec | undefined;

  constructor(document: DocumentCodec) {
    const isSpliced = document.format.syntax ?? document.format.editing?.openBytes;
    this.#document = document;
    this.rules = { ...document.rules, sortKeys: false, native: isSpliced && document.rules.native };
    this.identities = new Identities(this.rules);
    this.#shaper = shaperOf(this.rules);
    this.#format = isSpliced && document.format;
    this.isShaped = !!this.#shaper;
  }

  /** Writes all later trees with `mapStyle: 'keys'`, if a file's tree shows that style. */
  adoptMapStyle(tree: Node): void {
    const { rules } = this;
    if (rules.mapStyle === 'keys') return;
    const node = this.#shaper ? (this.#shaper.read(tree, rules, this.#format) as Node) : tree;
    if (hasKeyStyle({ node }, rules)) rules.mapStyle = 'keys';
  }

  /** A value's tree, which shares nothing with the value. */
  of(value: unknown): Node {
    const tree = this.#tagged(value);
    return this.#shaper ? this.#shaper.write(tree, this.rules, this.#format) : tree;
  }

  /** The value of a tree. */
  read(tree: Node): unknown {
    return this.#shaper
      ? this.#shaper.decode(tree, this.rules, this.#format)
      : decodeTree(tree, this.rules, { copies: true });
  }

  #tagged(value: unknown): Node {
    return new Encoder(this.rules, true).root(value);
  }

  equal(a: Node, b: Node): boolean {
    return this.identities.of(a) === this.identities.of(b);
  }

  /** Whether two values are equal. */
  same(a: unknown, b: unknown): boolean {
    if (isSurelyEqual(a, b, this.rules)) return true;
    // Which of two occurrences is the reference depends on the order of the keys.
    const rules: Rules = { ...this.rules, sortKeys: this.rules.references, mapStyle: 'pairs' };
    const treeOf = (value: unknown): Node => new DigitEncoder(rules, this.#narrowed).root(value);
    return this.equal(treeOf(a), treeOf(b));
  }

  /** Spells a single value with another tag, or with none, if it would read back the same. `old` is what it replaces. */
  retag(slot: Slot, tag: string | undefined, old?: Node): Slot | undefined {
    const { rules } = this;
    this.#unshaped ??= codecFrom(this.#document.format, { ...this.#document.rules, shape: undefined });
    const codec = this.#unshaped;
    if (tag === undefined && !/^(?:int|\*big\.Int|float64)$/.test(slot.tag as string)) return undefined;
    try {
      const value = decodeTree(boxed(slot, rules), { ...rules, exact: true });
      // The caller's own pin wins.
      if (value instanceof Typed) return undefined;
      // A large integer that had no tag gets none, even though its new digits may read back as a number.
      const wasBare = tag === undefined && isLarge(old instanceof Literal ? old.value : old);
      if (wasBare && typeof value === 'bigint' && !isLarge(value)) {
        this.#narrowed.add(value);
        return { node: Number(value) };
      }
      if (
        wasBare &&
        isLarge(value) &&
        !exponentFor(value, rules) &&
        rules.native?.literal?.(String(value), Number(value))
      ) {
        return { node: new Literal(String(value), value as bigint) };
      }
      if (wasBare && typeof value === 'bigint' && rules.native?.number?.(value)) return { node: value };
      const pinned = { value: new Typed(tag ?? BARE, value) };
      if (!this.equal(this.#tagged(codec.decode(codec.encode(pinned))), this.#tagged({ value }))) return undefined;
      const [[wire, node]] = Object.entries(this.#tagged(pinned) as object) as [[string, Node]];
      return unbox({ tag: rules.keys.split(wire).tag, node }, rules);
    } catch (error) {
      if (error instanceof CodecError) return undefined;
      throw error;
    }
  }
}
