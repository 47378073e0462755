import { chargeContainer, type Trail } from '../../bytes/tree/trail.ts';
import { CONTAINER } from '../../core/limits/budget.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import type { WireReader, WireWriter } from './wire.ts';

/** The tags of the fields in google/protobuf/struct.proto: each number times 8, plus the wire type. */
enum StructTag {
  /** `Struct.fields`, `ListValue.values`, and the key of a map's entry. */
  First = 0x0a,
  EntryValue = 0x12,
  Null = 0x08,
  Number = 0x11,
  String = 0x1a,
  Bool = 0x20,
  Struct = 0x2a,
  List = 0x32,
}

/** The tag of the box around a root that is no map. */
export const ROOT = 'protobuf.Root';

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
    chargeContainer(++this.#depth, this.#rules);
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
    chargeContainer(++this.#depth, this.#rules);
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
        if (!tag) input.fail('schema-mismatch', 'A google.protobuf.Value is empty', start);
        return this.#refuse(tag, start);
    }
  }

  #hasItem(end: number): boolean {
    const start = this.#input.position;
    const tag = this.#input.tag(end);
    return tag === StructTag.First || (tag !== 0 && this.#refuse(tag, start));
  }

  /** Refuses an unknown field. Skipping it, as other readers do, would turn any other message into an empty map. */
  #refuse(tag: number, start: number): never {
    const found = `Field ${Math.floor(tag / 8)} of wire type ${tag % 8} is no part of a google.protobuf.Struct`;
    return this.#input.fail('schema-mismatch', [found, "give protobuf() this message's schema"], start);
  }
}

/** Writes the tagged tree as the fields of a `google.protobuf.Struct`, `ListValue` or `Value`. */
export class StructWriter {
  readonly #output: WireWriter;
  readonly #rules: Rules;
  readonly #trail: Trail;

  constructor(output: WireWriter, rules: Rules, trail: Trail) {
    this.#output = output;
    this.#rules = rules;
    this.#trail = trail;
  }

  /** The key of the root's box is no part of a path. */
  struct(map: Record<string, Node>, isRootBox = false): void {
    const output = this.#output;
    this.#rules.budget.spend(CONTAINER);
    for (const key of Object.keys(map)) {
      if (!isRootBox) this.#trail.enter(key);
      output.uint8(StructTag.First);
      const entry = output.open();
      output.uint8(StructTag.First);
      output.string(key);
      this.#field(StructTag.EntryValue, map[key] as Node);
      output.close(entry);
      if (!isRootBox) this.#trail.leave();
    }
  }

  list(list: Node[]): void {
    this.#rules.budget.spend(CONTAINER);
    for (let index = 0; index < list.length; index++) {
      this.#trail.enter(index);
      this.#field(StructTag.First, list[index] as Node);
      this.#trail.leave();
    }
  }

  value(node: Node): void {
    const output = this.#output;
    if (typeof node === 'string') {
      output.uint8(StructTag.String);
      output.string(node);
    } else if (typeof node === 'number') {
      output.uint8(StructTag.Number);
      output.canonicalFloat64(node, true);
    } else if (node === null || typeof node === 'boolean') {
      output.uint8(node === null ? StructTag.Null : StructTag.Bool);
      output.uint8(Number(node));
    } else {
      output.uint8(Array.isArray(node) ? StructTag.List : StructTag.Struct);
      const start = output.open();
      if (Array.isArray(node)) this.list(node);
      else this.struct(node as Record<string, Node>);
      output.close(start);
    }
  }

  #field(tag: StructTag, node: Node): void {
    this.#output.uint8(tag);
    const start = this.#output.open();
    this.value(node);
    this.#output.close(start);
  }
}
