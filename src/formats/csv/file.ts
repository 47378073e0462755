import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Rules } from '../../core/rules.ts';
import type { Choices } from '../../node/capability.ts';
import type { Column } from './columns.ts';
import { tableSyntax } from './edit.ts';
import { Header } from './header.ts';
import { tableFormat } from './index.ts';
import { type Settings, toSettings } from './options.ts';
import { rowFormat } from './rows.ts';
import { checkRow } from './warnings.ts';

/** CSV or TSV with all that files need. */
export function tableFileFormat(settings: Settings): BuiltinFormat<string> {
  const format = tableFormat(settings);
  const after = (document: string): BuiltinFormat<string> => ({
    ...format,
    rows: (rules) => rowFormat(format, settings, rules, document),
  });
  const configure = ({ table, warn }: Choices): BuiltinFormat =>
    tableFileFormat(table ? { ...toSettings(table, settings.usual), warn, ...(warn && { checkRow }) } : settings);
  function columns(head: string, rules: Rules): Column[] | undefined {
    const header = new Header(settings, rules);
    header.takeAll(head);
    return header.columns;
  }
  return {
    ...format,
    syntax: tableSyntax(settings),
    files: { configure },
    conversion: { table: { columns, after, hasMarker: !!settings.missing?.length } },
  };
}
