import type { Composer, CST, Document } from 'yaml';
import { clip } from '../../core/errors/describe.ts';
import { type CodecError, fail, type Reason } from '../../core/errors/error.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { parseCommonYaml } from './common/parse.ts';
import { loadYaml } from './packages.ts';

/** The default of `limits.maxBytes`. The `yaml` package's syntax tree takes 60 times the memory of ordinary text. */
export const MAX_BYTES = 2 ** 24;

// Every scalar stays text, for `read.ts` to resolve with its spelling kept. That file also finds duplicate keys,
// which the package does in quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what YAML forbids (section 5.1)
const CONTROL = /[\0-\x08\v\f\x0e-\x1f]/;

/** One that stands where YAML needs a space: after a colon or a dash, or as indentation. */
const NO_BREAK_SPACE = /(?<=^|[ :\u00a0-])\u00a0/gm;

/** What a token draws on the budget. The first ones cost more, since the engine has yet to compile the package. */
const tokenCost = (count: number): number => (count < 2 ** 17 ? 800 : 224);

type Bounds = Pick<Rules, 'limits' | 'budget'>;

function invalid(given: string, text: string, index: number, advice?: string): never {
  const quote = /^Missing closing (.)quote/.exec(given)?.[1];
  const message =
    quote && text.includes(quote, index)
      ? `${given}, or the next line of this quoted text needs more indentation than its key`
      : given;
  return fail('syntax', [`Invalid YAML: ${clip(message, 200)}`, advice], positionAt(text, index));
}

function* tokens(text: string, { limits, budget }: Bounds): Generator<CST.Token> {
  const yaml = loadYaml();
  const parser = new yaml.Parser();
  const deepest = maxNesting(limits) + 2;
  let hasVersion = false;
  let previous = '';
  let count = 0;
  for (const lexeme of new yaml.Lexer().lex(text)) {
    // The package builds a double-quoted string a character at a time. A long one that means the same in single
    // quotes, such as millions of digits, is read at once that way.
    const respells = lexeme.length > 65_536 && previous !== yaml.CST.SCALAR && /^"[^"'\\]*"$/.test(lexeme);
    previous = lexeme;
    budget.spend(tokenCost(count++) + lexeme.length * 8);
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
export function* parseYaml(text: string, bounds: Bounds, keepSourceTokens = false): Generator<Document.Parsed> {
  const control = text.search(CONTROL);
  if (control >= 0) {
    const reason: Reason = [
      'YAML cannot hold a raw control character',
      'escape it, or check that the encoding is UTF-8 or UTF-16',
    ];
    fail(text[control] === '\0' ? 'encoding' : 'syntax', reason, positionAt(text, control));
  }
  // A lone carriage return is a line break (section 5.4), which the package does not know.
  const source = tokens(text.replace(/\r(?!\n)/g, '\n'), bounds);
  // An empty text still gives a document, so that directives without one are an error.
  for (const document of impatientComposer(text, keepSourceTokens).compose(source, true, text.length)) {
    const [error] = document.errors;
    if (error) invalid(error.message, text, error.pos[0]);
    if (document.contents || document.directives.docStart) yield document;
  }
}

/** Leaves out the documents that have only markers and comments, unless there is no other. */
export function* withValues(documents: Iterable<Document.Parsed>): Generator<Document.Parsed> {
  let empty: Document.Parsed | undefined;
  let hasValue = false;
  for (const document of documents) {
    const { contents } = document;
    if (contents && (contents.range[0] < contents.range[1] || contents.tag || contents.anchor)) {
      hasValue = true;
      yield document;
    } else empty ??= document;
  }
  if (empty && !hasValue) yield empty;
}

/**
 * The first two documents of a text, and the text that their positions are in. The
 * package parses what the common reader does not, and words every error.
 */
export function parseFirst(
  given: string,
  rules: Rules,
): { document?: Document.Parsed; text: string; second?: Document.Parsed } {
  const text = given.replaceAll('\r\n', '\n');
  const contents = parseCommonYaml(text, rules);
  if (contents) return { document: { contents, directives: { yaml: {} } } as unknown as Document.Parsed, text };
  try {
    const [document, second] = withValues(parseYaml(given, rules));
    return { document, second, text: given };
  } catch (error) {
    // Text from a web page has no-break spaces, which YAML takes for letters, and so objects to something else.
    const index = (error as CodecError).code === 'syntax' ? text.search(NO_BREAK_SPACE) : -1;
    if (index < 0 || !parseCommonYaml(text.replace(NO_BREAK_SPACE, ' '), rules)) throw error;
    return invalid('This is a no-break space (U+00A0)', text, index, 'type an ordinary one');
  }
}
