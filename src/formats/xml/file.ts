import type { BuiltinFormat } from '../../builtin-format.ts';
import type { FileSupport } from '../../node/capability.ts';
import { xmlSyntax } from './edit.ts';
import { codePageOf } from './escapes.ts';
import { xmlFormat } from './index.ts';

const startOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, 200));

const files: FileSupport = {
  charset: {
    of: (bytes) => codePageOf(startOf(bytes)),
    declare: (document, encoding) => document.replace('?>', ` encoding="${encoding}"?>`),
  },
  recognise: (head) => (/^(?:\xef\xbb\xbf)?\s*<(?:\?xml|objects?)[\s/>]/.test(startOf(head)) ? 'document' : undefined),
};

/** XML with all that files need. */
export function xmlFileFormat(types: boolean): BuiltinFormat<string> {
  return { ...xmlFormat(types), syntax: xmlSyntax(types), files };
}
