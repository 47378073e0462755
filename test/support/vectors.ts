// The test vectors of spec/vectors, and their values in JavaScript. spec/README.md describes the notation.
import { readFileSync } from 'node:fs';
import { ByteSize, Complex, Decimal, Duration, Rat, Time, typed } from '../../src/entries/index.ts';

interface Vector {
  readonly rule: number;
  readonly name: string;
  readonly needs: readonly string[];
}

const load = <T>(name: string): (Vector & T)[] => JSON.parse(readFileSync(`spec/vectors/${name}.json`, 'utf8'));

export const VALUES = load<{ document: string; value: unknown }>('values');
export const SPELLINGS = load<{ document: string; spellings: string[] }>('spellings');
export const REFUSED = load<{ documents: string[]; path: (string | number)[] | null }>('refused');

function binary(tag: string, hex: string): unknown {
  const bytes = Uint8Array.from(Buffer.from(hex, 'hex'));
  if (tag === '[]uint8') return bytes;
  return tag === 'js.ArrayBuffer' ? bytes.buffer : new (globalThis as any)[tag.slice(3)](bytes.buffer);
}

function error({ name, message, class: type = name, fields, ...hidden }: any): Error {
  const made = Reflect.construct(Error, [message], (globalThis as any)[type]);
  for (const [key, value] of Object.entries({ name, ...hidden })) Object.defineProperty(made, key, { value });
  return Object.assign(made, fields);
}

/**
 * The value that a vector describes. With `pins`, a sized value is the pin that is written with its tag. The payload
 * of an unknown tag is as `JSON.parse` reads it, and a reference must lead backwards.
 */
export function build(description: unknown, pins = false): unknown {
  const built = new Map<string, unknown>();
  const at = (node: any, pointer: string): any => {
    if (!Array.isArray(node)) return node;
    const [kind, ...parts] = node;
    const [first, second, third] = parts;
    const fill = (into: any, entries: Iterable<[string | number, unknown]>) => {
      built.set(pointer, into);
      for (const [key, item] of entries) {
        const value = at(item, `${pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`);
        Object.defineProperty(into, key, { value, enumerable: true, writable: true, configurable: true });
      }
      return into;
    };
    const kinds: Record<string, () => unknown> = {
      utf16: () => String.fromCharCode(...parts),
      number: () => Number(first),
      integer: () => BigInt(first),
      sized: () => (pins ? typed(first, at(second, pointer)) : at(second, pointer)),
      list: () => fill([], parts.entries()),
      object: () => fill({}, Object.entries(first)),
      set: () => new Set(fill([], parts.entries())),
      map: () => new Map(fill([], parts.map((pair) => ['list', ...pair]).entries())),
      error: () => error(fill({}, Object.entries(first))),
      reference: () => built.get(first),
      unknown: () => typed(first, JSON.parse(second)),
      complex: () => new Complex(Number(first), Number(second)),
      decimal: () => new Decimal(first),
      fraction: () => new Rat(BigInt(first), BigInt(second)),
      time() {
        const milliseconds = first * 1000 + Math.floor(second / 1e6);
        return second % 1e6 || third ? new Time(milliseconds, second % 1e6, third) : new Date(milliseconds);
      },
      'invalid time': () => new Date(NaN),
      duration: () => new Duration(BigInt(first)),
      bytes: () => binary(first, second),
      url: () => new URL(first),
      query: () => new URLSearchParams(first),
      regexp: () => new RegExp(first, second),
      undefined: () => undefined,
      size: () => new ByteSize(Number(first)),
    };
    return kinds[kind]!();
  };
  return at(description, '');
}
