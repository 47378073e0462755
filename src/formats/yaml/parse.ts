import type { CST, Document, YAMLError } from 'yaml';
import { clip } from '../../core/errors/describe.ts';
import { type CodecError, fail } from '../../core/errors/error.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { defineOwn } from '../../core/model/objects.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { loadYaml } from '../../packages/yaml.ts';
import { parseFast } from './fast-parser/parse.ts';

/** The default of `limits.maxBytes`. The `yaml` package's syntax tree takes 60 times the memory of ordinary text. */
export const MAX_BYTES = 2 ** 24;

// Every scalar stays text, for `read.ts` to resolve with its spelling kept. That file also finds duplicate keys,
// which the package does in quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what YAML forbids (section 5.1)
const CONTROL = /[\0-\x08\v\f\x0e-\x1f]/;

/** A no-break space that stands where YAML needs a space: after a colon or a dash, or as indentation. */
const NO_BREAK_SPACE = /(?<=^|[ :\u00a0-])\u00a0/gm;

/** What a token draws on the budget. The first ones cost more, since the engine has yet to compile the package. */
const tokenCost = (count: number): number => (count < 2 ** 17 ? 800 : 224);

type Bounds = Pick<Rules, 'limits' | 'budget'>;

function invalid(message: string, text: string, index: number, advice?: string): never {
  return fail('syntax', [`Invalid YAML: ${clip(message, 200)}`, advice], positionAt(text, index));
}

/** Gives the package's syntax tokens, within the limits. `unclosed` gets the end of each quoted text that is cut off. */
function* tokens(text: string, { limits, budget }: Bounds, unclosed: Map<number, string>): Generator<CST.Token> {
  const yaml = loadYaml();
  const parser = new yaml.Parser();
  const deepest = maxNesting(limits) + 2;
  let hasVersion = false;
  let previous = '';
  let count = 0;
  for (const lexeme of new yaml.Lexer().lex(text)) {
    // The package builds a double-quoted string a character at a time. A long one that means the same in single
    // quotes, such as millions of digits, is read at once that way.
    const mark = previous === yaml.CST.SCALAR ? undefined : /^["']/.exec(lexeme)?.[0];
    const respells = mark && lexeme.length > 65_536 && /^"[^"'\\]*"$/.test(lexeme);
    if (mark && !lexeme.slice(1).endsWith(mark)) unclosed.set(parser.offset + lexeme.length, mark);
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

/** Parses the documents of a YAML text, one at a time. `keepSourceTokens` is for editing the text in place. */
export function* parseYaml(text: string, bounds: Bounds, keepSourceTokens = false): Generator<Document.Parsed> {
  const control = text.search(CONTROL);
  if (control >= 0) {
    const code = text[control] === '\0' ? 'encoding' : 'syntax';
    const advice = 'escape it, or check that the encoding is UTF-8 or UTF-16';
    fail(code, ['YAML cannot hold a raw control character', advice], positionAt(text, control));
  }
  const unclosed = new Map<number, string>();
  let first: YAMLError | undefined;
  function refuse(error: YAMLError): never {
    // The composer catches what is thrown inside a collection, and reports it again from each level.
    first ??= error;
    const [index] = first.pos;
    const mark = first.code === 'MISSING_CHAR' && unclosed.get(index);
    const closesLater = mark && text.includes(mark, index);
    const hint = closesLater ? ', or the next line of this quoted text needs more indentation than its key' : '';
    return invalid(first.message + hint, text, index);
  }

  const composer = new (loadYaml().Composer)({ ...OPTIONS, keepSourceTokens });
  // The composer goes on after an error, and `[,,,,]` has one at each comma: millions would fill the heap. So its
  // lists, which are new after each document, are made to throw at the first error and to keep no warnings.
  function* watched(source: Iterable<CST.Token>): Generator<CST.Token> {
    let areNew = true;
    for (const token of source) {
      if (areNew) {
        const { errors, warnings } = composer.streamInfo();
        defineOwn(errors, 'push', refuse, false);
        defineOwn(warnings, 'push', () => 0, false);
      }
      areNew = token.type === 'document' || token.type === 'doc-end';
      yield token;
    }
  }
  // A lone carriage return is a line break (section 5.4), which the package does not know.
  const source = tokens(text.replace(/\r(?!\n)/g, '\n'), bounds, unclosed);
  // An empty text still gives a document, so that directives without one are an error.
  for (const document of composer.compose(watched(source), true, text.length)) {
    if (document.errors[0]) refuse(document.errors[0]);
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
 * The first two documents of a text, and the text that their positions are in. The package parses what the fast parser
 * does not, and words every error of syntax. `keepsNodes` is as for `parseFast`.
 */
export function parseFirst(
  given: string,
  rules: Rules,
  keepsNodes = false,
): { document?: Document.Parsed; text: string; second?: Document.Parsed } {
  const text = given.replaceAll('\r\n', '\n');
  const contents = parseFast(text, rules, keepsNodes);
  if (contents) return { document: { contents, directives: { yaml: {} } } as unknown as Document.Parsed, text };
  try {
    const [document, second] = withValues(parseYaml(given, rules));
    return { document, second, text: given };
  } catch (error) {
    // Text from a web page has no-break spaces, which YAML takes for letters, so the package's error would mislead.
    const index = (error as CodecError).code === 'syntax' ? text.search(NO_BREAK_SPACE) : -1;
    if (index < 0 || !parseFast(text.replace(NO_BREAK_SPACE, ' '), rules)) throw error;
    return invalid('This is a no-break space (U+00A0)', text, index, 'type an ordinary one');
  }
}
