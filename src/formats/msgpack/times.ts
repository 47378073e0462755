import type { Times } from '../../bytes/dialect.ts';
import { Kind, kindOfHead } from '../../bytes/items/heads.ts';
import { FIXEXT } from './heads.ts';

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
