import type { Composer, CST, Document } from 'yaml';
import { clip } from '../../core/describe.ts';
import { fail } from '../../core/error.ts';
import { type Limits, limitError, maxNesting } from '../../core/limits.ts';
import { positionAt } from '../../core/text.ts';
import { loadYaml } from './packages.ts';

/** The default of `limits.maxBytes`. The `yaml` package's syntax tree takes 60 times the memory of ordinary text. */
export const MAX_BYTES = 2 ** 24;

// Every scalar stays text, for `read.ts` to resolve with its spelling kept. That file also finds duplicate keys,
// which the package does in quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what YAML forbids (section 5.1)
const CONTROL = /[\0-\x08\v\f\x0e-\x1f]/;

/** What a token counts towards `maxBytes`. Text that is nearly all tokens takes ten times as much memory again. */
const TOKEN_COST = 4;

function invalid(message: string, text: string, index: number): never {
  return fail('syntax', `Invalid YAML: ${clip(message, 200)}`, positionAt(text, index));
}

function* tokens(text: string, limits: Limits): Generator<CST.Token> {
  const yaml = loadYaml();
  const parser = new yaml.Parser();
  const deepest = maxNesting(limits) + 2;
  let hasVersion = false;
  let previous = '';
  let tokensLeft = Math.max(limits.maxBytes, MAX_BYTES) / TOKEN_COST;
  for (const lexeme of new yaml.Lexer().lex(text)) {
    // The package builds a double-quoted string a character at a time. A long one that means the same in single
    // quotes, such as millions of digits, is read at once that way.
    const respells = lexeme.length > 65_536 && previous !== yaml.CST.SCALAR && /^"[^"'\\]*"$/.test(lexeme);
    previous = lexeme;
    if (--tokensLeft < 0) {
      throw limitError(
        `The YAML, at ${TOKEN_COST} bytes a token,`,
        'maxBytes',
        limits,
        positionAt(text, parser.offset),
      );
    }
    for (const token of parser.next(respells ? `'${lexeme.slice(1, -1)}'` : lexeme)) {
      if (token.type === 'error') invalid(token.message, text, token.offset);
      const isVersion = token.type === 'directive' && /^%YAML\s/.test(token.source);
      if (isVersion && hasVersion) invalid('A document takes one %YAML directive', text, token.offset);
      hasVersion = token.type !== 'document' && (hasVersion || isVersion);
      yield token;
    }
    if (parser.stack.length > deepest) throw limitError('Nesting', 'maxDepth', limits, positionAt(text, parser.offset));
  }
  yield* parser.end();
}

/** A composer that stops at the first error. Left alone, it makes an `Error` for each of what may be millions. */
function impatientComposer(text: string, keepSourceTokens: boolean): Composer {
  let first: { message: string; index: number } | undefined;
  const onError = (
    at: number | number[] | { offset: number },
    _code: string,
    message: string,
    isWarning?: boolean,
  ): void => {
    if (isWarning) return;
    // The composer catches what is thrown inside a collection, and reports it again from each level.
    first ??= { message, index: typeof at === 'number' ? at : Array.isArray(at) ? (at[0] as number) : at.offset };
    invalid(first.message, text, first.index);
  };
  return Object.assign(new (loadYaml().Composer)({ ...OPTIONS, keepSourceTokens }) as object, {
    onError,
  }) as unknown as Composer;
}

/** Parses the documents of a YAML text, one at a time. `keepSourceTokens` is for editing the text in place. */
export function* parseYaml(text: string, limits: Limits, keepSourceTokens = false): Generator<Document.Parsed> {
  const control = text.search(CONTROL);
  if (control >= 0) {
    const reason = 'YAML cannot hold a raw control character; escape it, or check that the encoding is UTF-8 or UTF-16';
    fail(text[control] === '\0' ? 'encoding' : 'syntax', reason, positionAt(text, control));
  }
  // A lone carriage return is a line break (section 5.4), which the package does not know.
  const source = tokens(text.replace(/\r(?!\n)/g, '\n'), limits);
  // An empty text still gives a document, so that directives without one are an error.
  for (const document of impatientComposer(text, keepSourceTokens).compose(source, true, text.length)) {
    const [error] = document.errors;
    if (error) invalid(error.message, text, error.pos[0]);
    if (document.contents || document.directives.docStart) yield document;
  }
}
