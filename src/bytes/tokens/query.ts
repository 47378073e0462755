import { CodecError } from '../../core/errors/error.ts';
import { checkSize } from '../../core/limits/limits.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { toBytes } from '../../core/text/text.ts';
import { query } from '../../query/query.ts';
import { parsePath } from '../../query/steps.ts';
import { INDEFINITE, Kind, kindOfHead } from '../items/heads.ts';
import { ItemReader } from '../items/item-reader.ts';
import { ItemWriter } from '../items/item-writer.ts';
import { Projection } from './projection.ts';
import { skipIfRuledOut, startsWith } from './selector.ts';
import type { Setup } from './setup.ts';

/** CBOR's tag for a document that says what it is. It changes nothing about its content. */
const SELF_DESCRIBED = 55799;

/**
 * Copies the parts of a document that a path may look at into a smaller document, in which that path finds the same
 * values. A value that has a tag, or a type in the shape, is copied whole.
 */
class Excerpt {
  readonly #input: ItemReader;
  readonly #output: ItemWriter;
  readonly #setup: Setup;
  /** The current path, for looking up the shape. All items of a list have one type there, so every index is 0. */
  readonly #path: (string | number)[] = [];

  constructor(data: Uint8Array, setup: Setup) {
    this.#input = new ItemReader(data, setup.heads);
    this.#output = new ItemWriter(setup.heads, setup.rules.limits);
    this.#setup = setup;
  }

  document(projection: Projection): Uint8Array {
    const input = this.#input;
    if (input.peek() === Kind.Tag) {
      const isAdapted = this.#setup.rules.registry.byTag.has(`cbor.Tag[${SELF_DESCRIBED}]`);
      if (input.argument(input.head()) !== SELF_DESCRIBED || isAdapted) input.position = 0;
    }
    this.#value(projection);
    input.finish();
    return this.#output.finish();
  }

  #value(projection: Projection): void {
    const input = this.#input;
    const output = this.#output;
    const start = input.position;
    const written = output.position;
    const kind = projection.isWhole || this.#setup.shaper?.typeAt(this.#path) ? undefined : input.peek();
    if (kind === Kind.List) this.#list(projection);
    else if (kind !== Kind.Map || !this.#map(projection)) {
      input.position = start;
      output.position = written;
      this.#whole();
    }
  }

  #list(projection: Projection): void {
    const input = this.#input;
    const declared = input.length(input.head());
    const length = declared === INDEFINITE ? this.#count() : declared;
    const items = projection.items(length);
    this.#path.push(0);
    if (projection.others) this.#everyItem(projection, length, items.length > 0);
    else this.#namedItems(projection, length, items);
    this.#path.pop();
    input.hasMore(declared, length);
  }

  #everyItem({ others, selector }: Projection, length: number, isIndexedToo: boolean): void {
    const output = this.#output;
    const headAt = output.skip(1);
    const { shaper } = this.#setup;
    const type =
      selector && shaper && (shaper.typeAt(this.#path) ? 'any' : shaper.typeAt([...this.#path, selector.key]));
    const canRuleOut = selector && /^(string|number|int|)$/.test(type ?? '');
    let kept = 0;
    for (let index = 0; index < length; index++) {
      if (canRuleOut && skipIfRuledOut(this.#input, selector, type === 'int', this.#setup)) continue;
      if (isIndexedToo) this.#whole();
      else this.#value(others as Projection);
      kept++;
    }
    output.patchHead(headAt, headAt + 1, Kind.List, kept);
  }

  /** Writes a map, in which the step `[5]` finds the key `5`. A list would need a filler for every other item. */
  #namedItems(projection: Projection, length: number, items: ReturnType<Projection['items']>): void {
    const input = this.#input;
    const { skipper } = this.#setup;
    let [passed, start] = [0, 0];
    this.#output.head(Kind.Map, items.length);
    for (const [index, key] of items) {
      // `[0]` and `[-1]` can be one item.
      if (index < passed) input.position = start;
      else skipper.skip(input, index - passed);
      [passed, start] = [index + 1, input.position];
      this.#output.text(key);
      this.#value(projection.ofKey(key) as Projection);
    }
    skipper.skip(input, length - passed);
  }

  /** Counts the items up to a break, without moving the position. */
  #count(): number {
    const input = this.#input;
    const start = input.position;
    let count = 0;
    for (; input.hasMore(INDEFINITE, count); count++) this.#setup.skipper.skip(input);
    input.position = start;
    return count;
  }

  /** Gives `false` for a map that must be copied whole: a box, or a `Map`. */
  #map(projection: Projection): boolean {
    const input = this.#input;
    const output = this.#output;
    const { skipper, rules } = this.#setup;
    const length = input.length(input.head());
    const headAt = output.skip(1);
    const { others } = projection;
    let kept = 0;
    for (let index = 0; input.hasMore(length, index); index++) {
      const start = input.position;
      const head = input.head();
      if (kindOfHead(head) !== Kind.Text) return false;
      const size = input.length(head);
      // The only key of a map may be that of a box.
      const mayCount = others || size === INDEFINITE || (!index && length < 2) || this.#startsWithName(projection);
      if (!mayCount) {
        input.skip(size);
        skipper.skip(input);
        continue;
      }
      input.position = start;
      const { name, tag, wire } = rules.keys.split(input.string(input.head()) as string);
      if (wire.startsWith(rules.keys.boxWire(''))) return false;
      const child = projection.ofKey(name);
      if (!child) {
        skipper.skip(input);
        continue;
      }
      this.#copy(start);
      this.#path.push(name);
      if (tag === undefined || tag === ESCAPE) this.#value(child);
      else this.#whole();
      this.#path.pop();
      kept++;
    }
    output.patchHead(headAt, headAt + 1, Kind.Map, kept);
    return true;
  }

  #startsWithName({ names }: Projection): boolean {
    for (const [, name] of names) if (startsWith(this.#input, name)) return true;
    return false;
  }

  #whole(): void {
    const start = this.#input.position;
    this.#setup.skipper.skip(this.#input);
    this.#copy(start);
  }

  /** Copies from `start` to the position. A loop is faster than making a view of a few bytes. */
  #copy(start: number): void {
    const { bytes, position } = this.#input;
    const output = this.#output;
    if (position - start > 64) output.raw(bytes.subarray(start, position));
    else {
      let to = output.skip(position - start);
      for (let at = start; at < position; at++) output.bytes[to++] = bytes[at] as number;
    }
  }
}

/** What `query` finds in a document. It decodes an excerpt and runs `query` on that, so paths work the same way. */
export function queryBytes<T>(data: unknown, path: string, setup: Setup): T[] {
  const { codec, rules } = setup;
  const steps = parsePath(path);
  const bytes = toBytes(data);
  checkSize(bytes, rules.limits);
  // Making an excerpt recurses once for each step, so a path longer than `maxDepth` takes the ordinary way.
  if (setup.needsAll || steps.length > rules.limits.maxDepth) return query(codec.decode(bytes), path);
  let value: unknown;
  try {
    value = codec.decode(new Excerpt(bytes, setup).document(new Projection([[steps, 0]])));
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    // The error's offset is within the excerpt. Decoding the whole document gives the true one.
    value = codec.decode(bytes);
  }
  return query(value, path);
}
