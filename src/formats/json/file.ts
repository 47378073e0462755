import type { BuiltinFormat } from '../../builtin-format.ts';
import type { CodecError } from '../../core/errors/error.ts';
import type { Rules } from '../../core/rules.ts';
import { detectEncoding } from '../../core/text/text.ts';
import { fastJsonFormat } from './fast-path.ts';
import { byItem, listItem } from './items.ts';
import { endOfString, parseJson } from './read.ts';
import { jsonSyntax, prepare } from './syntax.ts';

/** Recognises a map or a list as a document, and one on each line as JSON Lines. */
function recognise(head: Uint8Array, isWhole: boolean, rules: Rules): 'document' | 'sequence' | undefined {
  const isValid = (text: string, mayEnd: boolean): boolean => {
    try {
      // A text that is cut may end inside any token.
      return typeof parseJson(prepare(mayEnd ? text.replace(/[\w.+-]+$/, '') : text, rules), rules.limits) === 'object';
    } catch (error) {
      return mayEnd && (error as CodecError).code === 'truncated';
    }
  };
  try {
    const text = new TextDecoder(detectEncoding(head)).decode(head).trimStart();
    if (!/^[[{/]/.test(text)) return undefined;
    if (isValid(text, !isWhole)) return 'document';
    const [first = '', second = '', third] = text.split(/\s*\n/, 3);
    return isValid(first, false) && isValid(second, third === undefined && !isWhole) ? 'sequence' : undefined;
  } catch {
    return undefined;
  }
}

/** Indents the same tokens anew, and leaves the comments out. */
function reprint(text: string, indent = 2, rules: Rules): string {
  const source = prepare(text, rules);
  const pieces: string[] = [];
  let depth = 0;
  const line = (level: number): string => (indent ? `\n${' '.repeat(indent * level)}` : '');
  const token = /\s*(?:([[{])\s*([\]}])?|([\]}])|([,:])|(?=")|([^\s,\]}]+))/y;
  for (let match = token.exec(source); match; match = token.exec(source)) {
    const [, opener, closesAtOnce, closer, mark, word] = match;
    if (closesAtOnce) pieces.push(opener + closesAtOnce);
    else if (opener) pieces.push(opener, line(++depth));
    else if (closer) pieces.push(line(--depth), closer);
    else if (mark) pieces.push(mark, mark === ',' ? line(depth) : indent ? ' ' : '');
    else if (word) pieces.push(word);
    else {
      const start = token.lastIndex;
      token.lastIndex = endOfString(source, start);
      pieces.push(source.slice(start, token.lastIndex));
    }
  }
  return `${pieces.join('')}\n`;
}

/** JSON with its fast paths, and with what editing needs. */
export const editableJsonFormat: BuiltinFormat<string> = {
  ...fastJsonFormat,
  syntax: jsonSyntax,
  files: { extensions: ['.jsonc', '.avsc'] },
};

/** JSON with all that files need. */
export const jsonFileFormat: BuiltinFormat<string> = {
  ...editableJsonFormat,
  files: { ...editableJsonFormat.files, recognise },
  conversion: {
    reprint,
    list: { writeItem: listItem, byItem: (format) => byItem(format as BuiltinFormat<string>, prepare) },
  },
};
