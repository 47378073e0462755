import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { xmlSyntax } from './edit.ts';
import { codePageOf } from './escapes.ts';
import { xmlFormat } from './index.ts';

const encoding = (bytes: Uint8Array): string | undefined => codePageOf(String.fromCharCode(...bytes.subarray(0, 200)));

/** XML with all that files need. */
export function xmlFileFormat(types: boolean): BuiltinFormat<string> {
  return { ...xmlFormat(types), syntax: xmlSyntax(types), file: { encoding } };
}
