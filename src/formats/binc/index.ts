import type { BuiltinFormat } from '../../builtin-format.ts';
import { rewritersOf } from '../../bytes/native/rewriters.ts';
import { withOwnTypes } from '../../bytes/native/to-native.ts';
import { locateBy } from '../../bytes/tree/trail.ts';
import { recordDecoder } from '../../core/codec.ts';
import type { Rules } from '../../core/rules.ts';
import { readRecords } from '../../core/streams/records.ts';
import { makeToNative, native } from './native.ts';
import { BincReader, Symbols } from './read.ts';
import { BincSplitter, symbolDetacher } from './splitter.ts';
import { BincWriter } from './write.ts';

/** The symbols of the stream that a record is from. One Go encoder defines each symbol once for all its values. */
const streamSymbols = /* @__PURE__ */ new WeakMap<Uint8Array, Symbols>();

const symbolsFor = (data: Uint8Array, { limits }: Rules): Symbols => streamSymbols.get(data) ?? new Symbols(limits);

/** Binc. With `usesSymbols`, it writes each key's text once. For `widens`, see `makeToNative`. */
export function makeBinc(usesSymbols: boolean, widens = false): BuiltinFormat<Uint8Array> {
  const format: BuiltinFormat<Uint8Array> = {
    name: 'binc',
    mediaTypes: ['application/x-binc', 'application/binc'],
    extensions: ['.binc'],
    binary: true,
    ...withOwnTypes(makeToNative(widens), (tree, rules) => new BincWriter(rules, usesSymbols).root(tree)),
    read: (data, rules) => new BincReader(data, rules, symbolsFor(data, rules)).root(),
    locate: (data, wirePath, rules) =>
      locateBy((rules, trail) => new BincReader(data, rules, symbolsFor(data, rules), trail).root(), wirePath, rules),
    streams: { splitter: ({ limits }) => new BincSplitter(limits) },
    native,
    files: { detacher: ({ limits }) => symbolDetacher(limits) },
    editing: {
      // A changed float32 keeps its pin. In a file that has no such tag, the key must not gain `|float32` for that.
      rewriters: async (bytes) =>
        rewritersOf(makeBinc(usesSymbols, !new TextDecoder('latin1').decode(bytes).includes('float32'))),
    },
    bind: (rules, plain) => ({
      decodeStream(chunks) {
        const [symbols, decode] = [new Symbols(rules.limits), recordDecoder(format, rules, plain.decode)];
        return readRecords(chunks, format, rules, (record) => {
          streamSymbols.set(record as Uint8Array, symbols);
          return decode(record as Uint8Array);
        });
      },
    }),
  };
  return format;
}

/** Binc, with its keys as strings. */
export const bincFormat: BuiltinFormat<Uint8Array> = /* @__PURE__ */ makeBinc(false);
