import { locateBy } from '../../bytes/trail.ts';
import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { writeDocument } from '../../core/documents.ts';
import { type BsonClasses, classAdapters } from './classes.ts';
import { nativeFor } from './native.ts';
import { BsonReader } from './read.ts';
import { BsonSplitter } from './splitter.ts';
import { BsonWriter } from './write.ts';

/** BSON, in which MongoDB's own types are unknown tags. It needs no package. */
export const bsonFormat: BuiltinFormat<Uint8Array> = {
  name: 'bson',
  mediaTypes: ['application/bson'],
  extensions: ['.bson'],
  binary: true,
  write: (tree, rules) => new BsonWriter(rules).root(tree),
  read: (data, rules) => new BsonReader(data, rules).root(),
  locate: (data, wirePath, rules) => locateBy((trail) => new BsonReader(data, rules, trail).root(), wirePath, rules),
  streams: { splitter: ({ limits }) => new BsonSplitter(limits) },
  native: /* @__PURE__ */ nativeFor({ exact: false, intIsNumber: false }),
  bind(rules) {
    const own = { ...rules, native: nativeFor(rules, rules.registry) };
    return { encode: (value) => writeDocument(value, bsonFormat, own) };
  },
};

/** BSON, in which those types are instances of the package's classes. */
export function withClasses(load: () => BsonClasses): BuiltinFormat<Uint8Array> {
  // With `defaults: false` there are no built-in adapters, and so none of these.
  return { ...bsonFormat, quicken: (adapters) => (adapters.length ? [...adapters, ...classAdapters(load)] : []) };
}
