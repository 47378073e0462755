import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail } from '../../core/errors/error.ts';
import { REFERENCE } from '../../core/model/keys.ts';
import { isObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { toText } from '../../core/text/text.ts';
import { chooseColumns } from './columns.ts';
import type { Settings } from './options.ts';
import { TableReader } from './read.ts';
import { splitRows } from './splitter.ts';
import { TableWriter, toRow } from './write.ts';

/** The format of one stream. Each of its documents is a row, and it remembers the header. It adds to `start`. */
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
    write(tree, rules) {
      const row = toRow(tree, [], rules);
      // Its pointers start at the row, and whoever loads the file whole would read them from the list.
      if (rules.references && refers(row, rules)) {
        fail('invalid-reference', ['A row of a stream cannot have references', 'write the table as one document']);
      }
      if (writer) return writer.line(row, []);
      writer = new TableWriter(chooseColumns([row], rules, settings.columns), settings, rules);
      return writer.header() + writer.line(row, []);
    },
    read: () => reader.row([]),
    locate: (_, [wire]) => reader.position(wire),
    streams: {
      splitter: () => splitRows(reader.header),
      // Every record comes here first, so this takes the header, and cuts a row into the cells that `read` uses.
      isBlank(record) {
        const { header } = reader;
        const isRow = !!header.columns;
        if (isRow) header.cells.read(record, 0);
        const end = isRow ? header.cells.end : header.take(record, 0);
        if (end < record.length) fail('syntax', 'A quote here leaves the end of the row in doubt', { line: 1 });
        return !isRow || header.cells.isBlank;
      },
    },
  };
}

function refers(node: Node, rules: Rules): boolean {
  if (!isObject(node)) return false;
  return Object.entries(node).some(([wire, item]) => {
    const { tag, box } = rules.keys.split(wire);
    return (tag ?? box) === REFERENCE || refers(item, rules);
  });
}
