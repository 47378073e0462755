import type { BuiltinFormat } from '../../builtin-format.ts';
import { type Dialect, operationsOf } from '../../bytes/dialect.ts';
import { utf8Length } from '../../core/text/text.ts';
import { CBOR_HEADS } from './heads.ts';
import { toNative } from './native.ts';
import { CborReader } from './read.ts';
import { simpleNumber, tagNumber } from './tags.ts';
import { CborWriter } from './write.ts';

/** CBOR's parts for the code that it shares with MessagePack. */
export const dialect: Dialect = { heads: CBOR_HEADS, Reader: CborReader, Writer: CborWriter, toNative };

/** RFC 8949, section 4.2.1: keys go in the order of their encoded bytes, so by length and then by code point. */
function compareKeys(a: string, b: string): number {
  let order = utf8Length(a) - utf8Length(b);
  for (let index = 0; !order && index < a.length; index++) {
    order = (a.codePointAt(index) as number) - (b.codePointAt(index) as number);
  }
  return order;
}

/** CBOR (RFC 8949), without its fast paths. */
export function cborFormat(given: Dialect): BuiltinFormat<Uint8Array> {
  const operations = operationsOf(given);
  return {
    name: 'cbor',
    mediaTypes: ['application/cbor'],
    extensions: ['.cbor'],
    ...operations,
    // RFC 8742.
    streams: { splitter: operations.streams.splitter, mediaTypes: ['application/cbor-seq'] },
    native: {
      bytes: true,
      number: () => true,
      box: (tag, payload) => tagNumber(tag) !== undefined || (payload === null && simpleNumber(tag) !== undefined),
      compareKeys,
    },
  };
}
