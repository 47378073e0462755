import { type AvroOptions, avro, type Schema } from '../../../src/entries/avro.ts';
import { type CodecOptions, createCodec } from '../../../src/entries/index.ts';
import { collect } from '../../support/assert.ts';

type Options = Omit<CodecOptions, 'format'>;

export const codecOf = (given: AvroOptions, options: Options = {}) => createCodec({ ...options, format: avro(given) });
export const withSchema = (schema: Schema, options?: Options) => codecOf({ schema }, options);

export const hex = (text: string) => new Uint8Array(Buffer.from(text.replaceAll(' ', ''), 'hex'));
export const toHex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
export const join = (...pieces: (Uint8Array | number[])[]) =>
  new Uint8Array(Buffer.concat(pieces.map((piece) => Uint8Array.from(piece))));

/** A record. A field is its type, or `field(type, attributes)`. */
export const record = (name: string, fields: Record<string, any>, attributes = {}) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([key, type]) => ({ name: key, ...(type?.field ?? { type }) })),
  ...attributes,
});
export const field = (type: unknown, attributes: object) => ({ field: { type, ...attributes } });
export const arrayOf = (items: unknown) => ({ type: 'array', items });
export const logical = (type: string, logicalType: string, more = {}) => ({ type, logicalType, ...more });

const longs = withSchema('long');
export const long = (value: number | bigint) => longs.encode(value);

/** A whole container file. */
export async function fileOf(values: Iterable<unknown>, given: AvroOptions = {}, options?: Options) {
  return join(...(await collect(codecOf(given, options).encodeStream(values))));
}

/** A container put together by hand, from blocks of a count and stored data. */
export function handMade(schema: Schema, codec: string, ...blocks: [count: number, data: Uint8Array][]) {
  const sync = new Uint8Array(16).fill(7);
  const metadata = withSchema({ type: 'map', values: 'string' }).encode({
    'avro.schema': JSON.stringify(schema),
    'avro.codec': codec,
  });
  const rest = blocks.flatMap(([count, data]) => [long(count), long(data.length), data, sync]);
  return join(hex('4f626a01'), metadata, sync, ...rest);
}

export const recordsOf = (file: Uint8Array, given: AvroOptions = {}, options?: Options) =>
  collect(codecOf(given, options).decodeStream<any>([file]));

/** A value without the keys that hold null, which under the warehouse profile are the same as missing ones. */
export function withoutNulls(value: any, sortsMaps = false): unknown {
  const inner = (item: unknown) => withoutNulls(item, sortsMaps);
  if (sortsMaps && value instanceof Map && [...value.keys()].every((key) => typeof key === 'string'))
    return new Map([...value].sort(([a], [b]) => (a < b ? -1 : 1)).map(inner) as [unknown, unknown][]);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Set) return new Set([...value].map(inner));
  if (value instanceof Map) return new Map([...value].map(inner) as [unknown, unknown][]);
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === null ? [] : [[key, inner(item)]])),
  );
}
