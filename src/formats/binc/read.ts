import { narrow } from '../../bytes/io/bigint.ts';
import { ByteReader } from '../../bytes/io/reader.ts';
import { keepsNumberTypes, takesPlainNumbers, typedFloat } from '../../bytes/native/scalars.ts';
import { refuseDuplicate } from '../../bytes/tree/key-set.ts';
import { chargeContainer, Trail, withPath } from '../../bytes/tree/trail.ts';
import { CONTAINER, INSTANCE } from '../../core/limits/budget.ts';
import { type Limits, limitError } from '../../core/limits/limits.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { FloatBits, lengthWidth, readInteger, Special, SymbolBits, symbolCost, Type } from './descriptors.ts';
import { readTimestamp } from './timestamp.ts';

const SPECIALS = [null, false, true, NaN, Infinity, -Infinity, 0, 0, -1];
/** By type, what the specification has and no implementation reads. */
const UNSUPPORTED: Readonly<Record<number, string>> = {
  1: 'An integer beyond 64 bits',
  2: 'An integer beyond 64 bits',
  3: 'A float of this width',
  10: 'UTF-16 or UTF-32',
  12: 'A decimal',
};
const FLOAT = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Reads one Binc value as the tagged tree. With `keepsTypes`, a float is tagged with its width where that matters. */
export class BincReader {
  readonly #input: ByteReader;
  readonly #rules: Rules;
  readonly #symbols: Symbols;
  readonly #trail: Trail;
  #depth = 0;

  constructor(data: Uint8Array, rules: Rules, symbols: Symbols, trail = new Trail()) {
    this.#input = new ByteReader(data);
    this.#rules = rules;
    this.#symbols = symbols;
    this.#trail = trail;
  }

  root(): Node {
    const read = (): Node => this.#input.finishWith(this.#node(keepsNumberTypes(this.#rules)));
    return withPath(this.#trail.steps, this.#rules, read, this.#input);
  }

  #node(keepsTypes: boolean, isKey = false): Node {
    const input = this.#input;
    const start = input.position;
    const descriptor = input.uint8();
    const low = descriptor & 15;
    const type: Type = descriptor >> 4;
    if (type === Type.Bytes || type === Type.Timestamp || type === Type.Extension) this.#rules.budget.spend(INSTANCE);
    switch (type) {
      case Type.Special:
        if (low >= Special.NaN && low <= Special.ZeroFloat)
          return this.#typedFloat(SPECIALS[low] as number, false, keepsTypes);
        return low > Special.MinusOne ? this.#refuse(start) : (SPECIALS[low] as Node);
      case Type.SmallInteger:
        return low + 1;
      case Type.Positive:
      case Type.Negative:
        return low > 7 ? this.#refuse(start) : this.#integer(low + 1, type === Type.Negative);
      case Type.Float:
        return this.#float(low, start, keepsTypes);
      case Type.String:
        return input.utf8(this.#length(low, start));
      case Type.Symbol:
        return this.#symbol(low, start, isKey);
      case Type.Bytes:
        return input.copy(this.#length(low, start));
      case Type.Array:
        return this.#list(this.#length(low, start), start, keepsTypes);
      case Type.Map:
        return this.#map(this.#length(low, start), start, keepsTypes);
      case Type.Timestamp:
        return readTimestamp(input, low, start);
      case Type.Extension: {
        const length = this.#length(low, start);
        return new Box(`binc.Ext[${input.uint8()}]`, input.copy(length));
      }
      default:
        return this.#refuse(start);
    }
  }

  #integer(width: number, isNegative: boolean): number | bigint {
    const input = this.#input;
    if (width < 7) return isNegative ? 0 - readInteger(input, width) : readInteger(input, width);
    const size = (BigInt(readInteger(input, width - 4)) << 32n) | BigInt(readInteger(input, 4));
    return narrow(isNegative ? -size : size);
  }

  #float(low: number, start: number, keepsTypes: boolean): Node {
    const input = this.#input;
    const isSingle = (low & 7) === FloatBits.Binary32;
    if (!isSingle && (low & 7) !== FloatBits.Binary64) this.#refuse(start);
    const width = isSingle ? 4 : 8;
    const count = low & FloatBits.Pruned ? input.uint8() : width;
    if (count > width) input.fail('syntax', `A float of ${width} bytes cannot have ${count}`, start);
    for (let index = 0; index < width; index++) FLOAT.setUint8(index, index < count ? input.uint8() : 0);
    return this.#typedFloat(isSingle ? FLOAT.getFloat32(0) : FLOAT.getFloat64(0), isSingle, keepsTypes);
  }

  #typedFloat(value: number, isSingle: boolean, keepsTypes: boolean): Node {
    if (!keepsTypes) return value;
    const needsPin = isSingle || isWholeNumber(value);
    if ((needsPin && this.#rules.exact) || !Number.isFinite(value)) this.#rules.budget.spend(CONTAINER * 2);
    return typedFloat(value, isSingle ? 'float32' : 'float64', needsPin, this.#rules);
  }

  /** Reads a length, and refuses more items than there are bytes left. */
  #length(low: number, start: number): number {
    const input = this.#input;
    const length = low < 4 ? readInteger(input, lengthWidth(low)) : low - 4;
    return length <= input.remaining ? length : input.refuseDeclared(length, start);
  }

  #symbol(low: number, start: number, isKey: boolean): string {
    const input = this.#input;
    const id = readInteger(input, low & SymbolBits.WideId ? 2 : 1);
    if (low & SymbolBits.Defines) {
      const text = input.utf8(this.#length(low & 3, start));
      this.#symbols.define(id, text);
      return text;
    }
    const text = this.#symbols.get(id) ?? input.fail('invalid-reference', `Symbol ${id} has not been defined`, start);
    this.#rules.budget.spend(symbolCost(text, isKey));
    return text;
  }

  #list(length: number, start: number, keepsTypes: boolean): Node[] {
    // The list is not allocated ahead, since each of many nested lists could declare the whole input as its length.
    const list: Node[] = [];
    chargeContainer(++this.#depth, this.#rules, start);
    while (list.length < length) {
      this.#trail.enter(list.length, this.#input.position);
      list.push(this.#node(keepsTypes));
      this.#trail.leave();
    }
    this.#depth--;
    return trimmed(list);
  }

  /** A map is a `Map`, whose keys are literal, if one of them is not a string. */
  #map(length: number, start: number, keepsTypes: boolean): Node {
    const input = this.#input;
    const rules = this.#rules;
    const map: Record<string, Node> = {};
    const pairs: [Node, Node][] = [];
    let allText = true;
    chargeContainer(++this.#depth, this.#rules, start);
    while (pairs.length < length) {
      const keyStart = input.position;
      const key = this.#node(keepsTypes, true);
      const isText = typeof key === 'string';
      allText &&= isText;
      this.#trail.enter(isText ? key : pairs.length, input.position);
      if (isText && Object.hasOwn(map, key)) refuseDuplicate(key, keyStart);
      const split = keepsTypes && allText ? rules.keys.split(key as string) : undefined;
      const value = this.#node(keepsTypes && !takesPlainNumbers((length === 1 && split?.box) || split?.tag, rules));
      if (isText) setOwn(map, key, value);
      pairs.push([key, value]);
      this.#trail.leave();
    }
    this.#depth--;
    if (allText) return map;
    rules.budget.spend(INSTANCE);
    return new Box('js.Map', pairs.slice());
  }

  #refuse(start: number): never {
    const input = this.#input;
    const what = UNSUPPORTED[(input.bytes[start] as number) >> 4] ?? input.refuseHead(start);
    return input.fail('unsupported-value', `${what} is a part of Binc that neither Go nor this codec reads`, start);
  }
}

/** The texts of the symbols that a document, or a stream so far, has defined. */
export class Symbols {
  readonly #texts = new Map<number, string>();
  readonly #limits: Limits;
  #size = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get(id: number): string | undefined {
    return this.#texts.get(id);
  }

  /** Adds a symbol. The table lasts for a whole stream, so `maxBytes` limits its total text. */
  define(id: number, text: string): void {
    this.#size += text.length - (this.#texts.get(id)?.length ?? 0);
    if (this.#size > this.#limits.maxBytes) throw limitError('The text of all symbols', 'maxBytes', this.#limits);
    this.#texts.set(id, text);
  }
}
