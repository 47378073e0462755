import type { BuiltinFormat } from '../../builtin-format.ts';
import { PrefixSplitter } from '../../bytes/io/prefix-splitter.ts';
import { rewritersOf } from '../../bytes/native/rewriters.ts';
import { withOwnTypes } from '../../bytes/native/to-native.ts';
import { locateBy } from '../../bytes/tree/trail.ts';
import { type BsonClasses, classAdapters } from './classes.ts';
import { EMPTY_SIZE } from './elements.ts';
import { keyOrderOf } from './key-order.ts';
import { native, toNative } from './native.ts';
import { BsonReader } from './read.ts';
import { BsonWriter } from './write.ts';

/** A document starts with its whole size. An impossible size ends the record, so that decoding reports it. */
class BsonSplitter extends PrefixSplitter {
  protected addByte(byte: number, index: number): number {
    this.length |= byte << (8 * index);
    if (index < 3) return -1;
    this.checkLength();
    return this.length < EMPTY_SIZE ? 0 : this.length - 4;
  }
}

/** BSON, with the classes that `load` gives, if any. `old` is a document whose order of keys to keep. */
export function makeBson(load?: () => BsonClasses, old?: Uint8Array): BuiltinFormat<Uint8Array> {
  return {
    name: 'bson',
    mediaTypes: ['application/bson'],
    extensions: ['.bson'],
    binary: true,
    ...withOwnTypes(toNative, (tree, rules) => new BsonWriter(rules).root(tree, old && keyOrderOf(old, rules))),
    read: (data, rules) => new BsonReader(data, rules).root(),
    locate: (data, wirePath, rules) =>
      locateBy((rules, trail) => new BsonReader(data, rules, trail).root(), wirePath, rules),
    streams: { splitter: ({ limits }) => new BsonSplitter(limits) },
    native,
    // With `defaults: false` there are no built-in adapters, and so none of these.
    extendAdapters: (adapters) => (load && adapters.length ? [...adapters, ...classAdapters(load)] : adapters),
    editing: { rewriters: async (bytes) => rewritersOf(makeBson(load, bytes)) },
    conversion: { isDump: true },
  };
}

/** BSON in which MongoDB's own types are unknown tags. It needs no package. */
export const bsonFormat: BuiltinFormat<Uint8Array> = /* @__PURE__ */ makeBson();
