import type { Path } from './errors/describe.ts';
import type { CodecFormat, Operations } from './format/codec-format.ts';
import type { Node } from './model/tree.ts';
import type { Rules } from './rules.ts';

/** A shape under one codec's rules. Where no format is given, the tree is JSON-safe. */
export interface Shaper {
  /** Gives a document's tree the tags that the shape stands for. */
  read(tree: unknown, rules: Rules, format?: CodecFormat): unknown;
  /** Takes those tags from a tagged tree. */
  write(tree: Node, rules: Rules, format?: CodecFormat): Node;
  /** Gives the value of a document's tree. Errors have their place in `data`. */
  decode(tree: unknown, rules: Rules, format?: CodecFormat, data?: string | Uint8Array): unknown;
  /** What takes the place of a codec's own ways to and from a format. */
  bind(format: CodecFormat, rules: Rules): Partial<Operations>;
  /** Its paths and their types. */
  readonly definition: Readonly<Record<string, string>>;
  /** The type of a single value at a path. */
  typeAt(path: Path): string | undefined;
}

/** A `Shape` as a codec sees it. The code of shapes comes with one, so a bundle that makes none has none. */
export interface ShapeOption {
  shaperFor(rules: Rules): Shaper;
}

/** The shape of a codec's rules, if they have one. */
export const shaperOf = (rules: Rules): Shaper | undefined =>
  (rules.shape as ShapeOption | undefined)?.shaperFor(rules);
