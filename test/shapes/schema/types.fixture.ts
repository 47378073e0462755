// Compiled against the built declarations by types.full.test.ts, and never run.
import { type Codec, createCodec, Duration, defineShape, type Shape, shapeFrom, toJsonSchema } from 'typed-map-codec';
import { createCodec as createCoreCodec } from 'typed-map-codec/core';
import { csv, tsv } from 'typed-map-codec/csv';
import {
  decodeMessage,
  encodeMessage,
  fetchValue,
  type HttpOptions,
  readBody,
  readStream,
  respond,
} from 'typed-map-codec/http';
import { type FileOptions, loadFile, loadFileSync, saveFile, updateFile } from 'typed-map-codec/node';
import { toml } from 'typed-map-codec/toml';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only if the value has exactly that type. */
declare function is<Wanted>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Wanted> extends true ? [] : [never]
) => void;
// @ts-expect-error: the check itself can fail
is<string>()(JSON.parse(''));

const Order = z.object({ id: z.bigint(), hold: z.instanceof(Duration), size: z.number().default(1) });
type Order = z.output<typeof Order>;
declare const order: Order;
declare const request: Request;
const shape = shapeFrom(Order);
const codec = createCodec({ shape });

// Reading needs no type argument.
is<Order>()(codec.decode(''));
is<Order[]>()([''].map(codec.decode));
is<Order>()(codec.deserialize({}));
is<Order[]>()([{}].map(codec.deserialize));
is<string>()(codec.deserialize({}, z.string()));
is<Order>()(createCodec().deserialize({}, Order));
is<unknown[]>()([{}].map(createCodec().deserialize));
for await (const each of codec.decodeStream([''])) is<Order>()(each);
is<string>()(codec.decode('', z.string()));
is<Order>()(createCoreCodec({ shape, format: toml() }).decode(''));
is<{ id: bigint }>()(createCodec({ shape: shapeFrom(v.object({ id: v.bigint() })) }).decode(''));
is<{ id: bigint }>()(createCodec({ shape: shapeFrom(mini.object({ id: mini.bigint() })) }).decode(''));
is<unknown>()(createCodec({ shape: shapeFrom({ type: 'object' }) }).decode(''));
is<unknown>()(createCodec({ shape: shapeFrom(JSON.parse('{}')) }).decode(''));
is<Order>()(createCodec({ shape: shapeFrom<Order>({ type: 'object' }) }).decode(''));
// @ts-expect-error: the result is not whatever the caller hopes for
export const hoped: string = codec.decode('');

// Writing refuses a wrong value.
is<string>()(codec.encode({ id: 1n, hold: order.hold }));
is<Uint8Array<ArrayBuffer>>()(createCodec({ shape, format: 'cbor' }).encode(order));
// @ts-expect-error: a number is no bigint
codec.encode({ ...order, id: 1 });
// @ts-expect-error: a field is missing
codec.encode({ id: 1n });
// @ts-expect-error: so it is in a tree
codec.serialize({ id: 1n });
// @ts-expect-error: and in a stream
codec.encodeStream([order, { id: 1n }]);

// A table's document is a list, and its stream has rows, whichever of the two the schema describes.
for (const table of [
  createCodec({ shape, format: csv() }),
  createCoreCodec({ shape: shapeFrom(z.array(Order)), format: tsv() }),
]) {
  is<Order[]>()(table.decode(''));
  is<Order[]>()(await loadFile('a.csv', table));
  for await (const row of table.decodeStream([''])) is<Order>()(row);
  table.encode([order]);
  table.encodeStream([order]);
  // @ts-expect-error: a document is a list
  table.encode(order);
}
export const table: Codec<string> = createCodec({ shape, format: csv() });
export const formats: ReturnType<typeof csv>[] = [csv(), toml()];
is<Order>()(createCodec({ shape, format: JSON.parse('"json"') }).decode(''));

// Files
is<Order>()(await loadFile('a.yaml', { shape }));
is<Order>()(loadFileSync('a.yaml', codec));
is<Order>()(await loadFile('a.yaml', { codec }));
is<Order[]>()(await loadFile('a.yaml', { shape, documents: true }));
is<Order>()(await updateFile('a.yaml', (old) => is<Order>()(old), { shape }));
await updateFile('a.yaml', (old) => is<Order[]>()(old), { codec, documents: true });
await saveFile('a.yaml', order, { shape });
await saveFile('a.yaml', [order], { shape, documents: true });
// @ts-expect-error: a field is missing
await saveFile('a.yaml', { id: 1n }, { shape });
// @ts-expect-error: a field is missing
await saveFile('a.yaml', { id: 1n }, codec);
// @ts-expect-error: an option is misspelt
await saveFile('a.yaml', order, { shape, idnent: 2 });

// HTTP and brokers
is<Order>()(await readBody(request, { shape }));
is<Order>()(await readBody(request, codec));
for await (const each of readStream(request, { shape })) is<Order>()(each);
is<Order>()(decodeMessage('', 'application/json', { shape }));
is<Date>()(await fetchValue('/', { body: order, bodyShape: shape, shape: shapeFrom(z.date()) }));
respond(request, order, { shape });
respond(request, codec.decodeStream(['']), codec);
// @ts-expect-error: a field is missing
respond(request, { id: 1n }, { shape });
// @ts-expect-error: a field is missing
encodeMessage({ id: 1n }, { codec });
// @ts-expect-error: a field is missing
await fetchValue('/', { body: { id: 1n }, bodyShape: shape });

// What was written before shapes had types still compiles, and takes the new ones.
const plain: Shape = shape;
export const older: Codec<string>[] = [codec, createCodec({ shape: plain }), createCodec({ shape: defineShape({}) })];
is<number>()(codec.decode<number>(''));
is<unknown>()(createCodec({ shape: plain }).decode(''));
export const trusted: number = createCodec({ shape: plain }).decode('');
is<number[]>()(await loadFile<number[]>('a.yaml', { shape: plain, documents: true }));
is<string>()(await readBody(request, { shape: plain, schema: z.string() }));
await saveFile('a.yaml', 5, { shape: plain });
respond(request, 5, createCodec());
is<Record<string, unknown>>()(toJsonSchema(plain));
declare const forHttp: HttpOptions;
declare const forFiles: FileOptions;
declare const forOrders: HttpOptions<Order>;
is<Order>()(await readBody(request, { ...forHttp, schema: Order }));
is<Order>()(await readBody(request, forOrders));
is<Order>()(await readBody(request, Order));
is<Order>()(await loadFile('a.yaml', { ...forFiles, schema: Order }));
for (const options of [forHttp, forOrders]) respond(request, 5, options);
await saveFile('a.yaml', 5, forFiles);
export const save: (path: string, value: unknown, options?: FileOptions) => Promise<void> = saveFile;
export const made = ['json' as const].map((format) => createCodec({ format }).decode<number>(''));
