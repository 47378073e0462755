// What the programs of this release share: a user's own classes, formats and schemas, and the codec's options.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CodecError, defineAdapter, typed } from 'typed-map-codec';

export const same = assert.deepEqual;
export const require = createRequire(import.meta.url);
export const utf8 = (text) => new TextEncoder().encode(text);
export const hex = (bytes) => Buffer.from(bytes).toString('hex');
export const unhex = (text) => Uint8Array.from(Buffer.from(text, 'hex'));
export const record = (name, types, more) => ({
  type: 'record',
  name,
  fields: Object.entries(types).map(([name, type]) => ({ name, type })),
  ...more,
});

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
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
  for (const [name, value] of Object.entries({ code, ...fields })) same({ [name]: caught[name] }, { [name]: value });
  return caught;
}

/** Checks that these names are exported to `import` and `require` alike, and gives what `require` does. */
export async function exported(entry, names) {
  const [esm, cjs] = [await import(entry), require(entry)];
  for (const name of names.split(' ')) {
    assert.ok(esm[name], name);
    same([name, typeof cjs[name]], [name, typeof esm[name]]);
  }
  return cjs;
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

export const textFormat = {
  name: 'bang',
  mediaTypes: ['text/x-bang', 'application/x-bang'],
  extensions: ['.bang'],
  write: (tree) => `!${JSON.stringify(tree)}`,
  read: (text) => JSON.parse(text.slice(1)),
};
export const binaryFormat = {
  name: 'mirror',
  mediaTypes: ['application/x-mirror'],
  extensions: ['.mirror'],
  binary: true,
  write: (tree) => utf8(JSON.stringify(tree)).reverse(),
  read: (bytes) => JSON.parse(Buffer.from(bytes).reverse().toString()),
};

/** A Standard Schema that wants a `bigint` as `id`, and fills in `tries`. */
const validate = (value) =>
  typeof value?.id === 'bigint' ? { value: { tries: 3, ...value } } : { issues: [{ message: 'No id', path: ['id'] }] };
export const withId = { '~standard': { version: 1, vendor: 'shop', validate } };
export const withIdLater = { '~standard': { version: 1, vendor: 'shop', validate: async (value) => validate(value) } };

/** Shows the effect of each option of `createCodec` but `format` on a pair of functions that write and read JSON. */
export async function checkCodecOptions(write, read) {
  async function both(options, value, tree, back = value) {
    same(JSON.parse(await write(value, options)), tree);
    same(await read(JSON.stringify(tree), options), back);
  }
  await both({ adapters: [money] }, { a: new Money(5n) }, { 'a|shop.Money': '5c' });
  await both({ defaults: true }, { a: new Set([1]) }, { 'a|js.Set': [1] });
  await fails(() => write({ a: new Set() }, { defaults: false }), 'unsupported-value', { path: ['a'] });
  await both({ separator: '::' }, { a: 1n }, { 'a::int': '1' });
  await both({ integers: 'bigint' }, { a: 1n, b: 1 }, { 'a|int': '1', b: 1 });
  await both({ integers: 'number' }, { a: 1, b: 1n }, { 'a|int': '1', 'b|*big.Int': '1' });
  await both({ exact: true }, { a: typed('uint16', 80) }, { 'a|uint16': '80' });
  await both({ exact: false }, { a: typed('uint16', 80) }, { 'a|uint16': '80' }, { a: 80 });
  await both({ unknownTags: 'keep' }, { a: typed('far.Away', 'x') }, { 'a|far.Away': 'x' });
  await fails(() => read('{"a|far.Away":"x"}', { unknownTags: 'error' }), 'unknown-tag', { path: ['a'] });
  await fails(() => write({ a: typed('far.Away', 'x') }, { unknownTags: 'error' }), 'unknown-tag');
  const loop = {};
  loop.self = loop;
  await both({ references: true }, { a: loop }, { a: { 'self|js.Ref': '/a' } });
  await fails(() => write(loop, { references: false }), 'cycle');
  const fallback = (value, path) => `${value.cents} at ${path.join('/')}`;
  await both({ fallback }, { a: [new Money(5n)] }, { a: ['5 at a/0'] }, { a: ['5 at a/0'] });
  same(Object.keys(JSON.parse(await write({ b: 1, a: 2 }, { sortKeys: true }))), ['a', 'b']);
  same(Object.keys(JSON.parse(await write({ b: 1, a: 2 }, { sortKeys: false }))), ['b', 'a']);
  same((await write({ a: 1 }, { indent: 3 })).trimEnd(), '{\n   "a": 1\n}');
  same((await write({ a: 1 }, { indent: 0 })).trimEnd(), '{"a":1}');
  const big = { a: [[['x'.repeat(200)]]], 'b|int': '123456' };
  const within = { limits: { maxDepth: 4, maxBytes: 1000, maxDigits: 6 } };
  await both(within, { a: big.a, b: 123456n }, big);
  await fails(() => read(JSON.stringify(big), { limits: { maxDepth: 3 } }), 'limit');
  await fails(() => read(JSON.stringify(big), { limits: { maxBytes: 100 } }), 'limit');
  await fails(() => read(`{"a|*big.Int":"${'9'.repeat(40)}"}`, { limits: { maxDigits: 30 } }), 'limit');
  await fails(() => write(1, { noSuchOption: true }), 'invalid-option');
}
