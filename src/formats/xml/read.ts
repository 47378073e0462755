import { type Path, quote } from '../../core/errors/describe.ts';
import { CodecError, type ErrorCode, fail, relocate } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import { Budget } from '../../core/limits/budget.ts';
import { setOwn } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { toPlainPath } from '../../core/model/wire-paths.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { fromEscaped, fromName } from './escapes.ts';
import { type Element, isItem, OTHER_KIND, parseXml, wrappedIn } from './parse.ts';
import { READERS, withoutPadding } from './scalars.ts';

/** Reads a document's tagged tree. `visit` is told where each value starts. */
export function readXml(text: string, rules: Rules, visit?: (wirePath: Path, index: number) => void): Node {
  const { keys, limits } = rules;
  const root = parseXml(text, rules);
  const wirePath: (string | number)[] = [];
  let current = root;
  const refuse = (problem: string, code: ErrorCode = 'unsupported-format'): never =>
    fail(code, [`The element ${quote(current.name)} ${problem}`, OTHER_KIND]);

  function at(step: string | number, element: Element, read: (element: Element) => Node): Node {
    current = element;
    wirePath.push(step);
    visit?.(wirePath, element.start);
    const node = read(element);
    wirePath.pop();
    return node;
  }

  function tagOf({ tag }: Element): string | undefined {
    if (tag === undefined) return tag;
    const read = fromEscaped(tag);
    return keys.split(keys.separator + read).tag === read
      ? read
      : refuse(`has ${quote(read)} for its tag, which is none`);
  }

  /** The elements of a list or map. Go gives those an empty `type`. */
  function childrenOf(element: Element): Element[] {
    current = element;
    if (element.type || element.escaped) refuse('has a type for text, but stands for a list or map');
    if (/[^ \t\r\n]/.test(element.text)) refuse('has text where only elements belong');
    return element.children ?? [];
  }

  /** A value that has no key. */
  function item(element: Element): Node {
    current = element;
    if (!isItem(element)) refuse('stands in a list, where only <object> and <objects> belong');
    const tag = tagOf(element);
    if (tag === undefined) return untagged(element);
    return keys.box(tag, at(keys.boxWire(tag), element, element.name === 'object' ? content : untagged));
  }

  function untagged(element: Element): Node {
    if (element.name === 'objects') return childrenOf(element).map((child, index) => at(index, child, item));
    return element.type ? content(element) : map(element);
  }

  function map(element: Element): Node {
    const out: Record<string, Node> = {};
    for (const child of childrenOf(element)) {
      current = child;
      const [name, tag] = [fromName(child.name), tagOf(child)];
      const wire = tag === undefined ? name : keys.join(name, tag).wire;
      if (Object.hasOwn(out, wire)) refuse('stands twice in one map', 'duplicate-key');
      setOwn(out, wire, at(wire, child, content));
    }
    return out;
  }

  /** What an entry holds: text, one `<object>` or `<objects>`, or the entries of a map with nothing around them. */
  function content(element: Element): Node {
    if (element.children) {
      const wrapped = wrappedIn(element);
      return wrapped ? item(childrenOf(element)[0] as Element) : map(element);
    }
    const { type, escaped } = element;
    const raw = element['xml:space'] === 'preserve' ? element.text : withoutPadding(element.text);
    if (escaped !== undefined && escaped !== 'true') refuse(`has ${quote(escaped)} for escaped`);
    if (!type || type === 'string') return escaped ? fromEscaped(raw) : raw;
    if (!Object.hasOwn(READERS, type)) refuse(`has the unknown type ${quote(type)}`);
    const node = READERS[type]?.(raw.trim(), limits);
    return node === undefined ? fail('invalid-payload', `Cannot read ${quote(raw)} as ${type}`) : node;
  }

  try {
    visit?.(wirePath, root.start);
    return item(root);
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    throw relocate(error, { path: toPlainPath(wirePath, rules), ...positionAt(text, current.start) });
  }
}

/** Finds the element at a path of keys, or the nearest one above it. */
export function locateInXml(text: string, wirePath: Path, rules: Rules): Position {
  let found = 0;
  // The first reading has drawn on the budget, so this one gets its own.
  readXml(text, { ...rules, budget: new Budget(rules.limits) }, (path, index) => {
    if (path.length <= wirePath.length && path.every((step, depth) => step === wirePath[depth])) found = index;
  });
  return positionAt(text, found);
}
