import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { fail } from '../../core/error.ts';
import { fastJsonFormat } from './fast-path.ts';
import { jsonSyntax } from './syntax.ts';

/** JSON with all that files need. */
export const jsonFileFormat: BuiltinFormat<string> = {
  ...fastJsonFormat,
  syntax: jsonSyntax,
  file: {
    extensions: ['.jsonc', '.avsc'],
    listItem(document, index, { indent, references }) {
      const margin = indent ? `\n${' '.repeat(indent)}` : '';
      if (document === undefined) return index ? `${margin && '\n'}]\n` : '[]\n';
      // Its pointers start at the item, and would be read from the list.
      if (references && /js\.Ref":/.test(document)) {
        fail('invalid-reference', 'A record with references cannot be an item of a JSON list; write JSON Lines');
      }
      return (index ? ',' : '[') + margin + document.trimEnd().replaceAll('\n', margin);
    },
  },
};
