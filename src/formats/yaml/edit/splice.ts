import { ESCAPE } from '../../../core/model/keys.ts';
import { Box, Literal, type Node, ORDERED_MAPS } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { keptMembers, type Member, NEW_KEYS, type Plan } from '../../../edit/plan/plan.ts';
import { isCollection, isMapNode, isTagged } from '../../../edit/plan/slots.ts';
import { columnOf, layOutBlock, layOutFlow, type Piece } from '../../../edit/text/layout.ts';
import { match } from '../../../edit/text/splice.ts';
import type { Work } from '../../../edit/work.ts';
import { Anchors } from './anchors.ts';
import { fragileEnd, leavesOf, type YamlEntry, type YamlPart } from './parts.ts';
import { YamlPrinter, type YamlStyle } from './print.ts';
import { MERGE_KEY } from './spellings.ts';

/** Gives the text that puts a node in an old value's place. */
type Replace = (node: Node, anchor?: string) => string;

/** Carries out a plan on YAML, where text that stays may change its meaning, through an anchor or a merge. */
export class YamlSplicer {
  readonly #work: Work<YamlPart>;
  readonly #text: string;
  readonly #printer: YamlPrinter;
  readonly #anchors: Anchors;

  constructor(work: Work<YamlPart>) {
    this.#work = work;
    this.#text = work.text;
    this.#printer = new YamlPrinter(work);
    this.#anchors = new Anchors(work);
  }

  /** The new text. */
  document(plan: Plan): string {
    const { root } = this.#work;
    const content = this.#content(root, plan, false);
    if (content !== undefined) return this.#text.slice(0, root.start) + content + this.#text.slice(root.end);
    return this.#printer.replaceRoot(plan.node, { like: root, tagged: false }, this.#orphans(root, plan));
  }

  /** The new text of a part, from its start to its end; or nothing if the value must be written anew. */
  #content(part: YamlPart, plan: Plan, tagged: boolean): string | undefined {
    const source = this.#text.slice(part.start, part.end);
    if (part.isAlias) return this.#anchors.gives(part, plan.node, tagged) ? source : undefined;
    // A `|+` scalar takes in the blank lines that a removed neighbour leaves.
    const isFragile = this.#work.cautious && part.block && (part.kind !== 'scalar' || /^.\d?\+/.test(source));
    if (plan.kept && !isFragile && this.#anchors.keep(part)) return source;
    this.#anchors.define(part.anchor, plan.node);
    if (part.kind === 'scalar') {
      const text = plan.payload?.node;
      if (typeof text !== 'string' || !part.tag || part.start === part.end) return undefined;
      const scalar = this.#printer.flow(text, { like: part, tagged: true });
      return part.block ? scalar + this.#printer.eol : scalar;
    }
    const inner =
      plan.kept && plan.node instanceof Box ? { node: plan.node.payload, kept: true } : (plan.payload ?? plan);
    const members = inner.kept ? keptMembers(inner.node) : inner.members;
    if (part.kind === 'other' || !members) return plan.kept && this.#anchors.keep(part) ? source : undefined;
    if (part.taggedAs === 'set') return this.#set(part, members);
    const spelt = part.taggedAs ? asOrderedMap(part, members, this.#work.rules) : members;
    const isBlank = !part.entries.length && !source.slice(1, -1).trim();
    if (!spelt || (isBlank && spelt.length) || (part.block && !spelt.length)) return undefined;
    return this.#layOut(part, this.#pieces(part, { ...inner, members: spelt }, tagged));
  }

  #layOut(part: YamlPart, pieces: readonly Piece[]): string {
    return (part.block ? layOutBlock : layOutFlow)(this.#printer, part, pieces);
  }

  #pieces(part: YamlPart, plan: Plan, tagged: boolean): Piece[] {
    const pieces: Piece[] = [];
    const inherited: Member[] = [];
    const sources: Record<string, Node>[] = [];
    const hasMerge = part.entries.some(({ merges }) => merges);
    // A Map's order counts, and a merge decides it; so there the merged keys are written out. In the style `keys`,
    // that waits for the second try, since most changes leave the order alone.
    const { rules, cautious } = this.#work;
    const writesOut = rules.mapStyle === 'keys' ? cautious && ORDERED_MAPS.has(plan.node as object) : tagged;
    const merging = hasMerge && !writesOut;
    const order = hasMerge && writesOut ? { ...plan, reorders: true } : plan;
    let like = part.entries[0]?.value;
    let mergePlace: number | undefined;
    for (const { origin, member } of match<YamlEntry>(part, order, ({ merges }) => !!merges)) {
      const entry = part.entries[origin ?? -1];
      if (entry && member) {
        like = entry.value;
        const text = this.#entry(part, entry, member, tagged);
        pieces.push({ origin, text, needsSpace: !part.block && this.#endsOpen(entry, text) });
      } else if (entry) {
        const maps = this.#anchors.merged(entry.value);
        if (maps && this.#anchors.fitWithin(maps, plan.node as Record<string, Node>)) {
          this.#anchors.defineAllIn(entry.value);
          for (const map of maps) sources.push(map);
          pieces.push({ origin, text: this.#text.slice(entry.start, entry.end) });
        } else mergePlace ??= pieces.length;
      } else if (merging) inherited.push(member as Member);
      else pieces.push(this.#newEntry(part, member as Member, tagged, like));
    }
    const provides = this.#anchors.provider(sources);
    const added = inherited
      .filter(({ key, plan }) => !provides(key as string, plan.node))
      .map((member) => this.#newEntry(part, member, tagged, undefined));
    const all = [...pieces.slice(0, mergePlace), ...added, ...pieces.slice(mergePlace ?? pieces.length)];
    return part.kind === 'map' && !tagged && this.#endsText(part, all) ? keepingLast(all) : all;
  }

  /** Whether a map ends the text in a block scalar that has no last line break, and would gain one from a new entry. */
  #endsText(part: YamlPart, pieces: readonly Piece[]): boolean {
    const end = this.#work.isOpenEnded && part.end === this.#text.length ? fragileEnd(this.#text, part) : undefined;
    return end !== undefined && !!pieces.findLast(({ origin }) => origin !== undefined)?.text.endsWith(end);
  }

  /** Whether an entry still ends in an empty value with a space after it, as in `{ a: }`. libyaml refuses `a:,`. */
  #endsOpen({ value, end, lacksColon }: YamlEntry, next: string): boolean {
    // In `[k: ]`, the item is a map without braces.
    const last = (value.kind === 'other' && value.entries.at(-1)?.value) || value;
    const isEmpty = !lacksColon && last.start === end;
    return isEmpty && /\s/.test(this.#text[end] ?? '') && next.endsWith(this.#text.slice(last.from - 1, end));
  }

  #newEntry(parent: YamlPart, member: Member, tagged: boolean, neighbour: YamlPart | undefined): Piece {
    const printer = this.#printer;
    const { plan } = member;
    const key = printer.keyIn(parent, member);
    // An unquoted neighbour is no model for text: after `yes`, a new `NO` is still quoted.
    const isModel = neighbour?.kind !== 'scalar' || /["']/.test(this.#text[neighbour.start] ?? '');
    const like = tagged || (key === undefined && isModel) ? neighbour : undefined;
    const style = { like, tagged: tagged || isTagged(member.key, this.#work.rules) };
    if (parent.block) return { text: printer.blockEntry(key, plan.node, style, columnOf(this.#text, parent)) };
    const margin = printer.isOneLine(like) ? undefined : printer.marginIn(parent);
    return { text: printer.entry(key, plan.node, style, margin) };
  }

  #entry(parent: YamlPart, entry: YamlEntry, member: Member, inherited: boolean): string {
    const [text, printer] = [this.#text, this.#printer];
    const { key, value } = entry;
    const { plan } = member;
    const keepsKey = !key || (member.key === key.text && this.#anchors.keep(key));
    if ((entry.lacksColon && !(keepsKey && plan.kept)) || (!keepsKey && (key.block || key.start === key.end))) {
      return this.#newEntry(parent, member, inherited, undefined).text;
    }
    const head = keepsKey
      ? text.slice(entry.start, value.from)
      : text.slice(entry.start, key.from) +
        (key.from > entry.start ? ' ' : '') +
        printer.key(
          /["']/.test(text[key.start] ?? '') ? (member.key as string) : (printer.keyIn(parent, member) as string),
          key,
          !parent.block,
        ) +
        text.slice(key.end, value.from);
    const tagged = inherited || isTagged(member.key, this.#work.rules);
    const content = this.#content(value, plan, tagged);
    if (content !== undefined) {
      return head + text.slice(value.from, value.start) + content + text.slice(value.end, entry.end);
    }
    const replace: Replace = (node, anchor) => {
      const style: YamlStyle = { like: value.target ?? value, tagged, anchor };
      return parent.block
        ? printer.replaceInBlock(entry, node, style, columnOf(text, parent), this.#orphans(value, plan))
        : printer.replaceInFlow(value, node, style, printer.marginIn(parent));
    };
    return head + (value.target ? this.#unalias(value, plan, tagged, replace) : replace(plan.node, value.anchor));
  }

  /** Replaces an alias that no longer gives the wanted value: by a merge with overrides, or else by a copy. */
  #unalias(alias: YamlPart, { node, kept }: Plan, tagged: boolean, replace: Replace): string {
    const now = this.#anchors.treeOf(alias);
    if (now === undefined && kept) {
      // The anchor was removed. It moves here, for the sake of its other aliases.
      this.#anchors.define(alias.anchor, node);
      return replace(node, alias.anchor);
    }
    if (!tagged && isMapNode(now) && isMapNode(node) && !('<<' in node) && this.#anchors.fitWithin([now], node)) {
      const provides = this.#anchors.provider([now]);
      const overrides = Object.entries(node).filter(([wire, item]) => !provides(wire, item));
      if (overrides.length < Object.keys(node).length) {
        const name = `*${alias.anchor}`;
        const merging = Object.fromEntries([[MERGE_KEY, new Literal(name, 0)], ...overrides]);
        NEW_KEYS.set(merging, NEW_KEYS.get(node) ?? new Set());
        return replace(merging);
      }
    }
    return replace(node, undefined);
  }

  /** YAML's `!!set` is a map whose keys are the members. */
  #set(part: YamlPart, members: readonly Member[]): string | undefined {
    const isSimple = ({ plan }: Member): boolean => plan.kept || !(isCollection(plan.node) || plan.node instanceof Box);
    if ((part.block && !members.length) || !members.every(isSimple) || part.links.some(({ target }) => target)) {
      return undefined;
    }
    const pieces = members.map(({ from, plan }): Piece => {
      const entry = plan.kept ? part.entries[from as number] : undefined;
      if (entry) return { origin: from as number, text: this.#text.slice(entry.start, entry.end) };
      const member = this.#printer.flow(plan.node, { tagged: false });
      return { text: part.block ? `? ${member}${this.#printer.eol}` : member };
    });
    return this.#layOut(part, pieces);
  }

  /** The comments to save from a block collection that is emptied, or written in another shape. */
  #orphans(part: YamlPart, plan: Plan): string {
    if (!part.block || !part.entries.length) return '';
    if ((plan.payload ?? plan).members?.length === 0) {
      const lines = layOutBlock(this.#printer, part, []);
      return lines.trim() && lines.replace(/^#/, ' #');
    }
    const node = plan.node instanceof Box ? plan.node.payload : plan.node;
    const margin = ' '.repeat(columnOf(this.#text, part));
    const comments = isCollection(node) ? commentsIn(this.#text, part) : [];
    return comments.map((comment) => margin + comment + this.#printer.eol).join('');
  }
}

/** Puts new entries before the last old one. */
function keepingLast(pieces: readonly Piece[]): Piece[] {
  const last = pieces.findLastIndex(({ origin }) => origin !== undefined);
  return [...pieces.slice(0, last), ...pieces.slice(last + 1), pieces[last] as Piece];
}

/** The comments between the scalars of a YAML collection. */
function commentsIn(text: string, part: YamlPart): string[] {
  const gaps: string[] = [];
  let index = part.start;
  for (const { start, end } of leavesOf(part)) {
    gaps.push(text.slice(index, start));
    index = end;
  }
  return [...gaps, text.slice(index, part.end)].join('\n').match(/(?<!\S)#[^\r\n]*/g) ?? [];
}

/** Respells the `[key, value]` pairs of a `js.Map` as the one-key maps of YAML's `!!omap`. */
function asOrderedMap(part: YamlPart, members: readonly Member[], { keys }: Rules): Member[] | undefined {
  const spelt: Member[] = [];
  for (const { from, plan } of members) {
    const [name, node] = Array.isArray(plan.node) ? plan.node : [];
    if (typeof name !== 'string' || node === undefined) return undefined;
    const old = part.entries[from as number]?.value.entries[0]?.key?.text;
    const key = keys.split(name).tag ? keys.join(name, ESCAPE).wire : name;
    const value = old === key && plan.members?.[1]?.from === 1 ? plan.members[1].plan : { node };
    const entry = plan.kept ? { kept: true } : { members: [{ from: old, key, plan: value }] };
    spelt.push({ from, plan: { node: Object.fromEntries([[key, node]]), ...entry } });
  }
  return spelt;
}
