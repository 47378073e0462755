import { checkDigits, type Limits } from '../limits/limits.ts';
import { brand, brandValue } from './brand.ts';

/** The tagged tree: plain, JSON-safe data whose keys carry the tags. */
export type Tree = null | boolean | number | string | Tree[] | { [key: string]: Tree };

/** The tagged tree of a format with `native`: also what that has accepted. */
export type NativeTree =
  | null
  | boolean
  | number
  | string
  | bigint
  | Uint8Array
  | Box<NativeTree>
  | NativeTree[]
  | { [key: string]: NativeTree };

/** The tagged tree as built-in formats read and write it, with what each holds beyond JSON. */
export type Node =
  null | boolean | number | string | bigint | Uint8Array | Literal | Box<Node> | Node[] | { [key: string]: Node };

/** An unquoted scalar whose value would print differently, such as `4.50`. A text tag reads the spelling. */
export class Literal {
  declare readonly text: string;
  declare readonly value: number | bigint | boolean | string | null;

  constructor(text: string, value: Literal['value']) {
    this.text = text;
    this.value = value;
  }

  toString(): string {
    return this.text;
  }

  static {
    brandValue(Literal, 'Literal');
  }
}

/** A tag and its payload in a format's own syntax, such as YAML's `!!set` or a MessagePack extension. */
export class Box<Payload = Node> {
  /** The tag, such as `time.Time`. */
  declare readonly tag: string;
  /** The adapter's text, or the tree of its data. */
  declare readonly payload: Payload;

  constructor(tag: string, payload: Payload) {
    this.tag = tag;
    this.payload = payload;
  }

  static {
    brand(Box, 'Box');
  }
}

/** Whether a bigint, written as bare digits, reads back as one. */
export function staysBigint(value: bigint): boolean {
  return String(Number(value)) !== String(value);
}

/** Reads a decimal number. An integer beyond 2^53 that a double would not print back the same is a bigint. */
export function readNumber(text: string, limits: Limits): number | Literal {
  const value = Number(text);
  if (String(value) === text) return value;
  const big = !Number.isSafeInteger(value) && /^[-+]?\d+$/.test(text);
  return new Literal(text, big ? BigInt(checkDigits(text, limits)) : value);
}
