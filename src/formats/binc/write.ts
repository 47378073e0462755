import { parseFloat64 } from '../../../adapters/float.ts';
import { bigintToBytes } from '../../bytes/io/bigint.ts';
import { ByteWriter } from '../../bytes/io/writer.ts';
import { keepsNumberTypes } from '../../bytes/native/scalars.ts';
import { Trail, withPath } from '../../bytes/tree/trail.ts';
import { CONTAINER, INSTANCE } from '../../core/limits/budget.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { utf8Length } from '../../core/text/text.ts';
import { extensionType, FloatBits, Special, SymbolBits, symbolCost, Type, writeInteger } from './descriptors.ts';
import { writeTimestamp } from './timestamp.ts';

const MOST_SYMBOLS = 2 ** 16 - 1;

/** The low bits that give the width of a length: 1, 2 or 4 bytes. */
const widthBits = (length: number): number => (length < 2 ** 8 ? 0 : length < 2 ** 16 ? 1 : 2);

/** Writes the tagged tree as one Binc value, each part in its shortest form. */
export class BincWriter {
  readonly #output: ByteWriter;
  readonly #rules: Rules;
  readonly #trail = new Trail();
  /** The ids of the keys so far, if keys are written as symbols. */
  readonly #symbols: Map<string, number> | undefined;

  constructor(rules: Rules, usesSymbols: boolean) {
    this.#output = new ByteWriter(rules.limits);
    this.#rules = rules;
    this.#symbols = usesSymbols ? new Map() : undefined;
  }

  root(tree: Node): Uint8Array<ArrayBuffer> {
    withPath(this.#trail.steps, this.#rules, () => this.#node(tree));
    return this.#output.finish();
  }

  #node(node: Node): void {
    if (typeof node === 'string') this.#string(node);
    else if (typeof node === 'number') isWholeNumber(node) ? this.#integer(node) : this.#float(node);
    else if (typeof node === 'boolean') this.#head(Type.Special, node ? Special.True : Special.False);
    else if (node === null) this.#head(Type.Special, Special.Null);
    else if (typeof node === 'bigint') {
      const bytes = bigintToBytes(node < 0n ? -node : node);
      this.#head(node < 0n ? Type.Negative : Type.Positive, bytes.length - 1);
      this.#output.raw(bytes);
    } else if (Array.isArray(node)) {
      this.#sized(Type.Array, node.length, CONTAINER);
      for (let index = 0; index < node.length; index++) {
        this.#trail.enter(index);
        this.#node(node[index] as Node);
        this.#trail.leave();
      }
    } else if (ArrayBuffer.isView(node)) {
      this.#sized(Type.Bytes, node.length, INSTANCE);
      this.#output.raw(node);
    } else if (node instanceof Box) this.#box(node);
    else this.#map(Object.entries(node));
  }

  /** Writes what `native` or `makeToNative` has accepted. */
  #box({ tag, payload }: Box): void {
    const isFloat = tag === 'float64' || tag === 'float32';
    this.#rules.budget.spend(!isFloat ? INSTANCE : keepsNumberTypes(this.#rules) ? CONTAINER * 2 : 0);
    if (isFloat) this.#float(parseFloat64(String(payload)), tag === 'float32');
    else if (tag === 'time.Time') writeTimestamp(this.#output, payload as string);
    else if (tag === 'js.Map') this.#map(payload as [Node, Node][]);
    else {
      this.#sized(Type.Extension, (payload as Uint8Array).length);
      this.#output.uint8(extensionType(tag) as number);
      this.#output.raw(payload as Uint8Array);
    }
  }

  #map(pairs: [Node, Node][]): void {
    this.#sized(Type.Map, pairs.length, CONTAINER);
    pairs.forEach(([key, value], index) => {
      this.#trail.enter(typeof key === 'string' ? key : index);
      if (typeof key !== 'string' || !this.#symbol(key)) this.#node(key);
      this.#node(value);
      this.#trail.leave();
    });
  }

  /** Writes a key as a symbol, if that is wanted and can save a byte. */
  #symbol(key: string): boolean {
    const symbols = this.#symbols;
    if (!symbols || utf8Length(key) < 2) return false;
    const known = symbols.get(key);
    if (!known && symbols.size === MOST_SYMBOLS) return false;
    const id = known ?? symbols.set(key, symbols.size + 1).size;
    const size = known ? 0 : utf8Length(key);
    this.#head(Type.Symbol, (id > 255 ? SymbolBits.WideId : 0) | (known ? 0 : SymbolBits.Defines | widthBits(size)));
    writeInteger(this.#output, id, id > 255 ? 2 : 1);
    if (known) this.#rules.budget.spend(symbolCost(key, true));
    else {
      writeInteger(this.#output, size, 1 << widthBits(size));
      this.#output.utf8(key);
    }
    return true;
  }

  #string(text: string): void {
    this.#sized(Type.String, utf8Length(text));
    this.#output.utf8(text);
  }

  #integer(value: number): void {
    if (value === 0 || value === -1) this.#head(Type.Special, value ? Special.MinusOne : Special.Zero);
    else if (value > 0 && value <= 16) this.#head(Type.SmallInteger, value - 1);
    else {
      let width = 1;
      while (Math.abs(value) >= 256 ** width) width++;
      this.#head(value < 0 ? Type.Negative : Type.Positive, width - 1);
      writeInteger(this.#output, Math.abs(value), width);
    }
  }

  /** The special values read as float64, so a float32 never takes them. */
  #float(value: number, isSingle = false): void {
    const output = this.#output;
    const special = [NaN, Infinity, -Infinity, 0].findIndex((known) => Object.is(known, value));
    if (isSingle) {
      this.#head(Type.Float, FloatBits.Binary32);
      if (Number.isNaN(value)) output.uint32(0x7fc00000);
      else output.float32(value);
    } else if (special >= 0) this.#head(Type.Special, Special.NaN + special);
    else {
      this.#head(Type.Float, FloatBits.Binary64);
      const start = output.position;
      output.float64(value);
      let count = 8;
      while (!output.bytes[start + count - 1]) count--;
      if (count > 6) return;
      output.bytes.copyWithin(start + 1, start, start + count);
      output.bytes.set([(Type.Float << 4) | FloatBits.Binary64 | FloatBits.Pruned, count], start - 1);
      output.position = start + 1 + count;
    }
  }

  #sized(type: Type, length: number, cost = 0): void {
    this.#rules.budget.spend(cost);
    this.#head(type, length < 12 ? length + 4 : widthBits(length));
    if (length >= 12) writeInteger(this.#output, length, 1 << widthBits(length));
  }

  #head(type: Type, low: number): void {
    this.#output.uint8((type << 4) | low);
  }
}
