import type { Entry, Part } from '../../../core/format/syntax.ts';
import type { Node } from '../../../core/model/tree.ts';
import { lineStart } from '../../../edit/text/lines.ts';

/** How a document writes a key that we would quote, such as `on` or `404`. */
export interface KeyUse {
  /** Whether it always leaves the key unquoted. */
  isUnquoted: boolean;
  /** The keys of each map that has it. */
  readonly maps: string[][];
}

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
  /** For the root: how the document writes the keys that we would quote. */
  keys?: ReadonlyMap<string, KeyUse>;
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

/** Makes the block scalar that ends a text strip its last line break: `|` becomes `|-`. The text has just been given one. */
export function strippingEnd(text: string, part: YamlPart): string | undefined {
  const last = part.entries.at(-1);
  if (last) return strippingEnd(text, last.value);
  // After a blank line, or with no line of its own, the scalar ends as it would with a line break.
  const lastLine = lineStart(text, text.replace(/\r?\n$|\r$/, '').length);
  if (fragileEnd(text, part) === undefined || lastLine <= part.start || !text.slice(lastLine).trim()) return undefined;
  return text.slice(0, part.start) + text.slice(part.start).replace(/^(.)\+?(\d?)\+?/, '$1$2-');
}

/** The last line of a block scalar that ends a text. PyYAML gives such a scalar a last line break only if the text has one. */
export function fragileEnd(text: string, part: YamlPart): string | undefined {
  const last = part.entries.at(-1);
  if (last) return fragileEnd(text, last.value);
  const isFragile = part.block && part.end === text.length && !/^.\d?-/.test(text.slice(part.start, part.start + 3));
  return isFragile ? text.slice(lineStart(text, text.trimEnd().length)) : undefined;
}
