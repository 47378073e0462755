import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { tableSyntax } from './edit.ts';
import { tableFormat } from './index.ts';
import type { Settings } from './options.ts';
import { rowFormat } from './rows.ts';

/** CSV or TSV with all that files need. */
export function tableFileFormat(settings: Settings): BuiltinFormat<string> {
  const format = tableFormat(settings);
  const after = (document: string): BuiltinFormat<string> => ({
    ...format,
    rows: (rules) => rowFormat(format, settings, rules, document),
  });
  return { ...format, syntax: tableSyntax(settings), file: { after } };
}
