import { formatInstant, parseInstant } from '../../../adapters/rfc3339.ts';
import type { Times } from '../../bytes/dialect.ts';
import { Kind, kindOfHead } from '../../bytes/items/heads.ts';
import { sharedToNative } from '../../bytes/native/to-native.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { FIXEXT } from './heads.ts';

/** The tag under which an adapter can take timestamps. */
export const TIMESTAMP = 'msgpack.Ext[-1]';

/** MessagePack's own types: those that CBOR has too, float 32, and the timestamp, which has no offset. */
export function toNative(tag: string, payload: Node, rules: Rules): Node | undefined {
  if (tag !== 'time.Time') {
    const converted = sharedToNative(tag, payload, rules);
    const isSingle =
      tag === 'float32' && converted instanceof Literal && Math.fround(converted.value as number) === converted.value;
    return isSingle ? new Box(tag, converted) : converted;
  }
  if (rules.registry.byTag.has(TIMESTAMP)) return undefined;
  try {
    const [milliseconds, nanoseconds] = parseInstant(payload as string);
    return formatInstant(milliseconds, nanoseconds) === payload ? new Box(tag, payload) : undefined;
  } catch {
    return undefined;
  }
}

/** The bytes of a time, in the shortest of timestamp 32, 64 and 96. */
export function timestampBytes(text: string): Uint8Array {
  const [milliseconds, extra] = parseInstant(text);
  const seconds = Math.floor(milliseconds / 1000);
  const nanoseconds = (milliseconds - seconds * 1000) * 1e6 + extra;
  const view = new DataView(new ArrayBuffer(12));
  const is64 = seconds >= 0 && seconds < 2 ** 34;
  view.setUint32(0, nanoseconds);
  view.setBigInt64(4, BigInt(seconds) | (is64 ? BigInt(nanoseconds) << 34n : 0n));
  return new Uint8Array(view.buffer, !is64 ? 0 : view.getUint32(4) ? 4 : 8);
}

/** Timestamp 32 and 64, for whole milliseconds. */
export const msgpackTimes: Times = {
  write(output, time) {
    const seconds = Math.floor(time / 1000);
    if (!(seconds >= 0 && seconds < 2 ** 32)) return false;
    const nanoseconds = (time - seconds * 1000) * 1e6;
    const at = output.skip(nanoseconds ? 10 : 6);
    const { view, position } = output;
    view.setUint16(at, ((FIXEXT + (nanoseconds ? 3 : 2)) << 8) | 0xff);
    view.setUint32(at + 2, nanoseconds * 4);
    view.setUint32(position - 4, seconds);
    return true;
  },
  read(input, head) {
    const length = kindOfHead(head) === Kind.Extension ? input.length(head) : 0;
    if ((length !== 4 && length !== 8) || input.uint8() !== 0xff) return NaN;
    const milliseconds = length === 8 ? input.uint32() / 4e6 : 0;
    return Number.isInteger(milliseconds) && milliseconds < 1000 ? input.uint32() * 1000 + milliseconds : NaN;
  },
};
