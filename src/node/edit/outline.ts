import type { Path } from '../../core/describe.ts';
import type { Rules } from '../../core/rules.ts';
import type { Node } from '../../core/tree.ts';

/** Where a value is written in a text. */
export interface Part {
  /** An `opaque` collection, such as a map with lists for keys, is kept whole or written anew. */
  kind: 'scalar' | 'alias' | 'list' | 'map' | 'opaque';
  /** The index after the colon or dash that introduces it. Spaces, comments, an anchor and a tag may follow. */
  readonly from: number;
  start: number;
  end: number;
  /** Whether it is in YAML's block style, and so ends after a line break. */
  block: boolean;
  entries: Entry[];
  /** The name of its anchor; for an alias, the name that it refers to. */
  anchor?: string | undefined;
  /** Where its YAML tag is written. */
  tag?: readonly [start: number, end: number];
  /** The YAML collection that it spells a `js.Set` or a `js.Map` with. */
  spells?: 'set' | 'omap';
  /** What an alias refers to. */
  target?: Part | undefined;
  /** The tree of an anchored or merged value. */
  tree?: Node;
  /** The anchored values and aliases in it, itself included, in the order of the text. */
  links: readonly Part[];
}

/** Where an item of a list or an entry of a map is written. */
export interface Entry {
  readonly start: number;
  /** In block style, this is after the last line, and after any comments that are indented under it. */
  readonly end: number;
  readonly key?: Part | undefined;
  /** The key's text, with its tag. */
  readonly wire?: string | undefined;
  /** Whether the key is YAML's `<<`. */
  readonly merges?: boolean;
  /** Whether the key has no colon. */
  readonly bare?: boolean;
  readonly value: Part;
}

/** What the editing of a text needs to know about its format. */
export interface Syntax {
  /** Matches a comment. */
  readonly comment: RegExp;
  /** Turns a file's text into what the codec reads, with every position kept. Default: the text as it is. */
  prepare?(text: string, rules: Rules): string;
  /** Finds the values of a valid text that ends with a line break. */
  outline(text: string, rules: Rules): Part;
  /** Writes a key or another scalar on one line, quoted as the scalar `like` is. `tagged` means under a text tag. */
  scalar(node: Node, like: string | undefined, tagged: boolean, inFlow: boolean): string;
  /** The format's own spelling of a tag, if it has one. */
  ownTag?(tag: string): string | undefined;
  /** Writes a document in block style. */
  block?(node: Node, indent: number): string;
}

/** The maps that a merge key's value names. */
function mergeSources(value: Part): Part[] {
  const list = value.target ?? value;
  return list.kind === 'list' ? list.entries.map((entry) => entry.value) : [value];
}

/** The index at which the value at a path is written, or the nearest value above it. */
export function findPath(root: Part, path: Path, { keys }: Rules): number {
  const child = (given: Part, step: string | number, seen: Set<Part>): Part | undefined => {
    const part = given.target ?? given;
    if (seen.has(part)) return undefined;
    seen.add(part);
    if (part.kind === 'list') return part.entries[step as number]?.value;
    const own =
      part.entries.find(({ wire }) => wire === step) ??
      part.entries.find(({ wire }) => wire !== undefined && keys.split(wire).name === step);
    if (own) return own.value;
    for (const { merges, wire = '', value } of part.entries) {
      const isBox = part.entries.length === 1 && keys.split(wire).box !== undefined;
      for (const source of merges ? mergeSources(value) : isBox ? [value] : []) {
        const found = child(source, step, seen);
        if (found) return found;
      }
    }
    return undefined;
  };
  let part = root;
  for (const step of path) {
    const next = child(part, step, new Set());
    if (!next) break;
    part = next;
  }
  return (part.block && part.entries[0]?.start) || part.start;
}
