import { quote } from '../../core/errors/describe.ts';
import { CodecError, fail, type Reason } from '../../core/errors/error.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { loadSaxes } from '../../packages/xml.ts';

/** An element, with the indexes of its `<`, of its content, and after its last `>`. */
export interface Element {
  readonly name: string;
  readonly start: number;
  contentStart: number;
  end: number;
  type?: string;
  tag?: string;
  escaped?: string;
  'xml:space'?: string;
  text: string;
  children: Element[] | undefined;
}

const ATTRIBUTES = ['type', 'tag', 'escaped', 'xml:space'] as const;

/** What every refusal of other XML ends with. */
export const OTHER_KIND = 'this is another kind of XML than maps under <object>';

/** Whether an element has a name that is kept for values with no key. */
export const isItem = ({ name }: { name: string }): boolean => name === 'object' || name === 'objects';

/** The one `<object>` or `<objects>` that is the value of an entry. */
export function wrappedIn({ children }: Element): Element | undefined {
  return children?.length === 1 ? children.find(isItem) : undefined;
}

/** Parses a document, and gives its root element. */
export function parseXml(text: string, { budget, limits }: Rules): Element {
  const parser = new (loadSaxes().SaxesParser)({ position: false, xmlns: false });
  const outside: Element = { name: '', start: 0, contentStart: 0, end: 0, text: '', children: undefined };
  const open = [outside];
  let current = outside;
  let isAtEnd = false;
  const refuse = (reason: Reason, index: number): never => fail('unsupported-format', reason, positionAt(text, index));

  parser.on('error', (cause) => {
    const place = positionAt(text, Math.max(parser.position - 1, 0));
    const isCut = isAtEnd && /^\s*(?:<|$)/.test(text);
    throw new CodecError(isCut ? 'truncated' : 'syntax', `The XML is not well-formed: ${quote(cause.message)}`, place);
  });
  // A DOCTYPE's entities could name files or grow without end.
  parser.on('doctype', () => refuse('A DOCTYPE is not allowed', text.indexOf('<!DOCTYPE')));
  parser.on('opentagstart', ({ name }) => {
    const start = text.lastIndexOf('<', parser.position - 2);
    if (current === outside && !isItem({ name })) {
      refuse([`The root element is ${quote(name)}`, OTHER_KIND], start);
    }
    // A list or map under a key is two elements.
    if (open.length > maxNesting(limits) * 2) throw limitError('Nesting', 'maxDepth', limits, positionAt(text, start));
    budget.spend(INSTANCE);
    const element: Element = { name, start, contentStart: 0, end: 0, text: '', children: undefined };
    if (!current.children?.push(element)) current.children = [element];
    open.push(element);
    current = element;
  });
  parser.on('attribute', ({ name, value }) => {
    const known = ATTRIBUTES.find((each) => each === name);
    if (known && current[known] === undefined) current[known] = value;
    else if (known) fail('syntax', `The attribute ${known} stands twice`, positionAt(text, current.start));
    else refuse([`The element ${quote(current.name)} has the attribute ${quote(name)}`, OTHER_KIND], current.start);
  });
  parser.on('opentag', () => {
    current.contentStart = parser.position;
  });
  parser.on('closetag', () => {
    current.end = parser.position;
    open.pop();
    current = open.at(-1) as Element;
  });
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (content) => {
      current.text += content;
    });
  }
  parser.write(text);
  isAtEnd = true;
  parser.close();
  return outside.children?.[0] as Element;
}
