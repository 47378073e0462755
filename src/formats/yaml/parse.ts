import { Composer, type CST, type Document, Lexer, Parser } from 'yaml';
import { clip } from '../../core/describe.ts';
import { fail } from '../../core/error.ts';
import { type Limits, limitError, maxNesting } from '../../core/limits.ts';
import { positionAt } from '../../core/text.ts';

// Every scalar stays text, for `read.ts` to resolve with its spelling kept. That file also finds duplicate keys,
// which the package does in quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what YAML forbids (section 5.1)
const CONTROL = /[\0-\x08\v\f\x0e-\x1f]/;

function* tokens(text: string, limits: Limits): Generator<CST.Token> {
  const parser = new Parser();
  const deepest = maxNesting(limits) + 2;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      // The composer would go on, and make an error object for each of what may be millions of these.
      if (token.type === 'error')
        fail('syntax', `Invalid YAML: ${clip(token.message, 200)}`, positionAt(text, token.offset));
      yield token;
    }
    if (parser.stack.length > deepest) throw limitError('Nesting', 'maxDepth', limits, positionAt(text, parser.offset));
  }
  yield* parser.end();
}

/** Parses the documents of a YAML text, one at a time. `keepSourceTokens` is for editing the text in place. */
export function* parseYaml(text: string, limits: Limits, keepSourceTokens = false): Generator<Document.Parsed> {
  const control = text.search(CONTROL);
  if (control >= 0) {
    const reason = 'YAML cannot hold a raw control character; escape it, or check that the encoding is UTF-8 or UTF-16';
    fail(text[control] === '\0' ? 'encoding' : 'syntax', reason, positionAt(text, control));
  }
  const composer = new Composer({ ...OPTIONS, keepSourceTokens });
  const check = (errors: readonly { message: string; code: string; pos: [number, number] }[]): void => {
    const [error] = errors;
    if (!error) return;
    const code = error.code === 'RESOURCE_EXHAUSTION' ? 'limit' : 'syntax';
    fail(code, `Invalid YAML: ${clip(error.message, 200)}`, { ...positionAt(text, error.pos[0]), cause: error });
  };
  // A lone carriage return is a line break (section 5.4), which the package does not know.
  for (const document of composer.compose(tokens(text.replace(/\r(?!\n)/g, '\n'), limits), true, text.length)) {
    check(document.errors);
    const { contents, directives } = document;
    // An empty text still gives a document, which carries the errors of any directives.
    if (contents || directives.docStart) yield document;
  }
}
