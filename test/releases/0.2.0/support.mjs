// What the programs of this release share: assertions, a user's own classes and schemas, and the codec's options.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { linkSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { CodecError, createCodec, Duration, defineAdapter, defineShape, typed } from 'typed-map-codec';
import { avro } from 'typed-map-codec/avro';
import { updateFile } from 'typed-map-codec/node';

export const same = assert.deepEqual;
export const require = createRequire(import.meta.url);
export const utf8 = (text) => new TextEncoder().encode(text);
export const hex = (bytes) => Buffer.from(bytes).toString('hex');
export const unhex = (text) => Uint8Array.from(Buffer.from(text, 'hex'));
export const textOf = (file) => readFileSync(file, 'utf8');
export const trip = (codec, value) => codec.decode(codec.encode(value));
export const record = (name, types) => ({
  type: 'record',
  name,
  fields: Object.entries(types).map(([name, type]) => ({ name, type })),
});

/** Checks these fields of an object. The object may have more, since later releases add some. */
export function has(object, fields) {
  same(Object.fromEntries(Object.keys(fields).map((name) => [name, object[name]])), fields);
}

/** Checks that an action throws or rejects with a `CodecError` of this code and these fields, and gives it. */
export async function fails(action, code, fields = {}) {
  let caught;
  await assert.rejects(
    async () => action(),
    (error) => {
      caught = error;
      return error instanceof CodecError;
    },
  );
  has(caught, { code, ...fields });
  return caught;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Gives a promise together with the function that fulfils it. */
export function deferred() {
  let resolve;
  const promise = new Promise((given) => {
    resolve = given;
  });
  return { promise, resolve };
}

/** Moves into an empty folder, which goes when the program ends. */
export function enterScratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tmc-release-'));
  process.chdir(folder);
  process.on('exit', () => {
    process.chdir(tmpdir());
    rmSync(folder, { recursive: true });
  });
}

/** Writes a file and its folder, and gives the file's path. */
export function put(file, contents) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, contents);
  return file;
}

/** Writes a file, and gives a second name for it. That name sees a change only if the change is made in place. */
export function linked(file, contents) {
  linkSync(put(file, contents), `link-${file}`);
  return `link-${file}`;
}

/** Starts an update that holds a file's lock, and gives the function that lets it end. */
export async function holdLock(file, options) {
  const [held, released] = [deferred(), deferred()];
  const wait = () => {
    held.resolve();
    return released.promise;
  };
  const update = updateFile(file, wait, options);
  await Promise.race([held.promise, update]);
  return () => {
    released.resolve();
    return update;
  };
}

/** Serves on loopback until the test ends, and gives the address. */
export async function serve(test, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  test.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export class Money {
  constructor(cents) {
    this.cents = cents;
  }
}
export const money = defineAdapter({
  tag: 'shop.Money',
  class: Money,
  toText: (value) => `${value.cents}c`,
  fromText: (text) => new Money(BigInt(text.slice(0, -1))),
});

/** A logical type of Avro, and a schema that uses it. The schema's `unit` is the number of cents that 1 stands for. */
export const coins = {
  name: 'coins',
  test: (value) => value instanceof Money,
  toBase: (value, { unit }) => value.cents / BigInt(unit),
  fromBase: (count, { unit }) => new Money(count * BigInt(unit)),
};
export const dimes = { type: 'long', logicalType: 'coins', unit: 10 };
export const timestamp = { type: 'long', logicalType: 'timestamp-millis' };
export const order = record('Order', { id: 'long' });
export const notedOrder = { ...order, fields: [...order.fields, { name: 'note', type: 'string', default: 'none' }] };
export const illegal = record('Odd', { 'max-age': 'int' });

/** A compression of a user's own, for Avro's containers. */
export const flip = {
  name: 'flip',
  compress: (bytes) => bytes.map((byte) => ~byte),
  decompress: (bytes, maxBytes) => (bytes.length <= maxBytes ? bytes.map((byte) => ~byte) : assert.fail()),
};

/** Gives an Avro container that holds these values. */
export async function container(options, values) {
  return Buffer.concat(await collect(createCodec({ format: avro(options) }).encodeStream(values)));
}

/** Counts a container's blocks. The header and each block end with the same 16 bytes. */
export const blocksOf = (bytes) => hex(bytes).split(hex(bytes.subarray(-16))).length - 2;

/** Gives a container of the orders 1 and 2, whose block the command `bzip2` or `xz` has compressed. */
export function compressedOrders(name) {
  const block = {
    bzip2: 'QlpoOTFBWSZTWUy+c1EAAABAABQAIAAhAIKxdyRThQkEy+c1EA==',
    xz: '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQABAgQAAACu5mQXN30SkAABGgLcLqV+H7bzfQEAAAAABFla',
  }[name];
  const codecs = [{ name, compress: () => Buffer.from(block, 'base64'), decompress: assert.fail }];
  return container({ schema: order, codec: name, codecs }, [{ id: 1n }, { id: 2n }]);
}

/** Shows the effect of Avro's options for values on `send(schema, value, options)`, which gives what arrives. */
export async function checkAvroValueOptions(send) {
  same(await send('float', 0.1, { roundFloats: true }), Math.fround(0.1));
  await fails(() => send('float', 0.1, {}), 'schema-mismatch');
  same(await send(timestamp, 5n, { baseTypes: true }), 5n);
  same(await send(timestamp, new Date(5), {}), new Date(5));
  same(await send(dimes, new Money(50n), { logicalTypes: [coins] }), new Money(50n));
  const [union, refund] = [[order, record('Refund', { id: 'long' })], typed('Refund', { id: 1n })];
  same(await send(union, refund, { pinBranches: true }), refund);
}

/** Shows the effect of the codec's options on `send(value, options)`, which gives what arrives. */
export async function checkValueOptions(send) {
  same(await send({ a: new Money(5n) }, { adapters: [money] }), { a: new Money(5n) });
  same(await send({ a: new Money(5n) }, { fallback: () => 'other' }), { a: 'other' });
  same(await send({ a: typed('int', 1n) }, { integers: 'number' }), { a: 1 });
  same(await send({ a: typed('uint8', 1) }, { exact: true }), { a: typed('uint8', 1) });
  const shared = { id: 1n };
  const back = await send({ a: shared, b: shared }, { references: true });
  same([back.a, back.a === back.b], [shared, true]);
  await fails(() => send({ a: new Set([1]) }, { defaults: false }), 'unsupported-value');
  await fails(() => send({ a: typed('far.Away', 'x') }, { unknownTags: 'error' }), 'unknown-tag');
  await fails(() => send({ a: 10n ** 40n }, { limits: { maxDigits: 30 } }), 'limit', { limit: 'maxDigits' });
}

/** Shows the effect of each option of `createCodec` but `format` on a pair of functions that write and read JSON. */
export async function checkCodecOptions(write, read) {
  await checkValueOptions(async (value, options) => read(await write(value, options), options));
  const shape = defineShape({ wait: 'time.Duration' });
  for (const [options, value, tree] of [
    [{ shape }, { wait: Duration.seconds(90) }, { wait: '1m30s' }],
    [{ separator: '::' }, { a: 1n }, { 'a::int': '1' }],
    [{ integers: 'bigint' }, { a: 1n, b: 1 }, { 'a|int': '1', b: 1 }],
    [{ unknownTags: 'keep' }, { a: typed('far.Away', 'x') }, { 'a|far.Away': 'x' }],
  ]) {
    same(JSON.parse(await write(value, options)), tree);
    same(await read(JSON.stringify(tree), options), value);
  }
  same((await write({ b: 1, a: 2 }, { sortKeys: true, indent: 3 })).trimEnd(), '{\n   "a": 2,\n   "b": 1\n}');
  await fails(() => read('[[[[1]]]]', { limits: { maxDepth: 3 } }), 'limit', { limit: 'maxDepth' });
  await fails(() => read(`"${'x'.repeat(200)}"`, { limits: { maxBytes: 100 } }), 'limit', { limit: 'maxBytes' });
}
