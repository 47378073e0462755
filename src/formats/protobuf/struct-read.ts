import type { Trail } from '../../bytes/tree/trail.ts';
import { CONTAINER } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { StructTag } from './struct-tags.ts';
import type { WireReader } from './wire.ts';

/** Reads a `google.protobuf.Struct`, `ListValue` or `Value` as the tagged tree, from the position to `end`. */
export class StructReader {
  readonly #input: WireReader;
  readonly #rules: Rules;
  readonly #trail: Trail;
  #depth = 0;

  constructor(input: WireReader, rules: Rules, trail: Trail) {
    this.#input = input;
    this.#rules = rules;
    this.#trail = trail;
  }

  /** Of two entries with one key the last wins, as the specification says. */
  struct(end: number, map: Record<string, Node> = {}): Record<string, Node> {
    const input = this.#input;
    this.#descend();
    while (this.#hasItem(end)) {
      const entryEnd = input.endOfPart(end);
      let key = '';
      let [start, valueEnd] = [entryEnd, entryEnd];
      for (let at = input.position, tag = input.tag(entryEnd); tag; at = input.position, tag = input.tag(entryEnd)) {
        if (tag === StructTag.First) key = input.string(entryEnd);
        else if (tag === StructTag.EntryValue) {
          valueEnd = input.endOfPart(entryEnd);
          start = input.skip(valueEnd - input.position);
        } else this.#refuse(tag, at);
      }
      input.position = start;
      this.#trail.enter(key, start);
      setOwn(map, key, this.value(valueEnd));
      this.#trail.leave();
      input.position = entryEnd;
    }
    this.#depth--;
    return map;
  }

  list(end: number, list: Node[] = []): Node[] {
    const input = this.#input;
    this.#descend();
    while (this.#hasItem(end)) {
      const itemEnd = input.endOfPart(end);
      this.#trail.enter(list.length, input.position);
      list.push(this.value(itemEnd));
      this.#trail.leave();
    }
    this.#depth--;
    return list;
  }

  value(end: number): Node {
    const input = this.#input;
    const start = input.position;
    const node = this.#kind(input.tag(end), start, end);
    if (input.tag(end)) input.fail('schema-mismatch', 'A google.protobuf.Value has more than one field', start);
    return node;
  }

  #kind(tag: number, start: number, end: number): Node {
    const input = this.#input;
    switch (tag) {
      case StructTag.String:
        return input.string(end);
      case StructTag.Number:
        return input.float64(true);
      case StructTag.Bool:
        return input.varint() > 0;
      case StructTag.Null:
        input.varint();
        return null;
      case StructTag.Struct:
        return this.struct(input.endOfPart(end));
      case StructTag.List:
        return trimmed(this.list(input.endOfPart(end)));
      default:
        return tag
          ? this.#refuse(tag, start)
          : input.fail('schema-mismatch', 'A google.protobuf.Value is empty', start);
    }
  }

  #hasItem(end: number): boolean {
    const start = this.#input.position;
    const tag = this.#input.tag(end);
    return tag === StructTag.First || (tag !== 0 && this.#refuse(tag, start));
  }

  #descend(): void {
    const { budget, limits } = this.#rules;
    if (++this.#depth > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits);
    budget.spend(CONTAINER);
  }

  /** Other readers skip a field that they do not know, and would give an empty map for any other message. */
  #refuse(tag: number, start: number): never {
    const found = `Field ${Math.floor(tag / 8)} of wire type ${tag % 8} is no part of a google.protobuf.Struct`;
    return this.#input.fail('schema-mismatch', [found, "give protobuf() this message's schema"], start);
  }
}
