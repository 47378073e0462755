import { parseFloat64 } from '../../../adapters/float.ts';
import { ByteWriter } from '../../bytes/io/writer.ts';
import { toRootMap } from '../../bytes/tree/root-map.ts';
import { Trail, withPath } from '../../bytes/tree/trail.ts';
import { fail } from '../../core/errors/error.ts';
import { CONTAINER, INSTANCE } from '../../core/limits/budget.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { fromPlainText } from './decimal128.ts';
import { isInt32, ROOT, Subtype, Type } from './elements.ts';
import { type KeyOrder, keysInOrder } from './key-order.ts';
import { MONGO_TYPES, type MongoType, writeBinary, writeDecimal } from './mongo-types.ts';
import { escapeKey, writeName, writeString } from './strings.ts';

/** Writes the tagged tree as one BSON document. */
export class BsonWriter {
  readonly #output: ByteWriter;
  readonly #rules: Rules;
  readonly #trail = new Trail();

  constructor(rules: Rules) {
    this.#output = new ByteWriter(rules.limits);
    this.#rules = rules;
  }

  /** `order` is that of a document which this one replaces. */
  root(tree: Node, order?: KeyOrder): Uint8Array<ArrayBuffer> {
    const map = toRootMap(tree, ROOT, this.#rules);
    withPath(this.#trail.steps, this.#rules, () => this.#document(map, order, map !== tree));
    return this.#output.finish();
  }

  /** An array is a document whose keys count from 0. The key of the root's box is no part of a path. */
  #document(node: Node[] | Record<string, Node>, order: KeyOrder | undefined, isRootBox = false): void {
    const output = this.#output;
    const start = output.skip(4);
    this.#rules.budget.spend(CONTAINER);
    for (const step of Array.isArray(node) ? node.keys() : keysInOrder(node, order)) {
      if (!isRootBox) this.#trail.enter(step);
      const typeAt = output.skip(1);
      writeName(output, typeof step === 'string' ? escapeKey(step) : String(step));
      const type = this.#value((node as Record<string, Node>)[step] as Node, isRootBox ? order : order?.get(step));
      output.bytes[typeAt] = type;
      this.#trail.leave();
    }
    output.uint8(0);
    if (output.position - start >= 2 ** 31) fail('limit', 'A BSON document must be smaller than 2 GiB');
    output.view.setInt32(start, output.position - start, true);
  }

  /** Writes a value, and gives its type. */
  #value(node: Node, order: KeyOrder | undefined): Type {
    const output = this.#output;
    if (node === null) return Type.Null;
    if (typeof node === 'number') return isInt32(node) ? this.#int32(node) : this.#double(node);
    if (typeof node === 'bigint') return this.#long(node, Type.Int64);
    if (typeof node === 'string') {
      writeString(output, node);
      return Type.String;
    }
    if (typeof node === 'boolean') {
      output.uint8(Number(node));
      return Type.Boolean;
    }
    if (node instanceof Box) return this.#box(node);
    if (ArrayBuffer.isView(node)) {
      this.#rules.budget.spend(INSTANCE);
      writeBinary(output, Subtype.Generic, node);
      return Type.Binary;
    }
    this.#document(node as Node[] | Record<string, Node>, order);
    return Array.isArray(node) ? Type.Array : Type.Document;
  }

  /** Writes what `native` or `toNative` has accepted. */
  #box({ tag, payload }: Box): Type {
    const text = String(payload);
    switch (tag) {
      case 'int':
        return this.#long(BigInt(text), Type.Int64);
      case 'float64':
        return this.#double(parseFloat64(text));
      case 'time.Time':
        return this.#long(BigInt(Date.parse(text)), Type.DateTime);
      case 'decimal.Decimal':
        this.#rules.budget.spend(text.length);
        writeDecimal(this.#output, fromPlainText(text) as bigint);
        return Type.Decimal128;
    }
    const { type, write } = MONGO_TYPES[tag] as MongoType;
    write(this.#output, text);
    return type;
  }

  #int32(value: number): Type {
    this.#output.uint32(value, true);
    return Type.Int32;
  }

  #long(value: bigint, type: Type): Type {
    this.#output.uint64(value, true);
    return type;
  }

  #double(value: number): Type {
    this.#output.canonicalFloat64(value, true);
    return Type.Double;
  }
}
