import type { Splitter } from '../../core/format/format.ts';
import { type Limits, limitError } from '../../core/limits/limits.ts';
import { concat } from '../../core/text/text.ts';
import { FloatBits, lengthWidth, Special, SymbolBits, Type } from './descriptors.ts';

/** What follows a descriptor: `fixed` bytes to skip, then a length of `width` bytes. With width 0, it is `length`. */
type Layout = readonly [fixed: number, width: number, length: number];

function layoutOf(type: Type, low: number): Layout | undefined {
  switch (type) {
    case Type.Special:
      return low > Special.MinusOne ? undefined : [0, 0, 0];
    case Type.SmallInteger:
      return [0, 0, 0];
    case Type.Positive:
    case Type.Negative:
      return low > 7 ? undefined : [low + 1, 0, 0];
    case Type.Float:
      if ((low & 7) !== FloatBits.Binary32 && (low & 7) !== FloatBits.Binary64) return undefined;
      return low & FloatBits.Pruned ? [0, 1, 0] : [low === FloatBits.Binary32 ? 4 : 8, 0, 0];
    case Type.Timestamp:
      return [low, 0, 0];
    case Type.Symbol:
      return [low & SymbolBits.WideId ? 2 : 1, low & SymbolBits.Defines ? lengthWidth(low & 3) : 0, 0];
    default:
      return type <= Type.Map || type === Type.Extension ? [0, lengthWidth(low), Math.max(low - 4, 0)] : undefined;
  }
}

const LAYOUTS = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) => layoutOf(byte >> 4, byte & 15));

/**
 * Finds where each Binc value ends, by counting. It refuses a length past the limit as soon as it is declared. A byte
 * that starts no value ends the record, so that decoding says what is wrong.
 */
export class BincSplitter implements Splitter {
  readonly #limits: Limits;
  /** The values of the record that have not started. Every length is declared, so one count serves all levels. */
  #pending = 1;
  /** The bytes to pass over before anything else is read. */
  #skipping = 0;
  /** While a length is being read: the value's type, the length so far, and the number of bytes missing. */
  #type: Type | undefined;
  #length = 0;
  #width = 0;
  /** The record's bytes in earlier chunks. */
  #size = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  scan(chunk: Uint8Array, start: number): number {
    let at = start + this.#skipping;
    while (at <= chunk.length) {
      if (this.#type === undefined) {
        if (!this.#pending) return this.#end(at);
        if (at === chunk.length) break;
        const byte = chunk[at++] as number;
        const layout = LAYOUTS[byte];
        if (!layout) return this.#end(at);
        this.#pending--;
        this.#type = byte >> 4;
        at += layout[0];
        [, this.#width, this.#length] = layout;
      } else if (!this.#width) at += this.#content(this.#size + at - start);
      else if (at === chunk.length) break;
      else {
        this.#length = this.#length * 256 + (chunk[at++] as number);
        this.#width--;
      }
    }
    this.#skipping = at - chunk.length;
    this.#size += chunk.length - start;
    return -1;
  }

  /** Handles a complete length, which ends `size` bytes into the record. Gives the number of bytes to skip. */
  #content(size: number): number {
    const type = this.#type;
    const units = this.#length * (type === Type.Map ? 2 : 1) + (type === Type.Extension ? 1 : 0);
    if (units && size + units > this.#limits.maxBytes) {
      throw limitError('The declared length', 'maxBytes', this.#limits, { offset: size });
    }
    this.#type = undefined;
    if (type !== Type.Array && type !== Type.Map) return units;
    this.#pending += units;
    return 0;
  }

  #end(at: number): number {
    this.#pending = 1;
    this.#skipping = this.#size = 0;
    return at;
  }
}

/**
 * Makes each record of a stream readable alone: its first use of a symbol from an earlier record becomes that symbol's
 * definition. What is malformed stays as it is, so that decoding says what is wrong.
 */
export function symbolDetacher(limits: Limits): (record: Uint8Array) => Uint8Array {
  const definitions = new Map<number, Uint8Array>();
  let growth = 0;
  return (record) => {
    const numberAt = (at: number, width: number): number =>
      record.subarray(at, at + width).reduce((sum, byte) => sum * 256 + byte, 0);
    const own = new Set<number>();
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (let start = 0, end = 0; start < record.length; start = end) {
      const byte = record[start] as number;
      const [type, layout] = [byte >> 4, LAYOUTS[byte]];
      if (!layout) break;
      const [fixed, width, length] = layout;
      end = start + 1 + fixed + width;
      if (type !== Type.Array && type !== Type.Map)
        end += (width ? numberAt(end - width, width) : length) + Number(type === Type.Extension);
      if (type !== Type.Symbol || end > record.length) continue;
      const id = numberAt(start + 1, fixed);
      const definition = own.has(id) ? undefined : definitions.get(id);
      own.add(id);
      if (byte & SymbolBits.Defines) definitions.set(id, record.subarray(start, end));
      else if (definition) {
        growth += definition.length;
        if (growth > limits.maxBytes) throw limitError('The text of the repeated symbols', 'maxBytes', limits);
        parts.push(record.subarray(copied, start), definition);
        copied = end;
      }
    }
    return copied ? concat([...parts, record.subarray(copied)]) : record;
  };
}
