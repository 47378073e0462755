import { Box, type Node } from '../../../core/model/tree.ts';
import { keptMembers, type Member, type Plan, toMap } from '../../../edit/plan/plan.ts';
import { isMapNode } from '../../../edit/plan/slots.ts';
import type { Work } from '../../../edit/work.ts';
import type { YamlPart } from './parts.ts';

type MapNode = Record<string, Node>;

/** Extends a plan so that each alias and merge takes the changes that were made beneath its anchor. */
export function follow({ root, rules, identities }: Work<YamlPart>, whole: Plan): { plan: Plan; count: number } {
  /** The new tree of each anchored part. */
  const trees = new Map<YamlPart | undefined, Node>();
  let count = 0;
  const same = (a: Node, b: Node): boolean => identities.of(a) === identities.of(b);
  const byName = (map: MapNode): Map<string, [string, Node]> =>
    new Map(Object.entries(map).map((entry) => [rules.keys.split(entry[0]).name, entry]));

  /** A three-way merge: `mine` and `theirs` are two changes of `base`, and where they clash, `mine` wins. */
  function merge(base: Node, mine: Node, theirs: Node): Node {
    if (same(base, mine)) return theirs;
    if (!isMapNode(base) || !isMapNode(mine) || !isMapNode(theirs)) return mine;
    const [was, own, now] = [byName(base), byName(mine), byName(theirs)];
    const entries = [...own].flatMap(([name, [wire, node]]): [string, Node][] => {
      const [old, next] = [was.get(name), now.get(name)];
      if (old?.[0] !== wire) return [[wire, node]];
      if (same(old[1], node)) return next ? [next] : [];
      return [[wire, next?.[0] === wire ? merge(old[1], node, next[1]) : node]];
    });
    const added = [...now].flatMap(([name, entry]) => (was.has(name) || own.has(name) ? [] : [entry]));
    return Object.fromEntries([...entries, ...added]);
  }

  /** What a map's merge keys give it, as they were and as they will be. */
  function inherited(part: YamlPart): [MapNode, MapNode] {
    const sources = part.entries
      .filter(({ merges }) => merges)
      .flatMap(({ value }) =>
        value.kind === 'list' && value.entries.every((item) => item.value.isAlias)
          ? value.entries.map((item) => item.value)
          : [value],
      );
    const own = new Set(part.entries.map(({ key }) => rules.keys.split(key?.text ?? '').name));
    const flatten = (treeOf: (source: YamlPart) => Node | undefined): MapNode => {
      const maps = sources.flatMap((source) => [treeOf(source)].flat() as unknown[]).filter(isMapNode);
      const entries = new Map(maps.reverse().flatMap((map) => [...byName(map)]));
      return Object.fromEntries([...entries].flatMap(([name, entry]) => (own.has(name) ? [] : [entry])));
    };
    const before = ({ target, tree }: YamlPart): Node | undefined => (target ? target.tree : tree);
    return [flatten(before), flatten((source) => trees.get(source.target) ?? before(source))];
  }

  function collection(part: YamlPart, plan: Plan): Plan {
    const given = plan.kept ? keptMembers(plan.node) : (plan.members as Member[]);
    const from = new Map(given.map((member) => [member.from, member]));
    const visited = new Map<Member, Member>();
    // The entries are visited in the order of the text, in which anchors come before their aliases.
    for (const [index, { key, merges, value }] of part.entries.entries()) {
      const member = merges ? undefined : from.get(key ? key.text : index);
      const next = member && visit(value, member.plan);
      if (member && next !== member.plan) visited.set(member, { ...member, plan: next as Plan });
    }
    let members = given.map((member) => visited.get(member) ?? member);
    let changed = visited.size > 0;
    if (part.entries.some(({ merges }) => merges)) {
      const mine = toMap(members);
      const [base, theirs] = inherited(part);
      const merged = merge(base, mine, theirs) as MapNode;
      if (!same(merged, mine)) {
        const byKey = new Map(members.map((member) => [member.key, member]));
        members = Object.entries(merged).map(([key, node]) =>
          byKey.get(key)?.plan.node === node ? (byKey.get(key) as Member) : { key, plan: { node } },
        );
        changed = true;
        count++;
      }
    }
    if (!changed) return plan;
    const node = part.kind === 'list' ? members.map((member) => member.plan.node) : toMap(members);
    return { ...plan, kept: false, members, node };
  }

  function content(part: YamlPart, plan: Plan): Plan {
    if (part.target) {
      const theirs = trees.get(part.target);
      const node = theirs === undefined ? plan.node : merge(part.target.tree as Node, plan.node, theirs);
      if (same(node, plan.node)) return plan;
      count++;
      return { tag: plan.tag, node };
    }
    if (!part.links.length || part.taggedAs || (part.kind !== 'list' && part.kind !== 'map')) return plan;
    if (!(plan.node instanceof Box)) return plan.kept || plan.members ? collection(part, plan) : plan;
    const payload = plan.kept ? { node: plan.node.payload, kept: true } : plan.payload;
    const next = payload && content(part, payload);
    return !next || next === payload ? plan : { tag: plan.tag, node: new Box(plan.node.tag, next.node), payload: next };
  }

  function visit(part: YamlPart, plan: Plan): Plan {
    // Anchors come before their aliases, so until one has changed, nothing follows.
    if (plan.kept && !trees.size) return plan;
    const next = content(part, plan);
    if (part.anchor && !part.isAlias) trees.set(part, next.node);
    return next;
  }

  return { plan: visit(root, whole), count };
}
