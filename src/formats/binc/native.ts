import { parseFloat64 } from '../../../adapters/float.ts';
import { floatToNative } from '../../bytes/native/scalars.ts';
import type { ToNative } from '../../bytes/native/to-native.ts';
import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import { isObject } from '../../core/model/objects.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { OwnNative } from '../../core/rules.ts';
import { extensionType } from './descriptors.ts';

/** Whether the pairs of a `Map` read back from a Binc map, and have keys that Go's maps can hold. */
function isMap(pairs: Node): boolean {
  const isPair = (pair: Node): pair is [Node, Node] => Array.isArray(pair) && pair.length === 2 && !isObject(pair[0]);
  if (!Array.isArray(pairs) || !pairs.every(isPair)) return false;
  const texts = pairs.map(([key]) => key).filter((key) => typeof key === 'string');
  return texts.length < pairs.length && new Set(texts).size === texts.length;
}

/** What Binc holds with or without an adapter. */
export const native: OwnNative = {
  bytes: true,
  // A small bigint would come back as a number.
  number: (value) =>
    typeof value === 'number' || (value > -(2n ** 64n) && value < 2n ** 64n && !Number.isSafeInteger(Number(value))),
  box: (tag, payload) => ArrayBuffer.isView(payload) && extensionType(tag) !== undefined,
};

/** Gives a payload in Binc's own type. With `widens`, a float32 that is not exact becomes a float64, and has no tag. */
export function makeToNative(widens: boolean): ToNative {
  return (tag, payload, { registry }) => {
    if (!/^(js\.Map|time\.Time|float32|float64)$/.test(tag) || !hasBuiltin(registry, tag)) return undefined;
    if (tag === 'js.Map') return isMap(payload) ? new Box(tag, payload) : undefined;
    if (tag === 'time.Time') return payload === 'Invalid Date' ? undefined : new Box(tag, payload);
    const value = parseFloat64(payload as string);
    if (tag === 'float32' && Object.is(Math.fround(value), value)) return floatToNative(value, tag, true);
    return tag === 'float64' || widens ? floatToNative(value, 'float64', isWholeNumber(value)) : undefined;
  };
}
