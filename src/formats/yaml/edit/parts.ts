import type { Entry, Part } from '../../../core/format/syntax.ts';
import type { Node } from '../../../core/model/tree.ts';
import { lineStart } from '../../../edit/text/lines.ts';

/** Where a value is written in YAML. An alias is of the kind `other`, as is a map with collections for keys. */
export interface YamlPart extends Part {
  kind: Part['kind'];
  /** The index after the colon or dash that introduces it. Spaces, comments, an anchor and a tag may follow. */
  readonly from: number;
  start: number;
  end: number;
  /** Whether it is in block style, and so ends after a line break. */
  block: boolean;
  entries: YamlEntry[];
  /** For a key: what it stands for, if that is text. */
  text?: string | undefined;
  /** The name of its anchor; for an alias, the name that it refers to. */
  anchor?: string | undefined;
  /** Where its YAML tag is written. */
  tag?: readonly [start: number, end: number];
  /** Its tag, if that is `!!set` (a `js.Set`) or `!!omap` (a `js.Map`). */
  taggedAs?: 'set' | 'omap';
  isAlias?: boolean;
  /** What an alias refers to. */
  target?: YamlPart | undefined;
  /** The tree of an anchored or merged value. */
  tree?: Node;
  /** For the root: the keys that we would quote, and whether the document always leaves each unquoted. */
  keys?: ReadonlyMap<string, boolean>;
  /** The anchored values and aliases in it, itself included, in the order of the text. */
  links: readonly YamlPart[];
}

/** Where an item or entry is written. In block style it ends after any comments that are indented under it. */
export interface YamlEntry extends Entry {
  readonly key?: YamlPart | undefined;
  /** Whether the key is `<<`. */
  readonly merges?: boolean;
  /** Whether the key stands alone, as in `{a, b}`. */
  readonly lacksColon?: boolean;
  readonly value: YamlPart;
}

/** The scalars and aliases in a part, with those that are keys, in the order of the text. */
export function leavesOf(part: YamlPart): YamlPart[] {
  if (part.kind === 'scalar' || part.isAlias) return [part];
  return part.entries.flatMap(({ key, value }) => (key ? [key, value] : [value])).flatMap(leavesOf);
}

/** The last line of a block scalar that ends a text. PyYAML gives such a scalar a last line break only if the text has one. */
export function fragileEnd(text: string, part: YamlPart): string | undefined {
  const last = part.entries.at(-1);
  if (last) return fragileEnd(text, last.value);
  const isFragile = part.block && part.end === text.length && !/^.\d?-/.test(text.slice(part.start, part.start + 3));
  return isFragile ? text.slice(lineStart(text, text.trimEnd().length)) : undefined;
}
