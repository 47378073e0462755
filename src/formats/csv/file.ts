import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { tableSyntax } from './edit.ts';
import { tableFormat } from './index.ts';
import type { Settings } from './options.ts';

/** CSV or TSV with all that files need. */
export function tableFileFormat(settings: Settings): BuiltinFormat<string> {
  return { ...tableFormat(settings), syntax: tableSyntax(settings) };
}
