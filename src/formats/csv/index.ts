import type { BuiltinFormat } from '../../builtin-format.ts';
import { toText } from '../../core/text/text.ts';
import { jsonFormat } from '../json/index.ts';
import type { Settings } from './options.ts';
import { locateInTable, readTable } from './read.ts';
import { rowFormat } from './rows.ts';
import { writeTable } from './write.ts';

const NAMES = {
  ',': { name: 'csv', mediaTypes: ['text/csv'], extensions: ['.csv'] },
  '\t': { name: 'tsv', mediaTypes: ['text/tab-separated-values'], extensions: ['.tsv'] },
};

/** CSV (RFC 4180), or the same with tabs. A document is a list of maps. */
export function tableFormat(settings: Settings): BuiltinFormat<string> {
  const format: BuiltinFormat<string> = {
    ...NAMES[settings.usual],
    untyped: true,
    // A cell spells its numbers as JSON does.
    native: jsonFormat.native,
    write: (tree, rules) => writeTable(tree, settings, rules),
    read: (text, rules) => readTable(text, settings, rules),
    checkCost: (text, rules) => readTable(toText(text), settings, rules),
    locate: (text, wirePath, rules) => locateInTable(text, wirePath, settings, rules),
    rows: (rules) => rowFormat(format, settings, rules),
  };
  return format;
}
