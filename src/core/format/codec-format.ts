import type { Path } from '../errors/describe.ts';
import type { LargeNumbers } from '../model/numbers.ts';
import type { Node } from '../model/tree.ts';
import type { FormatSettings, OwnNative, Rules } from '../rules.ts';
import type { Format, Position } from './format.ts';

/** The two ways between a value and a document. */
export interface Operations<Wire = string | Uint8Array> {
  encode(value: unknown): Wire;
  decode(data: Wire): unknown;
}

/** All that a format may do straight on values, in place of the walks over the tagged tree. */
export interface Direct<Wire> extends Operations<Wire> {
  encodeStream(values: AsyncIterable<unknown>): AsyncGenerator<Wire, void>;
  decodeStream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<unknown, void>;
}

/** A format as a codec sees it. Its functions get the codec's rules, and what it adds to `Format` is not public. */
export interface CodecFormat<Wire extends string | Uint8Array = string | Uint8Array>
  extends Format<Wire, Node>,
    FormatSettings {
  write(tree: Node, rules: Rules): Wire;
  read(data: Wire, rules: Rules): unknown;
  locate?(data: Wire, wirePath: Path, rules: Rules): Position | undefined;
  rows?(rules: Rules): CodecFormat<Wire>;
  readonly native?: OwnNative;
  /** Lets a format with a schema or a fast path work on values. A codec calls it once. `plain` goes through the tree. */
  bind?(rules: Rules, plain: Operations<Wire>): Partial<Direct<Wire>>;
  /** A faster `write` for JSON-safe trees, and a faster `read` that takes every number as a double, as `JSON.parse` does. */
  readonly viaDoubles?: Pick<CodecFormat<Wire>, 'write' | 'read'> & {
    /** Finds what a document's doubles beyond 2^53 stand for, which spares reading it again. */
    largeNumbers?(data: Wire, rules: Rules): LargeNumbers;
  };
  /** Charges the budget what parsing a document would, so that the codec never writes one that it would refuse to read. */
  checkCost?(data: Wire, rules: Rules): unknown;
}
