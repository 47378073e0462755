import type { Times } from '../../bytes/dialect.ts';
import { readDate, writeDate } from '../../bytes/fast-path/date.ts';
import { Kind, kindOfHead } from '../../bytes/items/heads.ts';
import { KnownTag } from './tags.ts';

/** Tag 0, for a time in UTC with whole milliseconds. */
export const cborTimes: Times = {
  write(output, time) {
    output.head(Kind.Tag, KnownTag.DateTime);
    return writeDate(output, time);
  },
  read(input, head) {
    if (kindOfHead(head) !== Kind.Tag || input.argument(head) !== KnownTag.DateTime || input.peek() !== Kind.Text)
      return NaN;
    const length = input.length(input.head());
    const start = input.skip(Math.max(length, 0));
    return readDate(input.bytes, start, input.position);
  },
};
