import type { BuiltinFormat } from '../builtin-format.ts';
import type { Format } from '../core/format/format.ts';
import type { Rules } from '../core/rules.ts';
import type { Choices } from '../node/capability.ts';
import type { Head, Heads } from './items/heads.ts';
import { ItemReader } from './items/item-reader.ts';
import { ItemWriter } from './items/item-writer.ts';
import { Outline } from './items/outline.ts';
import { ItemSplitter } from './items/splitter.ts';
import type { ToNative } from './native/to-native.ts';
import type { TreeReader } from './tree/tree-reader.ts';
import type { TreeWriter } from './tree/tree-writer.ts';

/** The parts in which MessagePack and CBOR differ. The rest of their code is shared. */
export interface Dialect {
  readonly heads: Heads;
  readonly Reader: new (input: ItemReader, rules: Rules) => TreeReader;
  readonly Writer: new (output: ItemWriter, rules: Rules) => TreeWriter;
  readonly toNative: ToNative;
}

/** Writes and reads a `Date` as the dialect's own time type, with no tree between. */
export interface Times {
  /** Writes milliseconds since 1970. It returns `false` for a time that the type cannot hold. */
  write(output: ItemWriter, time: number): boolean;
  /** Reads what `write` writes, after its head. Gives NaN for any other item. */
  read(input: ItemReader, head: Head): number;
}

type Operation = 'binary' | 'shapes' | 'write' | 'read' | 'checkCost' | 'locate' | 'streams';

/** The members of a format that follow from its dialect. */
export function operationsOf(dialect: Dialect): Required<Pick<BuiltinFormat<Uint8Array>, Operation>> {
  const { heads, Reader, Writer, toNative } = dialect;
  return {
    binary: true,
    shapes: { toNative },
    write: (tree, rules) => new Writer(new ItemWriter(heads, rules.limits), rules).document(tree),
    read(data, rules) {
      Outline.check(data, heads, rules);
      return new Reader(new ItemReader(data, heads), rules).document();
    },
    checkCost: (data, rules) => Outline.check(data, heads, rules),
    locate: (data, wirePath, rules) => ({ offset: new Outline(data, heads, rules).locate(wirePath) }),
    streams: { splitter: ({ limits }) => new ItemSplitter(heads, limits) },
  };
}

/** Records a format's options on it. The property is not enumerable, since a spread copy may behave otherwise. */
export function withChoices<Wire extends string | Uint8Array>(format: object, value: Choices): Format<Wire> {
  return Object.defineProperty(format, 'choices', { value }) as Format<Wire>;
}

/** Makes MessagePack or CBOR, without the fast paths, from its dialect. */
export type Make = (dialect: Dialect) => BuiltinFormat<Uint8Array>;
