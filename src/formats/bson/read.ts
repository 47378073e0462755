import { ByteReader } from '../../bytes/io/reader.ts';
import { keepsNumberTypes, takesPlainNumbers } from '../../bytes/native/scalars.ts';
import { refuseDuplicate } from '../../bytes/tree/key-set.ts';
import { chargeContainer, Trail, withPath } from '../../bytes/tree/trail.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { EMPTY_SIZE, ROOT, Type } from './elements.ts';
import { readScalar } from './read-scalar.ts';
import { readName, unescapeKey } from './strings.ts';

/**
 * Reads one BSON document as the tagged tree. The `bson` package's own reader would not do: it drops a repeated key,
 * mends a key that is no UTF-8, reorders what looks like a DBRef, and makes a far date invalid.
 */
export class BsonReader {
  readonly #input: ByteReader;
  readonly #rules: Rules;
  readonly #trail: Trail;

  constructor(data: Uint8Array, rules: Rules, trail = new Trail()) {
    this.#input = new ByteReader(data);
    this.#rules = rules;
    this.#trail = trail;
  }

  root(): Node {
    const input = this.#input;
    const read = (): Node => input.finishWith(this.#map(this.#open(0), 0, keepsNumberTypes(this.#rules)));
    return withPath(this.#trail.steps, this.#rules, read, input);
  }

  /** Reads a document's length, and gives the index of its closing zero. */
  #open(depth: number): number {
    const input = this.#input;
    const offset = input.position;
    const size = input.int32(true);
    if (size < EMPTY_SIZE) input.fail('syntax', `A document cannot have the length ${size}`, offset);
    if (size - 4 > input.remaining) {
      const reason = `The input is cut short: a document of ${size} bytes is declared, with ${input.remaining + 4} left`;
      input.fail('truncated', reason, offset);
    }
    chargeContainer(depth, this.#rules, offset);
    return offset + size - 1;
  }

  /** Reads the type of the next element, or the zero at `end`. */
  #next(end: number): Type | 0 {
    const input = this.#input;
    const at = input.position;
    if (at > end || (at === end) !== (input.bytes[at] === 0)) {
      input.fail('syntax', 'A document does not end where its length says', Math.min(at, end));
    }
    return input.uint8();
  }

  #map(end: number, depth: number, keepsTypes: boolean): Node {
    const input = this.#input;
    const { keys } = this.#rules;
    const map: Record<string, Node> = {};
    for (let isFirst = true, type = this.#next(end); type; isFirst = false, type = this.#next(end)) {
      const start = input.position - 1;
      const wire = unescapeKey(readName(input));
      const key = isFirst || keepsTypes ? keys.split(wire) : undefined;
      const box = isFirst && key?.box !== undefined && this.#isLast(type, end) ? key.box : undefined;
      if (box === ROOT && !depth) return this.#unboxed(type, end, keepsTypes);
      this.#trail.enter(wire, input.position);
      if (Object.hasOwn(map, wire)) refuseDuplicate(wire, start);
      setOwn(
        map,
        wire,
        this.#value(type, start, depth, keepsTypes && !takesPlainNumbers(box ?? key?.tag, this.#rules)),
      );
      this.#trail.leave();
    }
    return map;
  }

  /** Reads a root that is no map. */
  #unboxed(type: Type, end: number, keepsTypes: boolean): Node {
    const root = this.#value(type, 4, 0, keepsTypes);
    this.#next(end);
    return root;
  }

  /** Whether the value that comes next ends its document. */
  #isLast(type: Type, end: number): boolean {
    const ahead = new ByteReader(this.#input.bytes, this.#input.position);
    if (type === Type.Document || type === Type.Array) return ahead.position + ahead.int32(true) === end;
    const { budget } = this.#rules;
    const { left } = budget;
    readScalar(ahead, type, false, this.#rules);
    budget.left = left;
    return ahead.position === end;
  }

  #list(end: number, depth: number, keepsTypes: boolean): Node[] {
    const input = this.#input;
    const list: Node[] = [];
    for (let type = this.#next(end); type; type = this.#next(end)) {
      const start = input.position - 1;
      // Drivers go by the order alone, and some old ones wrote wrong indexes.
      while (input.uint8());
      this.#trail.enter(list.length, input.position);
      list.push(this.#value(type, start, depth, keepsTypes));
      this.#trail.leave();
    }
    return trimmed(list);
  }

  #value(type: Type, start: number, depth: number, keepsTypes: boolean): Node {
    if (type === Type.Document) return this.#map(this.#open(depth + 1), depth + 1, keepsTypes);
    if (type === Type.Array) return this.#list(this.#open(depth + 1), depth + 1, keepsTypes);
    const node = readScalar(this.#input, type, keepsTypes, this.#rules);
    return node === undefined ? this.#input.fail('syntax', `BSON has no type 0x${type.toString(16)}`, start) : node;
  }
}
