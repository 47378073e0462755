import { describe, type Path } from '../../core/describe.ts';
import { CodecError, relocate } from '../../core/error.ts';
import { limitError, maxNesting } from '../../core/limits.ts';
import { isObject, setOwn } from '../../core/realm.ts';
import type { Rules } from '../../core/rules.ts';
import { utf8 } from '../../core/text.ts';
import { Box, type Node } from '../../core/tree.ts';
import { type Head, INDEFINITE, Kind, kindOfHead } from './heads.ts';
import type { ItemReader } from './item-reader.ts';
import { KeySet } from './key-set.ts';
import { plainPath } from './plain-path.ts';
import { ByteWriter } from './writer.ts';

/** Reads MessagePack or CBOR as the tagged tree. Each format adds the items that only it has. */
export abstract class TreeReader {
  /** How many lists, maps and tags the reader is inside. */
  depth = 0;
  protected readonly input: ItemReader;
  protected readonly rules: Rules;
  readonly #wirePath: (string | number)[] = [];

  constructor(input: ItemReader, rules: Rules) {
    this.input = input;
    this.rules = rules;
  }

  /** Reads the input as one document. */
  document(): Node {
    try {
      const root = this.node();
      this.input.finish();
      return root;
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      const offset = error.offset ?? this.input.position;
      throw relocate(error, { offset, path: plainPath(this.#wirePath, this.rules) });
    }
  }

  /** Reads the next item. */
  node(): Node {
    const { input } = this;
    const start = input.position;
    const head = input.head();
    switch (kindOfHead(head)) {
      case Kind.Unsigned:
        return input.unsigned(head);
      case Kind.Signed:
        return input.signed(head);
      case Kind.Negative:
        return input.negative(head);
      case Kind.Float:
        return input.float(head);
      case Kind.Null:
        return null;
      case Kind.False:
        return false;
      case Kind.True:
        return true;
      case Kind.Text:
      case Kind.Bytes:
        return this.#string(head);
      case Kind.List:
        return this.#list(head, start);
      case Kind.Map:
        return this.map(head, start);
      case Kind.Reserved:
      case Kind.Break:
        return input.fail('syntax', `No value starts with the byte 0x${input.bytes[start]?.toString(16)}`, start);
      default:
        return this.own(head, start);
    }
  }

  /** The offset of the value that some keys and indexes lead to, in a document that is known to be well-formed. */
  locate(wirePath: Path): number {
    const { input } = this;
    for (let level = 0; level < wirePath.length; level++) {
      const start = input.position;
      const step = wirePath[level];
      while (input.peek() === Kind.Tag) input.argument(input.head());
      const kind = input.peek();
      if (kind !== Kind.List && kind !== Kind.Map) return start;
      const length = input.length(input.head());
      for (let index = 0; ; index++) {
        if (!input.hasMore(length, index)) return start;
        if (index === step) break;
        if (kind === Kind.Map && this.node() === step && typeof step === 'string') break;
        this.node();
      }
      // A map that became a `Map` is a list of pairs in the tree.
      if (kind === Kind.Map && typeof step === 'number' && wirePath[++level] === 1) this.node();
    }
    return input.position;
  }

  /** Reads an extension, a tag or a simple value, whose first byte was at `start`. */
  protected abstract own(head: Head, start: number): Node;

  /** Goes one level deeper. The caller comes back up. */
  protected descend(start: number): void {
    const { limits } = this.rules;
    if (++this.depth > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits, { offset: start });
  }

  /** Reads a map. It is a `Map`, whose keys are literal, if one of them is not a string or `asPairs` is given. */
  protected map(head: Head, start: number, asPairs = false): Node {
    const { input } = this;
    const length = input.length(head);
    const pairs: [Node, Node][] = [];
    const keys = new KeySet();
    let allText = !asPairs;
    this.descend(start);
    while (input.hasMore(length, pairs.length)) {
      const keyStart = input.position;
      const key = this.node();
      allText &&= typeof key === 'string';
      this.#wirePath.push(typeof key === 'string' ? key : pairs.length);
      if (!keys.add(key, () => input.bytes.subarray(keyStart, input.position))) {
        const name = isObject(key)
          ? 'A key'
          : `The key ${typeof key === 'bigint' ? 'that is a bigint' : describe(key)}`;
        input.fail('duplicate-key', `${name} occurs twice; remove one`, keyStart);
      }
      pairs.push([key, this.node()]);
      this.#wirePath.pop();
    }
    this.depth--;
    if (!allText) return new Box('js.Map', pairs);
    const map: Record<string, Node> = {};
    for (const [key, value] of pairs) setOwn(map, key as string, value);
    return map;
  }

  #list(head: Head, start: number): Node[] {
    const { input } = this;
    const length = input.length(head);
    // It grows as items come, since every list in a nest could declare the whole input as its length.
    const list: Node[] = [];
    this.descend(start);
    while (input.hasMore(length, list.length)) {
      this.#wirePath.push(list.length);
      list.push(this.node());
      this.#wirePath.pop();
    }
    this.depth--;
    return list;
  }

  #string(head: Head): string | Uint8Array {
    const { input } = this;
    const kind = kindOfHead(head);
    const length = input.length(head);
    if (length !== INDEFINITE) return kind === Kind.Text ? input.utf8(length) : input.copy(length);

    // RFC 8949, section 3.2.3: chunks of the same type and of definite length, and no character spans two.
    const whole = new ByteWriter(this.rules.limits);
    while (input.hasMore(INDEFINITE, 0)) {
      const start = input.position;
      const chunk = input.head();
      const size = kindOfHead(chunk) === kind ? input.length(chunk) : INDEFINITE;
      if (size === INDEFINITE) input.fail('syntax', 'A chunk of a string must be a definite string of its type', start);
      if (kind === Kind.Text) whole.utf8(input.utf8(size));
      else if (size) whole.raw(input.view(size));
    }
    return kind === Kind.Text ? utf8(whole.finish()) : whole.finish();
  }
}
