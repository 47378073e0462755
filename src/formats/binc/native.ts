import { parseFloat64 } from '../../../adapters/float.ts';
import { isObject } from '../../core/realm.ts';
import type { Registry } from '../../core/registry.ts';
import type { OwnNative } from '../../core/rules.ts';
import type { Node } from '../../core/tree.ts';
import { extensionType } from './descriptors.ts';

/** Whether a float, as a plain number, would be written as an integer. */
export const needsFloatPin = (value: number): boolean => Number.isSafeInteger(value) && !Object.is(value, -0);

/** Whether 32 bits hold a number exactly. */
export const isFloat32 = (value: number): boolean => Object.is(Math.fround(value), value);

/** Whether the pairs of a `Map` read back from a Binc map, and have keys that Go's maps can hold. */
function isMap(pairs: Node): boolean {
  const isPair = (pair: Node): pair is [Node, Node] => Array.isArray(pair) && pair.length === 2 && !isObject(pair[0]);
  if (!Array.isArray(pairs) || !pairs.every(isPair)) return false;
  const texts = pairs.map(([key]) => key).filter((key) => typeof key === 'string');
  return texts.length < pairs.length && new Set(texts).size === texts.length;
}

/** What Binc holds. With `widens`, a pinned float32 that is not exact becomes a float64 instead of keeping its tag. */
export function nativeFor(registry?: Registry, widens = false): OwnNative {
  function scalar(tag: string, text: string): boolean {
    if (tag === 'time.Time') return text !== 'Invalid Date';
    return tag === 'float64' || (tag === 'float32' && (widens || isFloat32(parseFloat64(text))));
  }
  return {
    bytes: true,
    // A small bigint would come back as a number.
    number: (value) =>
      typeof value === 'number' || (value > -(2n ** 64n) && value < 2n ** 64n && !Number.isSafeInteger(Number(value))),
    scalar: (tag, text) => !!registry?.isBuiltin(tag) && scalar(tag, text),
    box: (tag, payload) =>
      tag === 'js.Map' ? isMap(payload) : ArrayBuffer.isView(payload) && extensionType(tag) !== undefined,
  };
}
