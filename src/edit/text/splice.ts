import type { Entry, Part } from '../../core/format/syntax.ts';
import type { Member, Plan } from '../plan/plan.ts';
import { isCollection, isMapNode, isTagged } from '../plan/slots.ts';
import type { Work } from '../work.ts';
import { columnOf, layOutBlock, layOutFlow, type Piece } from './layout.ts';
import { lineStart, marginAt, nextLine } from './lines.ts';
import { Printer } from './print.ts';

/** A member, with the index of the old entry that it continues. An entry such as YAML's `<<` has no member. */
export type Match =
  { readonly origin: number; readonly member?: Member } | { readonly origin?: undefined; readonly member: Member };

/** Carries out a plan on a text, and copies every character that the plan does not touch. */
export class Splicer {
  readonly #work: Work;
  readonly #printer: Printer;

  constructor(work: Work) {
    this.#work = work;
    this.#printer = new Printer(work);
  }

  /** The new text. */
  document(plan: Plan): string {
    const { text } = this.#work;
    const root = inWholeLines(text, this.#work.root);
    const content = this.#content(root, plan, false) ?? this.#newRoot(root, plan);
    return text.slice(0, root.start) + content + text.slice(root.end);
  }

  #newRoot(root: Part, { node }: Plan): string {
    const { syntax, rules, write } = this.#work;
    const printer = this.#printer;
    const margin = printer.isOneLine(root) || rules.indent === 0 ? undefined : '';
    if (!syntax.entry && !root.block) return printer.flow(node, { like: root, tagged: false }, margin, false);
    const written = write(printer.writable(node));
    return written.replace(/\n?$/, root.block ? '\n' : '').replaceAll('\n', printer.eol);
  }

  /** The new text of a part, from its start to its end; or nothing if the value must be written anew. */
  #content(part: Part, plan: Plan, tagged: boolean): string | undefined {
    const { text, cautious } = this.#work;
    const source = text.slice(part.start, part.end);
    if (plan.kept) return source;
    const { members } = plan;
    const { entries = [] } = part;
    if (!members || part.kind === 'scalar' || part.kind === 'other') return undefined;
    if (!part.block && !entries.length && members.length && !source.slice(1, -1).trim()) return undefined;

    let matches = match(part, plan);
    if (cautious && part.block && part.kind === 'map') matches = sectionsLast(entries, matches, this.#printer);
    let like = entries[0]?.value;
    const pieces = matches.map(({ origin, member }): Piece => {
      const entry = entries[origin ?? -1];
      if (!entry)
        return { text: this.#fresh(part, member as Member, tagged, like) + (part.block ? this.#printer.eol : '') };
      like = entry.value;
      return { origin, text: this.#entry(part, entry, member as Member, tagged) };
    });
    return (part.block ? layOutBlock : layOutFlow)(this.#printer, part, pieces);
  }

  #marginIn(parent: Part): string | undefined {
    return parent.block ? ' '.repeat(columnOf(this.#work.text, parent)) : this.#printer.marginIn(parent);
  }

  #fresh(parent: Part, { key, plan }: Member, tagged: boolean, neighbour: Part | undefined): string {
    const printer = this.#printer;
    const like = key === undefined || tagged ? neighbour : undefined;
    const style = { like, likeKey: parent.entries?.[0]?.key, tagged: tagged || isTagged(key, this.#work.rules) };
    const margin = printer.isOneLine(like) ? undefined : this.#marginIn(parent);
    return printer.entry(key, plan.node, style, margin, !parent.block);
  }

  #entry(parent: Part, entry: Entry, member: Member, inherited: boolean): string {
    const { text, rules, syntax } = this.#work;
    const printer = this.#printer;
    const { key } = entry;
    const { node } = member.plan;
    const value = inWholeLines(text, entry.value);
    const tagged = inherited || isTagged(member.key, rules);
    const tail = text.slice(value.end, entry.end);
    printer.path.push(member.key ?? (member.from as number));
    let content = this.#content(value, member.plan, tagged);
    printer.path.pop();
    if (content === undefined && (value.block || (syntax.entry && isCollection(printer.writable(node))))) {
      return this.#fresh(parent, member, inherited, undefined) + (value.block ? printer.eol : '') + tail;
    }
    if (content === undefined) {
      const margin = printer.isOneLine(value) ? undefined : this.#marginIn(parent);
      content = printer.flow(node, { like: value, tagged }, margin, !parent.block);
    }
    if (!key || key.text === member.key) return text.slice(entry.start, value.start) + content + tail;
    const newKey = printer.key(member.key as string, key, !parent.block);
    return text.slice(entry.start, key.start) + newKey + text.slice(key.end, value.start) + content + tail;
  }
}

/** In a format with sections, a line after a section becomes part of it. So sections, old and new, are put last. */
function sectionsLast(entries: readonly Entry[], matches: Match[], printer: Printer): Match[] {
  const keepsThemLast = entries.every(({ value }, index) => value.block || !entries[index - 1]?.value.block);
  const isSection = ({ origin, member }: Match): boolean => {
    const { node, kept, members } = (member as Member).plan;
    const value = entries[origin ?? -1]?.value;
    return value && (kept || (members && value.entries)) ? !!value.block : isMapNode(printer.writable(node));
  };
  return keepsThemLast ? [...matches.filter((item) => !isSection(item)), ...matches.filter(isSection)] : matches;
}

/** Extends a block's entries to the ends of their last lines, and fits the block's span to its entries. */
function inWholeLines(text: string, part: Part): Part {
  if (!part.block) return part;
  const lineEnd = (index: number): number => (marginAt(text, index) === '' ? index : nextLine(text, index));
  const entries = (part.entries ?? []).map((entry) => ({ ...entry, end: lineEnd(entry.end) }));
  const [first] = entries;
  if (!first) return { ...part, start: lineEnd(part.end), end: lineEnd(part.end) };
  const start = marginAt(text, first.start) === undefined ? first.start : lineStart(text, first.start);
  return { ...part, start, end: (entries.at(-1) as Entry).end, entries };
}

/**
 * Puts a plan's members in the order of the new text. A map's entries stay where they are, unless it is reordered.
 * `isFixed` picks the entries that have no member and must stay, such as YAML's `<<`.
 */
export function match<E extends Pick<Entry, 'key'>>(
  { kind, entries = [] }: { readonly kind: Part['kind']; readonly entries?: readonly E[] },
  { members = [], reorders }: Plan,
  isFixed = (_entry: E): boolean => false,
): Match[] {
  if (kind === 'list') return members.map((member) => ({ origin: member.from as number | undefined, member }));
  const places = new Map(
    entries.flatMap((entry, index) => (isFixed(entry) ? [] : [[entry.key?.text, index] as const])),
  );
  const matches = members.map((member) => ({
    origin: member.from === undefined ? undefined : places.get(member.from as string),
    member,
  }));
  if (reorders) return matches;

  // A new key follows the key before it; those after the last old one go to the end.
  const followers = new Map<number, Match[]>([[-1, []]]);
  const last = matches.findLastIndex(({ origin }) => origin !== undefined);
  let place = -1;
  for (const item of matches.slice(0, last + 1)) {
    place = item.origin ?? place;
    if (!followers.get(place)?.push(item)) followers.set(place, [item]);
  }
  const inPlace = entries.flatMap((entry, origin) => (isFixed(entry) ? [{ origin }] : (followers.get(origin) ?? [])));
  return [...(followers.get(-1) ?? []), ...inPlace, ...matches.slice(last + 1)];
}
