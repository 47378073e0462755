import type { Splitter } from '../../core/format/format.ts';
import { DELIMITERS } from './delimiter.ts';
import type { Header } from './header.ts';

const [LF, CR, SPACE, QUOTE] = [0x0a, 0x0d, 0x20, 0x22];

/** Where the scan is. A quote is special only at a cell's start, and directly after the one that closed it. */
type State = 'start' | 'bare' | 'quoted' | 'afterCr';

/** Finds the line breaks that are outside quotes. The header is read between calls, and then tells the delimiter. */
export function splitRows(header: Header): Splitter {
  let state: State = 'start';
  /** What is still to come of a byte-order mark. A quote may follow it. */
  let mark = [0xef, 0xbb, 0xbf];
  return {
    scan(chunk, start) {
      const { columns, cells, stated, linesToSkip } = header;
      const known = (columns ? cells.delimiter : stated)?.charCodeAt(0);
      const isPadded = !columns || cells.isPadded;
      for (let index = start; index < chunk.length; index++) {
        const byte = chunk[index] as number;
        if (mark.length) {
          if (byte === mark.shift()) continue;
          mark = [];
        }
        if (state === 'quoted') {
          index = chunk.indexOf(QUOTE, index);
          if (index < 0) break;
          state = 'start';
        } else if (byte === LF || state === 'afterCr') {
          state = 'start';
          return byte === LF ? index + 1 : index;
        } else if (byte === CR) state = 'afterCr';
        else if (known ? byte === known : DELIMITERS.includes(String.fromCharCode(byte))) state = 'start';
        else if (state === 'start' && !(isPadded && byte === SPACE)) {
          state = byte === QUOTE && !linesToSkip ? 'quoted' : 'bare';
        }
      }
      return -1;
    },
  };
}
