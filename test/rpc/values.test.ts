import { inspect } from 'node:util';
import { decode, ExtData, encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CodecError, createCodec, defineAdapter, defineShape } from '../../src/entries/index.ts';
import { msgpack } from '../../src/entries/msgpack.ts';
import { seeded, value } from '../support/arbitraries.ts';
import { assertSame, rejectionOf } from '../support/assert.ts';
import { FIXTURES, Money, money } from '../support/fixtures.ts';
import { pair, raw, thrownBy } from './support.ts';

const handlers = {
  echo: (given: unknown) => given,
  all: (...args: unknown[]) => args,
  raise: (thrown: unknown) => Promise.reject(thrown),
};

test('every fixture comes back from a call as it does from the codec', async () => {
  for (const { value, options } of FIXTURES) {
    const { shape: _, indent: __, ...settings } = options ?? {};
    const codec = createCodec({ ...settings, format: 'msgpack' });
    const twice = codec.decode(codec.encode(codec.decode(codec.encode(value))));
    const { client } = await pair({ handlers, codec }, settings);
    assertSame(await client.call('echo', [value]), twice, { identity: true });
    assertSame(await thrownBy(client.call('raise', [value])), twice, { identity: true });
  }
});

test('any arguments come back as they do from the codec', async () => {
  const codec = createCodec({ format: 'msgpack' });
  const { client } = await pair({ handlers });
  await fc.assert(
    fc.asyncProperty(fc.array(value, { maxLength: 4 }), async (args) => {
      let back: unknown;
      try {
        back = codec.decode(codec.encode(args));
      } catch ({ code, path }: any) {
        return void expect(await rejectionOf(client.call('all', args))).toMatchObject({ code, path });
      }
      assertSame(await client.call('all', args), back);
    }),
    seeded(200),
  );
});

describe('other programs see', () => {
  test('the messages of the specification, with plain values as they are', async () => {
    const { peer, send, next } = raw({ handlers });
    const plain = [1, 'é', { a: [null, true, 0.5] }, Uint8Array.of(1)];
    const call = peer.call('there', plain);
    expect(await next()).toEqual([0, 0, 'there', plain.with(3, expect.any(Uint8Array))]);
    send(1, 0, null, plain);
    assertSame(await call, plain);
    await peer.notify('note');
    expect(await next()).toEqual([2, 'note', []]);
    send(0, 2 ** 32 - 1, Buffer.from('echo'), [{ a: 1 }]);
    expect(await next()).toEqual([1, 2 ** 32 - 1, null, { a: 1 }]);
  });

  test.each([
    {},
    { integers: 'number', exact: true },
    { codec: createCodec({ format: 'yaml', shape: defineShape({ '**': 'int' }) }) },
  ] as const)('a list of arguments and a bare id under %o', async (options) => {
    const { peer, next } = raw(options);
    peer.call('two', [new Date(0), new Date(0)]).catch(() => {});
    expect(await next()).toEqual([0, 0, 'two', Array(2).fill({ '|=time.Time': '1970-01-01T00:00:00Z' })]);
  });

  test.each([{ format: msgpack({ native: true }) }, { codec: createCodec({ format: msgpack({ native: true }) }) }])(
    "MessagePack's own types on request",
    async (options) => {
      const { peer, next } = raw(options);
      await peer.notify('at', [new Date(5)]);
      expect(await next()).toEqual([2, 'at', [new Date(5)]]);
    },
  );

  test('their extensions as they sent them', async () => {
    const { send, next } = raw({ handlers });
    send(0, 1, 'all', [new ExtData(1, Uint8Array.of(9)), new ExtData(1, Uint8Array.of(8))]);
    expect((await next())[3].map(({ type, data }: ExtData) => [type, ...(data as Uint8Array)])).toEqual([
      [1, 9],
      [1, 8],
    ]);
  });

  test.each([
    [new Error('boom'), 'boom', true],
    [new RangeError('far'), 'far', false],
    [new Error(''), 'Error', false],
    [null, 'The method threw null', false],
    ['', 'The method threw ""', false],
    [new Error('half \ud800'), 'half \ufffd', false],
  ])('%o as a text that is not empty', async (thrown, text, hasNoResult) => {
    const { send, next } = raw({ handlers: { fail: () => Promise.reject(thrown) } });
    send(0, 1, 'fail', []);
    const [, , error, result] = await next();
    expect([error, result === null]).toEqual([expect.stringContaining(text), hasNoResult]);
  });
});

describe('errors', () => {
  class OutOfStock extends Error {
    constructor(readonly price: Money) {
      super('Out of stock');
    }
  }
  const outOfStock = defineAdapter({
    tag: 'shop.OutOfStock',
    class: OutOfStock,
    toData: ({ price }) => price,
    fromData: (price) => new OutOfStock(price),
  });
  const throwing = (thrown: unknown) => ({ fail: () => Promise.reject(thrown) });

  test.each([
    new Error('plain'),
    new Error('x'.repeat(5000)),
    Object.assign(new TypeError('fields', { cause: new Set([1n]) }), { code: 'E_X', at: new Date(0) }),
    new AggregateError([new RangeError('a'), new OutOfStock(new Money(1n, 'EUR'))], 'several'),
    new OutOfStock(new Money(5n, 'EUR')),
    new Error('outer', { cause: new CodecError('limit', 'Too deep', { path: ['a', 1], limit: 'maxDepth', cause: 1 }) }),
    { status: 404 },
    'text',
    null,
    undefined,
  ])('keep their types: %#', async (thrown) => {
    const adapters = [money, outOfStock];
    const { client } = await pair({ handlers: throwing(thrown), adapters }, { adapters });
    assertSame(await thrownBy(client.call('fail')), thrown);
  });

  test.each([
    ['text', 'text', undefined],
    [[0, 'from Neovim'], 'from Neovim', [0, 'from Neovim']],
    [{ code: 3, message: 'a map' }, 'a map', { code: 3, message: 'a map' }],
    [1, 'The method threw 1', 1],
  ])("another program's %j is an Error", async (error, message, cause) => {
    const { peer, send } = raw();
    const call = thrownBy(peer.call('any'));
    send(1, 0, error, { ignored: true });
    assertSame(await call, cause === undefined ? new Error(message) : new Error(message, { cause }));
  });

  test('text that only looks like a stack stays', async () => {
    const text = 'The train leaves\n    at 10:30:15\n    at Oslo 2031-04-05T10:30:15\nbye';
    const { client } = await pair({ handlers: { fail: () => Promise.reject({ text, quoted: JSON.stringify(text) }) } });
    expect(await thrownBy(client.call('fail'))).toEqual({ text, quoted: JSON.stringify(text) });
  });

  test('no stack leaves the server', async () => {
    const inner = new Error('inner');
    const leaky = defineAdapter({
      tag: 'shop.Leaky',
      class: OutOfStock,
      toData: ({ stack }) => ({ stack }),
      fromData: () => inner as never,
    });
    expect(inner.stack).toContain('values.test.ts');
    for (const thrown of [
      inner,
      new Error('outer', { cause: new Error('middle', { cause: inner }) }),
      new AggregateError([inner, new AggregateError([inner])]),
      Object.assign(new Error('fields'), { original: inner, all: new Map([[1, inner]]), trace: inner.stack }),
      Object.defineProperty(new Error('listed'), 'stack', { value: inner.stack, enumerable: true }),
      new Error(`It failed: ${inner.stack}`),
      new CodecError('io', 'Failed', { cause: inner }),
      new Error(`Upstream said: ${JSON.stringify({ stack: inner.stack })}`),
      new Error(JSON.stringify(JSON.stringify(inner.stack))),
      inspect(inner, { colors: true }),
      { message: 'a copy', stack: inner.stack },
      inner.stack,
      new OutOfStock(new Money(1n, 'EUR')),
      Object.assign(new Error(inner.stack), { unwritable() {} }),
      { stack: 'run@https://shop.example/values.test.ts:1:20\nglobal code@https://shop.example/values.test.ts:2:3' },
    ]) {
      const { send, next } = raw({ handlers: throwing(thrown), adapters: [leaky] });
      send(0, 1, 'fail', []);
      expect(JSON.stringify(await next())).not.toMatch(/values\.test|node_modules|node:internal| {4}at /);
    }
  });

  const failing = (fields: object, cause?: unknown) => Object.assign(new RangeError('far', { cause }), fields);
  const looped = failing({ code: 'E_FAR' });
  Object.assign(looped, { self: looped });

  test.each([
    ['a function', failing({ code: 'E_FAR', retry() {} }), failing({ code: 'E_FAR' })],
    ['what holds one', failing({ at: 1n, request: { socket: new WeakMap() } }), failing({ at: 1n })],
    ['a cycle', looped, failing({ code: 'E_FAR' })],
    ['a field past maxBytes', failing({ code: 1, body: 'x'.repeat(2000) }), failing({ code: 1 })],
    ['its cause', failing({}, Symbol()), new RangeError('far')],
    ["its cause's function", failing({}, failing({ code: 1, retry() {} })), failing({}, failing({ code: 1 }))],
    [
      "a member's function",
      new AggregateError([failing({ retry() {} })], 'far'),
      new AggregateError([failing({})], 'far'),
    ],
    [
      "a CodecError's function",
      Object.assign(new CodecError('io', 'far'), { retry() {} }),
      new CodecError('io', 'far'),
    ],
  ])('one arrives without %s, and onError is told', async (_, thrown, expected) => {
    const { client, server } = await pair({ handlers: throwing(thrown), limits: { maxBytes: 1000 } });
    assertSame(await thrownBy(client.call('fail')), expected);
    expect(server.errors).toMatchObject([{ message: expect.stringMatching(/^Cannot write the error "far"/) }]);
  });

  test('a thrown value that is no error and cannot be written says so, with its message', async () => {
    const { client } = await pair({ handlers: throwing({ message: 'boom', retry() {} }) });
    expect(await rejectionOf(client.call('fail'))).toMatchObject({
      code: 'unsupported-value',
      message: expect.stringMatching(/^Cannot write the error "boom": .*function.*retry/),
    });
  });

  test('one whose getters throw, or that no adapter takes, still fails its call', async () => {
    const hostile = new Proxy({}, { get: () => expect.fail(), getPrototypeOf: () => expect.fail() });
    const first = await pair({ handlers: throwing(hostile) });
    expect((await thrownBy(first.client.call('fail'))).message).toBe('The method failed');
    const second = await pair({ handlers: throwing(new RangeError('far')), defaults: false });
    expect((await thrownBy(second.client.call('fail'))).message).toMatch(/"far"/);
  });
});

describe('only its own call fails for', () => {
  const limits = { maxBytes: 1000, maxDepth: 5 };
  const more = { ...handlers, make: () => ({ run() {} }), text: (length: number) => 'x'.repeat(length) };
  const strict = { unknownTags: 'error' } as const;
  const deep = JSON.parse('['.repeat(200) + ']'.repeat(200));

  test.each([
    [
      'an argument that cannot be written',
      {},
      {},
      'all',
      [1, { a: Symbol() }],
      { code: 'unsupported-value', path: [1, 'a'] },
    ],
    ['a result that cannot be written', {}, {}, 'make', [], { code: 'unsupported-value', path: ['run'] }],
    [
      'an argument that cannot be read',
      strict,
      { adapters: [money] },
      'all',
      [1, new Money(1n, 'EUR')],
      { code: 'unknown-tag', path: [1] },
    ],
    ['a result that cannot be read', {}, { ...strict, adapters: [] }, 'unknown', [], { code: 'unknown-tag' }],
    ['a call too large to send', {}, { limits }, 'all', Array(3).fill('x'.repeat(400)), { limit: 'maxBytes' }],
    ['a call too large to take', { limits }, {}, 'all', ['x'.repeat(100_000)], { limit: 'maxBytes' }],
    ['a result too large to send', { limits }, {}, 'text', [999], { limit: 'maxBytes' }],
    ['a result too large to take', {}, { limits }, 'text', [100_000], { limit: 'maxBytes' }],
    ['a result past the default', {}, {}, 'text', [2 ** 24], { limit: 'maxBytes' }],
    ['a call too deep to take', { limits }, {}, 'all', [deep], { limit: 'maxDepth' }],
    ['too many arguments', {}, {}, 'all', Array(4097).fill(0), { code: 'limit' }],
  ])('%s', async (_, serving, calling, method, args, expected) => {
    const unknown = () => createCodec().decode('{"a|x.Y":1}');
    const { client, server } = await pair({ handlers: { ...more, unknown }, ...serving }, calling);
    const [before, failed, after] = [
      client.call('echo', [1]),
      rejectionOf(client.call(method, args)),
      client.call('echo', [2]),
    ];
    expect(await failed).toMatchObject(expected);
    expect([await before, await after, server.errors, client.errors]).toEqual([1, 2, [], []]);
  });

  test.each([
    [[0, 9, 'echo'], /not a list of 4 items/],
    [[0, 9, 'echo', [], 0], /not a list of 4 items/],
    [[0, 9, 5, []], /method's name/],
    [[0, 9, 'echo', { a: 1 }], /not a whole list/],
    [[0, 9, 'echo', Array(5000).fill(0)], /over 4096/],
    [[0, 9, 'echo', [{ 'a|int': 'x' }]], /^Cannot read the arguments of "echo".*\(at \[0\]\.a/],
  ])('a malformed request: %#', async (request, reason) => {
    const { send, next } = raw({ handlers });
    send(...request);
    expect((await next()).slice(0, 3)).toEqual([1, 9, expect.stringMatching(reason)]);
    send(0, 10, 'echo', [1]);
    expect(await next()).toEqual([1, 10, null, 1]);
  });
});

test('a malformed notification and a response to no call are reported', async () => {
  const { peer, send, next } = raw({ handlers, limits: { maxBytes: 100 } });
  send(2, 'echo');
  send(2, 'echo', ['x'.repeat(200)]);
  send(1, 77, null, 1);
  send(0, 1, 'echo', [1]);
  await next();
  expect(peer.errors.map(({ code }) => code)).toEqual(['syntax', 'limit', 'not-found']);
});

test.each([
  [Buffer.from('Listening on port 80\n'), 'syntax'],
  [encode([3, 0, 'echo', []]), 'syntax'],
  [encode([0, -1, 'echo', []]), 'syntax'],
  [encode([1, 2 ** 32, null, 1]), 'syntax'],
  [encode([]), 'syntax'],
  [encode([1, 0, null, 'cut']).subarray(0, -1), 'truncated'],
  [Buffer.alloc(2 ** 18, 0x91), 'limit'],
])('bytes that belong to no call break the connection: %#', async (bytes, code) => {
  const { peer, input } = raw();
  const call = rejectionOf(peer.call('any'));
  input.end(bytes);
  expect([await call, await peer.closed, peer.errors]).toMatchObject([
    { code: 'io', cause: { code } },
    { code },
    [{ code }],
  ]);
});

test('messages are found wherever chunks are cut, around those that are too large', async () => {
  const sizes = fc.array(fc.integer({ min: 0, max: 120 }), { minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(
      sizes,
      fc.integer({ min: 1, max: 50 }),
      fc.integer({ min: 10, max: 90 }),
      async (lengths, step, maxBytes) => {
        const { input, output } = raw({
          handlers: { size: (text: string) => text.length },
          limits: { maxBytes },
          maxRunning: 1,
        });
        const requests = lengths.map((length, id) => encode([0, id, 'size', ['x'.repeat(length)]]));
        const bytes = Buffer.concat(requests);
        const responses: any[] = [];
        output.on('data', (response) => responses.push(decode(response)));
        for (let at = 0; at < bytes.length; at += step) {
          input.write(bytes.subarray(at, at + step));
          await new Promise(setImmediate);
        }
        await new Promise((resolve) => output.on('end', resolve) && input.end());
        expect(responses.map(([, id, error, result]) => [id, error ? /maxBytes/.test(error) : result])).toEqual(
          requests.map((request, id) => [id, request.length > maxBytes || lengths[id]]),
        );
      },
    ),
    seeded(60),
  );
});
