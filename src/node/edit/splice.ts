import { ESCAPE } from '../../core/keys.ts';
import type { Rules } from '../../core/rules.ts';
import { Box, Literal, type Node } from '../../core/tree.ts';
import { Anchors } from './anchors.ts';
import { columnOf, layOutBlock, layOutFlow, type Piece } from './layout.ts';
import type { Entry, Part, Syntax } from './outline.ts';
import type { Member, Plan } from './plan.ts';
import { Printer, type Style } from './print.ts';
import { type Identities, isCollection, isMapNode, isTextTag } from './slots.ts';

/** A member, with the index of the entry that it continues. A merge key has no member. */
type Match =
  { readonly origin: number; readonly member?: Member } | { readonly origin?: undefined; readonly member: Member };

/** Carries out a plan on a text, and copies every character that the plan does not touch. */
export class Splicer {
  readonly #text: string;
  readonly #root: Part;
  readonly #rules: Rules;
  readonly #printer: Printer;
  readonly #anchors: Anchors;
  readonly #cautious: boolean;

  /** `cautious` gives up block style for new values, for a text whose neighbouring lines would change them. */
  constructor(text: string, root: Part, syntax: Syntax, rules: Rules, identities: Identities, cautious: boolean) {
    this.#text = text;
    this.#root = root;
    this.#rules = rules;
    this.#cautious = cautious;
    this.#printer = new Printer(text, root, syntax, rules, cautious);
    this.#anchors = new Anchors(rules, identities);
  }

  /** The new text. */
  document(plan: Plan): string {
    const root = this.#root;
    const content = this.#content(root, plan, false);
    if (content !== undefined) return this.#text.slice(0, root.start) + content + this.#text.slice(root.end);
    return this.#printer.replaceRoot(plan.node, { like: root, tagged: false }, this.#orphans(root, plan));
  }

  /** The new text of a part, from its start to its end; or nothing if the value must be written anew. */
  #content(part: Part, plan: Plan, tagged: boolean): string | undefined {
    const source = this.#text.slice(part.start, part.end);
    if (part.kind === 'alias') return this.#anchors.gives(part, plan.node, tagged) ? source : undefined;
    // A `|+` scalar takes in the blank lines that a removed neighbour leaves.
    const isFragile = this.#cautious && part.block && (part.kind !== 'scalar' || /^.\d?\+/.test(source));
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
    if (part.kind === 'opaque' || !members) return plan.kept && this.#anchors.keep(part) ? source : undefined;
    if (part.spells === 'set') return this.#set(part, members);
    const spelt = part.spells ? asOrderedMap(part, members, this.#rules) : members;
    const isBlank = !part.entries.length && !source.slice(1, -1).trim();
    if (!spelt || (isBlank && spelt.length) || (part.block && !spelt.length)) return undefined;
    return this.#layOut(part, this.#pieces(part, { ...inner, members: spelt }, tagged));
  }

  #layOut(part: Part, pieces: readonly Piece[]): string {
    return (part.block ? layOutBlock : layOutFlow)(this.#printer, part, pieces);
  }

  #pieces(part: Part, plan: Plan, tagged: boolean): Piece[] {
    const pieces: Piece[] = [];
    const inherited: Member[] = [];
    const sources: Record<string, Node>[] = [];
    const hasMerge = part.entries.some(({ merges }) => merges);
    // A typed map's order counts, and a merge decides it; so there the merged keys are written out.
    const merging = hasMerge && !tagged;
    let like = part.entries[0]?.value;
    let mergePlace: number | undefined;
    for (const { origin, member } of match(part, plan, hasMerge && tagged)) {
      const entry = part.entries[origin ?? -1];
      if (entry && member) {
        like = entry.value;
        pieces.push({ origin, text: this.#entry(part, entry, member, tagged) });
      } else if (entry) {
        const maps = this.#anchors.merged(entry.value);
        if (maps && this.#anchors.fitWithin(maps, plan.node as Record<string, Node>)) {
          this.#anchors.pass(entry.value);
          for (const map of maps) sources.push(map);
          pieces.push({ origin, text: this.#text.slice(entry.start, entry.end) });
        } else mergePlace ??= pieces.length;
      } else if (merging) inherited.push(member as Member);
      else pieces.push(this.#fresh(part, member as Member, tagged, like));
    }
    const provides = this.#anchors.provider(sources);
    const added = inherited
      .filter(({ key, plan }) => !provides(key as string, plan.node))
      .map((member) => this.#fresh(part, member, tagged, undefined));
    return [...pieces.slice(0, mergePlace), ...added, ...pieces.slice(mergePlace ?? pieces.length)];
  }

  #isTagged(wire: string | undefined, inherited: boolean): boolean {
    const key = wire === undefined ? undefined : this.#rules.keys.split(wire);
    return inherited || isTextTag(key?.tag ?? key?.box, this.#rules);
  }

  #fresh(parent: Part, { key, plan }: Member, tagged: boolean, neighbour: Part | undefined): Piece {
    const printer = this.#printer;
    const like = key === undefined || tagged ? neighbour : undefined;
    const style = { like, tagged: this.#isTagged(key, tagged) };
    if (parent.block) return { text: printer.blockEntry(key, plan.node, style, columnOf(this.#text, parent)) };
    const likeOneLine = like?.entries.length && printer.marginIn(like) === undefined;
    return { text: printer.flowEntry(key, plan.node, style, likeOneLine ? undefined : printer.marginIn(parent)) };
  }

  #entry(parent: Part, entry: Entry, member: Member, inherited: boolean): string {
    const [text, printer] = [this.#text, this.#printer];
    const { key, value } = entry;
    const { plan } = member;
    const keepsKey = !key || (member.key === entry.wire && this.#anchors.keep(key));
    if ((entry.bare && !(keepsKey && plan.kept)) || (!keepsKey && (key.block || key.start === key.end))) {
      return this.#fresh(parent, member, inherited, undefined).text;
    }
    const head = keepsKey
      ? text.slice(entry.start, value.from)
      : text.slice(entry.start, key.from) +
        (key.from > entry.start ? ' ' : '') +
        printer.key(member.key as string, key, !parent.block) +
        text.slice(key.end, value.from);
    const tagged = this.#isTagged(member.key, inherited);
    const content = this.#content(value, plan, tagged);
    if (content !== undefined) {
      return head + text.slice(value.from, value.start) + content + text.slice(value.end, entry.end);
    }
    const replace = (node: Node, anchor: string | undefined): string => {
      const style: Style = { like: value.target ?? value, tagged, anchor };
      return parent.block
        ? printer.replaceInBlock(entry, node, style, columnOf(text, parent), this.#orphans(value, plan))
        : printer.replaceInFlow(value, node, style, printer.marginIn(parent));
    };
    return head + (value.target ? this.#unalias(value, plan, tagged, replace) : replace(plan.node, value.anchor));
  }

  /** Replaces an alias that no longer gives the wanted value: by a merge with overrides, or else by a copy. */
  #unalias(
    alias: Part,
    { node, kept }: Plan,
    tagged: boolean,
    replace: (node: Node, anchor?: string) => string,
  ): string {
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
        const text = replace(Object.fromEntries([['<<', new Literal(name, 0)], ...overrides]));
        // The writer quotes `<<`, as it must for any other key of that name.
        return text.replace(`"<<": ${name}`, () => `<<: ${name}`);
      }
    }
    return replace(node, undefined);
  }

  /** YAML's `!!set` is a map whose keys are the members. */
  #set(part: Part, members: readonly Member[]): string | undefined {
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
  #orphans(part: Part, plan: Plan): string {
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

/** The comments between the scalars of a YAML collection. */
function commentsIn(text: string, part: Part): string[] {
  const gaps: string[] = [];
  let index = part.start;
  const visit = ({ kind, start, end, entries }: Part): void => {
    if (kind === 'scalar' || kind === 'alias') {
      gaps.push(text.slice(index, start));
      index = end;
    }
    for (const { key, value } of entries) for (const child of key ? [key, value] : [value]) visit(child);
  };
  visit(part);
  return [...gaps, text.slice(index, part.end)].join('\n').match(/(?<!\S)#[^\r\n]*/g) ?? [];
}

function keptMembers(node: Node): Member[] {
  if (Array.isArray(node)) return node.map((item, from) => ({ from, plan: { node: item, kept: true } }));
  return Object.entries(node as object).map(([key, item]) => ({ from: key, key, plan: { node: item, kept: true } }));
}

/** Respells the `[key, value]` pairs of a `js.Map` as the one-key maps of YAML's `!!omap`. */
function asOrderedMap(part: Part, members: readonly Member[], { keys }: Rules): Member[] | undefined {
  const spelt: Member[] = [];
  for (const { from, plan } of members) {
    const [name, node] = Array.isArray(plan.node) ? plan.node : [];
    if (typeof name !== 'string' || node === undefined) return undefined;
    const old = part.entries[from as number]?.value.entries[0]?.wire;
    const key = keys.split(name).tag ? keys.join(name, ESCAPE).wire : name;
    const value = old === key && plan.members?.[1]?.from === 1 ? plan.members[1].plan : { node };
    const entry = plan.kept ? { kept: true } : { members: [{ from: old, key, plan: value }] };
    spelt.push({ from, plan: { node: Object.fromEntries([[key, node]]), ...entry } });
  }
  return spelt;
}

/** Puts a plan's members in the order of the new text. A map's entries stay where they are, unless it is reordered. */
function match(part: Part, { members = [], reorders }: Plan, dropsMerges: boolean): Match[] {
  if (part.kind === 'list') return members.map((member) => ({ origin: member.from as number | undefined, member }));
  const places = new Map(part.entries.flatMap(({ wire, merges }, index) => (merges ? [] : [[wire, index] as const])));
  const matches = members.map((member) => ({ origin: places.get(member.from as string), member }));
  if (reorders || dropsMerges) return matches;

  // A new key follows the key before it; those after the last old one go to the end.
  const followers = new Map<number, Match[]>([[-1, []]]);
  const last = matches.findLastIndex(({ origin }) => origin !== undefined);
  let place = -1;
  for (const item of matches.slice(0, last + 1)) {
    place = item.origin ?? place;
    if (!followers.get(place)?.push(item)) followers.set(place, [item]);
  }
  const inPlace = part.entries.flatMap(({ merges }, origin) => (merges ? [{ origin }] : (followers.get(origin) ?? [])));
  return [...(followers.get(-1) ?? []), ...inPlace, ...matches.slice(last + 1)];
}
