import type { Entry, Part } from '../../core/format/syntax.ts';
import type { Rules } from '../../core/rules.ts';
import type { Member, Plan } from '../../edit/plan/plan.ts';
import { lineBreakOf, marginAt } from '../../edit/text/lines.ts';
import { match } from '../../edit/text/splice.ts';
import type { OwnSyntax, Work } from '../../edit/work.ts';
import { codePageOf, fromEscaped, fromName, toName } from './escapes.ts';
import { type Element, isItem, parseXml, wrappedIn } from './parse.ts';
import { spell } from './scalars.ts';
import { element, writeTag, XmlWriter } from './write.ts';

/** A value's element. For a list or map under a key, that is the inner one. */
interface XmlPart extends Part {
  readonly element: Element;
  /** Whether a map's entries stand directly under its key, with no `<object>` around them. */
  readonly isUnwrapped?: boolean;
  readonly entries: readonly XmlEntry[];
}

interface XmlEntry extends Entry {
  readonly element: Element;
  readonly value: XmlPart;
}

/** Editing keeps the declaration, the comments, and every element that does not change. */
export function xmlSyntax(types: boolean): OwnSyntax<XmlPart> {
  return {
    comment: /<!--.*?-->/,
    outline: (text, rules) => outline(parseXml(text, rules as Rules), true, rules as Rules),
    scalar: (node) => spell(node)[1],
    splice: (work, plan) => splice(work, plan, types),
  };
}

function outline(given: Element, isKeyless: boolean, rules: Rules): XmlPart {
  const wrapped = !isKeyless && wrappedIn(given);
  if (wrapped) return outline(wrapped, true, rules);
  const { start, end, name, tag, children } = given;
  const entry = (child: Element, text: string | undefined): XmlEntry => {
    const span = { start: child.start, end: child.end };
    const key = text === undefined ? text : { ...span, text };
    return { ...span, key, element: child, value: outline(child, !key, rules) };
  };
  if (isKeyless && tag !== undefined) {
    const entries = name === 'object' ? [entry(given, rules.keys.boxWire(fromEscaped(tag)))] : [];
    return { kind: 'other', start, end, element: given, entries };
  }
  const isList = isKeyless && name === 'objects';
  const wireOf = (child: Element): string =>
    fromName(child.name) + (child.tag === undefined ? '' : rules.keys.separator + fromEscaped(child.tag));
  const entries = children?.map((child) => entry(child, isList ? undefined : wireOf(child))) ?? [];
  const kind = !children ? 'scalar' : isList ? 'list' : 'map';
  return { kind, start, end, element: given, isUnwrapped: !isKeyless, entries };
}

function splice({ text, root, rules }: Work<XmlPart>, plan: Plan, types: boolean): string {
  const writer = new XmlWriter(rules, types, !!codePageOf(text));
  const eol = lineBreakOf(text);
  const marginOf = (start: number): string => {
    const margin = marginAt(text, start);
    return margin === undefined ? '' : eol + margin;
  };

  /** The new text of a part, or nothing if its value must be written anew. */
  function content(part: XmlPart, { kept, members, reorders, node }: Plan): string | undefined {
    const { start, end, kind, entries } = part;
    if (kept) return text.slice(start, end);
    const [first] = entries;
    if (!first || !members?.length) return undefined;
    const [only] = members as [Member];
    if (kind === 'other') return only.key === only.from ? entry(first, only, true) : undefined;
    // Alone among unwrapped entries, this key would read as the element around a map.
    if (members.length === 1 && part.isUnwrapped && isItem(rules.keys.split(only.key as string))) return undefined;
    const opening = part.element.contentStart;
    const above = entries.map((each, index) => text.slice(entries[index - 1]?.end ?? opening, each.start));
    const matches = match(part, { members, reorders, node });
    const stays = new Set(matches.map(({ origin }) => origin));
    // Comments outlive a removed element.
    const orphans = above.filter((_, index) => !stays.has(index)).map((lead) => lead.trimEnd());
    const margin = marginOf(first.start);
    const pieces = matches.map(({ origin = -1, member }) => {
      const old = entries[origin];
      return old ? above[origin] + entry(old, member as Member) : margin + fresh(member as Member, margin);
    });
    return text.slice(start, opening) + pieces.join('') + orphans.join('') + text.slice(entries.at(-1)?.end, end);
  }

  function fresh({ key, plan: { node } }: Member, margin: string): string {
    return key === undefined ? writer.item(node, margin) : writer.entry(rules.keys.split(key), node, margin);
  }

  function entry({ start, end, value, element: own }: XmlEntry, member: Member, isBox = false): string {
    const { key, from, plan: inner } = member;
    const isSameKey = key === undefined || key === from;
    const body = isSameKey || value.element !== own ? content(value, inner) : undefined;
    if (body === undefined) {
      if (!isBox) return fresh(member, marginOf(start));
      return writer.item(rules.keys.box(rules.keys.split(key as string).box as string, inner.node), marginOf(start));
    }
    if (isSameKey) return text.slice(start, value.start) + body + text.slice(value.end, end);
    const { name, tag } = rules.keys.split(key);
    const [before, after] = [own.contentStart, text.lastIndexOf('<', end - 1)];
    return element(toName(name), writeTag(tag), text.slice(before, value.start) + body + text.slice(value.end, after));
  }

  const body = content(root, plan) ?? writer.item(plan.node, marginOf(root.start));
  return text.slice(0, root.start) + body + text.slice(root.end);
}
