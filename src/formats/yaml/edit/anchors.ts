import type { Node } from '../../../core/model/tree.ts';
import { isMapNode } from '../../../edit/plan/slots.ts';
import type { Work } from '../../../edit/work.ts';
import type { YamlPart } from './parts.ts';

/** What each YAML anchor stands for at the point that the new text has reached. */
export class Anchors {
  readonly #trees = new Map<string, Node>();
  readonly #work: Work<YamlPart>;

  constructor(work: Work<YamlPart>) {
    this.#work = work;
  }

  define(name: string | undefined, tree: Node): void {
    if (name) this.#trees.set(name, tree);
  }

  treeOf(alias: YamlPart): Node | undefined {
    return this.#trees.get(alias.anchor as string);
  }

  /** Whether an alias gives this tree now. With `ordered`, a map's keys must also be in the same order. */
  gives(alias: YamlPart, tree: Node, ordered = false): boolean {
    const now = this.treeOf(alias);
    if (now === undefined || this.#work.identities.of(now) !== this.#work.identities.of(tree)) return false;
    return !ordered || !isMapNode(now) || String(Object.keys(now)) === String(Object.keys(tree as object));
  }

  /** Whether a part's text still means what it did. If so, its anchors count as written. */
  keep(part: YamlPart): boolean {
    if (!this.#isIntact(part)) return false;
    this.defineAllIn(part);
    return true;
  }

  /** The maps that a merge key's value gives now, or nothing if it no longer gives maps. */
  merged(value: YamlPart): Record<string, Node>[] | undefined {
    const aliases = value.kind === 'list' ? value.entries.map((entry) => entry.value) : [value];
    const onlyAliases = aliases.every(({ isAlias }) => isAlias) && value.links.every(({ target }) => target);
    const trees = onlyAliases ? aliases.map((alias) => this.treeOf(alias)) : [value.tree];
    const maps = (value.kind === 'list' && onlyAliases ? trees : trees.flat()) as unknown[];
    return maps.every(isMapNode) && (onlyAliases || this.#isIntact(value)) ? maps : undefined;
  }

  /** Notes the anchors in a part whose text stays. */
  defineAllIn(value: YamlPart): void {
    for (const link of value.links) if (!link.target) this.define(link.anchor, link.tree as Node);
  }

  /** Whether every name in these maps is one that the wanted map has. A merge can add and override, never remove. */
  fitWithin(maps: readonly Record<string, Node>[], wanted: Record<string, Node>): boolean {
    const names = new Set(Object.keys(wanted).map((wire) => this.#work.rules.keys.split(wire).name));
    return maps.every((map) => Object.keys(map).every((wire) => names.has(this.#work.rules.keys.split(wire).name)));
  }

  /** Tells whether merging these maps gives an entry, so that it need not be written. */
  provider(maps: readonly Record<string, Node>[]): (wire: string, node: Node) => boolean {
    const { keys } = this.#work.rules;
    const entries = [...maps].reverse().flatMap(Object.entries<Node>);
    const first = new Map(entries.map((entry) => [keys.split(entry[0]).name, entry]));
    return (wire, node) => {
      const entry = first.get(keys.split(wire).name);
      return (
        !!entry && this.#work.identities.of({ [entry[0]]: entry[1] }) === this.#work.identities.of({ [wire]: node })
      );
    };
  }

  /** Whether each alias in a part that refers to an anchor outside it still gives what it did. */
  #isIntact({ links, from }: YamlPart): boolean {
    return links.every(
      (link) => !link.target || link.target.from >= from || this.gives(link, link.target.tree as Node, true),
    );
  }
}
