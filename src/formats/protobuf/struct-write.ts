import type { Trail } from '../../bytes/tree/trail.ts';
import { CONTAINER } from '../../core/limits/budget.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { StructTag } from './struct-tags.ts';
import type { WireWriter } from './wire.ts';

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
      output.double(node);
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
