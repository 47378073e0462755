import type { BuiltinFormat, Choices } from '../../core/builtin-format.ts';
import { tableSyntax } from './edit.ts';
import { tableFormat } from './index.ts';
import { type Settings, toSettings } from './options.ts';
import { rowFormat } from './rows.ts';

/** CSV or TSV with all that files need. */
export function tableFileFormat(settings: Settings): BuiltinFormat<string> {
  const format = tableFormat(settings);
  const after = (document: string): BuiltinFormat<string> => ({
    ...format,
    rows: (rules) => rowFormat(format, settings, rules, document),
  });
  const configure = ({ table }: Choices): BuiltinFormat =>
    tableFileFormat(table ? toSettings(table, settings.usual) : settings);
  return { ...format, syntax: tableSyntax(settings), file: { after, configure } };
}
