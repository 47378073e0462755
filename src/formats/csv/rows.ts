import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail } from '../../core/errors/error.ts';
import type { Splitter } from '../../core/format/format.ts';
import { REFERENCE } from '../../core/model/keys.ts';
import { isObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { toText } from '../../core/text/text.ts';
import { DELIMITERS, type Header } from './header.ts';
import type { Settings } from './options.ts';
import { TableReader } from './read.ts';
import { columnsFor, TableWriter, toRow } from './write.ts';

/** The format of one stream, whose documents are rows under one header. `start` is the text of a file to append to. */
export function rowFormat(
  table: BuiltinFormat<string>,
  settings: Settings,
  given: Rules,
  start = '',
): BuiltinFormat<string> {
  const reader = new TableReader(settings, given);
  const earlier = new TableReader(settings, given);
  earlier.rows(toText(start)).next();
  let writer = earlier.header.columns && new TableWriter(earlier.header.columns, settings, given);
  return {
    ...table,
    checkCost: undefined,
    shapes: { table: { spelling: settings, header: () => reader.header } },
    write(tree, rules) {
      const row = toRow(tree, [], rules);
      // A reference's pointer starts at the row, but a reader of the whole file would follow it from the list.
      if (rules.references && hasReference(row, rules)) {
        fail('invalid-reference', ['A row of a stream cannot have references', 'write the table as one document']);
      }
      if (writer) return writer.line(row, []);
      writer = new TableWriter(columnsFor([row], settings, rules), settings, rules);
      return writer.header() + writer.line(row, []);
    },
    read: () => reader.row([]),
    locate: (_, [wire]) => reader.position(wire),
    streams: {
      splitter: () => splitRows(reader.header, settings),
      // Every record comes here first, so this takes the header, and cuts a row into the cells that `read` uses.
      isBlank(record) {
        const { header } = reader;
        const taken = header.columns ? 0 : header.take(record, 0);
        const isRow = !taken && !!header.columns;
        if (isRow) header.cells.read(record, 0);
        const end = isRow ? header.cells.end : taken;
        if (end < record.length) fail('syntax', 'A quote here leaves the end of the row in doubt', { line: 1 });
        return !isRow || header.cells.isBlank;
      },
    },
  };
}

function hasReference(node: Node, rules: Rules): boolean {
  if (!isObject(node)) return false;
  return Object.entries(node).some(([wire, item]) => {
    const { tag, box } = rules.keys.split(wire);
    return (tag ?? box) === REFERENCE || hasReference(item, rules);
  });
}

const [LF, CR, SPACE, QUOTE, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x5c];

/** Where the scan is. A quote is special only at a cell's start, and directly after the one that closed it. */
type State = 'start' | 'bare' | 'quoted' | 'escaped' | 'comment' | 'afterCr';

/** Finds the line breaks that are outside quotes. The header is read between calls, and then tells the delimiter. */
function splitRows(header: Header, { quotes = true, escape: escapes, comment = '' }: Settings): Splitter {
  let state: State = 'start';
  /** How much of the comment's mark the line has started with. It is -1 once the line is known to be a row. */
  let marked = comment ? 0 : -1;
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
        if (marked >= 0 && state !== 'afterCr') {
          marked = byte === comment.charCodeAt(marked) ? marked + 1 : -1;
          if (marked === comment.length) state = 'comment';
        }
        if (state === 'escaped') state = 'quoted';
        else if (state === 'quoted' && escapes)
          state = byte === BACKSLASH ? 'escaped' : byte === QUOTE ? 'start' : state;
        else if (state === 'quoted') {
          index = chunk.indexOf(QUOTE, index);
          if (index < 0) break;
          state = 'start';
        } else if (byte === LF || state === 'afterCr') {
          state = 'start';
          if (comment) marked = 0;
          return byte === LF ? index + 1 : index;
        } else if (byte === CR) state = 'afterCr';
        else if (state === 'comment') continue;
        else if (known ? byte === known : DELIMITERS.includes(String.fromCharCode(byte))) state = 'start';
        else if (state === 'start' && !(isPadded && byte === SPACE)) {
          state = byte === QUOTE && quotes && !linesToSkip ? 'quoted' : 'bare';
        }
      }
      return -1;
    },
  };
}
