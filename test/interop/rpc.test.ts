import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseSchemas } from '../../src/entries/avro.ts';
import { defineAdapter, Typed } from '../../src/entries/index.ts';
import { msgpack } from '../../src/entries/msgpack.ts';
import { avroClient, avroServer } from '../../src/entries/rpc/avro.ts';
import type { PeerOptions } from '../../src/entries/rpc.ts';
import { listen, order } from '../http/support.ts';
import { LATER_SHOP, SHOP } from '../rpc/protocols.ts';
import { open, pause, thrownBy } from '../rpc/support.ts';
import { assertSame, rejectionOf } from '../support/assert.ts';
import { available, GO_ENV, hasGo, succeeds } from '../support/outside.ts';

const run = promisify(execFile);
const folder = mkdtempSync(join(tmpdir(), 'tmc-rpc-'));
afterAll(() => rmSync(folder, { recursive: true }));

function start(command: string, args: string[], env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'inherit'] });
  const exit = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exit;
  });
  return { readable: child.stdout, writable: child.stdin };
}

describe.skipIf(!available('Neovim', succeeds('nvim', '--version')))('Neovim', () => {
  const env = { XDG_CACHE_HOME: folder, XDG_DATA_HOME: folder, XDG_STATE_HOME: folder, TMPDIR: folder };
  const nvim = (options?: PeerOptions) => open(start('nvim', ['--embed', '--headless', '--clean', '-n'], env), options);

  test('its handles go there and back', async () => {
    const { call } = nvim();
    const [buffer, window, tab] = await Promise.all([
      call('nvim_create_buf', [true, false]),
      call('nvim_get_current_win'),
      call('nvim_get_current_tabpage'),
    ]);
    expect([buffer, window, tab].map((handle) => handle instanceof Typed && handle.tag)).toEqual(
      [0, 1, 2].map((type) => `msgpack.Ext[${type}]`),
    );
    await call('nvim_buf_set_lines', [buffer, 0, -1, true, ['größe', '😀']]);
    await call('nvim_win_set_buf', [window, buffer]);
    expect(await call('nvim_get_current_line')).toBe('größe');
    assertSame(await call('nvim_tabpage_list_wins', [tab]), [window]);
    const batch = [
      ['nvim_win_get_buf', [window]],
      ['nvim_buf_line_count', [buffer]],
    ];
    assertSame(await call('nvim_call_atomic', [batch]), [[buffer, 2], null]);
  });

  test('also as a class of the user', async () => {
    class NvimBuffer {
      constructor(readonly bytes: Uint8Array) {}
    }
    const adapter = defineAdapter({
      tag: 'msgpack.Ext[0]',
      class: NvimBuffer,
      toData: ({ bytes }) => bytes,
      fromData: (bytes) => new NvimBuffer(bytes),
    });
    const { call } = nvim({ adapters: [adapter] });
    const [buffer] = (await call('nvim_list_bufs')) as unknown[];
    expect([buffer instanceof NvimBuffer, await call('nvim_buf_get_number', [buffer])]).toEqual([true, 1]);
  });

  test('it calls and notifies us, and reads our errors', async () => {
    const note = vi.fn();
    const fail = () => Promise.reject(Object.assign(new RangeError('too far'), { by: 1n }));
    const twice = (text: string): unknown => call('nvim_call_function', ['repeat', [text, 2]]);
    const { call, errors } = nvim({ handlers: { note, fail, twice } });
    const [channel] = (await call('nvim_get_api_info')) as unknown[];
    expect(await call('nvim_eval', [`rpcrequest(${channel}, 'twice', 'ab') . '!'`])).toBe('abab!');
    await call('nvim_eval', [`rpcnotify(${channel}, 'note', {'a': [1, 0.5, v:null]})`]);
    await vi.waitFor(() => expect(note.mock.calls).toEqual([[{ a: [1, 0.5, null] }]]));
    for (const [method, text] of [
      ['fail', /too far$/],
      ['toString', /There is no method "toString"$/],
    ] as const)
      expect((await thrownBy(call('nvim_eval', [`rpcrequest(${channel}, '${method}')`]))).message).toMatch(text);
    expect(errors).toEqual([]);
  });

  test('it keeps our typed values, takes notifications, and answers many calls', async () => {
    const { call, notify } = nvim();
    // Neovim has no type for bytes.
    const { photo: _, ...value } = order();
    await notify('nvim_set_var', ['order', value]);
    assertSame(await call('nvim_get_var', ['order']), value);
    const numbers = Array.from({ length: 1000 }, (_, index) => index);
    expect(await Promise.all(numbers.map((index) => call('nvim_eval', [`${index}`])))).toEqual(numbers);
  });

  test('its errors are Errors, and its exit rejects what is pending', async () => {
    const { call, closed } = nvim();
    expect(await thrownBy(call('nvim_nope'))).toMatchObject({
      message: expect.stringMatching(/^Invalid method/),
      cause: [0, expect.any(String)],
    });
    expect((await rejectionOf(call('nvim_command', ['qall!']))).code).toBe('io');
    expect(await closed).toBeUndefined();
  });
});

describe.skipIf(!hasGo('github.com/ugorji/go/codec'))("Go's net/rpc", () => {
  const program = join(folder, 'peer');
  const format = msgpack({ native: true });
  beforeAll(() => void execFileSync('go', ['build', '-o', program, 'test/interop/rpc/main.go'], { env: GO_ENV }));

  test('serves us', async () => {
    const { call } = open(start(program, []), { format });
    const given = { ID: 2n ** 63n, Items: ['tea'], Photo: Uint8Array.of(0, 255), At: new Date(5) };
    assertSame(await call('Shop.Next', [given]), {
      ...given,
      ID: 2n ** 63n + 1n,
      Items: ['tea', 'größe'],
      At: new Date(1005),
    });
    assertSame(await call('Shop.Echo', [order()]), order());
    assertSame(await thrownBy(call('Shop.Fail', ['no tea'])), new Error('no tea'));
    expect((await thrownBy(call('Shop.Nope', [0]))).message).toMatch(/can't find method Shop.Nope/);
    const slow = rejectionOf(call('Shop.Sleep', [60_000], { timeout: 200 }));
    expect([await call('Shop.Sleep', [1]), (await slow).code]).toEqual([1, 'timeout']);
  });

  test('calls us', async () => {
    const handlers = {
      'Shop.Next': (given: any) => ({ ...given, ID: given.ID + 1n, At: new Date(+given.At + 1000) }),
      add: (a: number, b: number) => pause(a % 5).then(() => a + b),
      plain: () => Promise.reject(new Error('no tea')),
      typed: () => Promise.reject(new AggregateError([new RangeError('inner')], 'several')),
      empty: () => Promise.reject(new Error()),
    };
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const running = run(program, [`127.0.0.1:${(server.address() as AddressInfo).port}`]);
    const peer = open((await once(server, 'connection'))[0], { handlers, format });
    const errors = ['no tea', 'several', 'Error', 'There is no method "constructor"'].map(
      (text) => `rpc.ServerError ${text}`,
    );
    expect((await running).stdout.split('\n')).toEqual(['9223372036854775809 [tea] [0 255] 6', ...errors, '500', '']);
    expect([await peer.closed, peer.errors]).toEqual([undefined, []]);
  });
});

describe.skipIf(!available("Python's avro", succeeds('/usr/bin/python3', '-c', 'import avro.ipc')))(
  "Python's avro.ipc",
  () => {
    const python = (mode: string, ...args: string[]) => [
      'test/interop/rpc/peer.py',
      mode,
      JSON.stringify(parseSchemas(SHOP).protocol()),
      ...args,
    ];
    // Past 8,192 bytes, Python frames a message as several buffers.
    const long = 'größe'.repeat(5000);
    const item = { sku: 'tea', count: 2, size: 'LARGE' };
    const at = new Date(5000);

    test('serves us', async () => {
      const lines = createInterface(start('/usr/bin/python3', python('serve')).readable)[Symbol.asyncIterator]();
      const url = `http://127.0.0.1:${(await lines.next()).value}`;
      const { call } = avroClient(SHOP, url);
      expect(await call('order', [item, 'soon'])).toEqual({ id: 2n ** 60n, at, items: [item], note: 'soon' });
      expect(await call('echo', [long])).toBe(long);
      expect([await call('log', ['one way']), (await lines.next()).value]).toEqual([null, 'one way']);
      expect(await thrownBy(call('order', [{ ...item, count: 10 }]))).toMatchObject({
        name: 'OutOfStock',
        message: 'No tea',
        left: 9,
      });
      assertSame(await thrownBy(call('order', [{ ...item, count: -1 }])), new Error('A negative count'));

      const later = avroClient(LATER_SHOP.replace('long count', 'int count'), url);
      expect(await later.call('order', [true, { sku: 'tea', count: 2 }])).toEqual({
        clerk: 'nobody',
        id: 2n ** 60n,
        at,
      });
      expect(await thrownBy(later.call('order', [true, { sku: 'tea', count: 10 }]))).toMatchObject({
        left: 9,
        depot: 'main',
      });
    });

    async function calledBy(protocol: string, handlers: object, calls: unknown[]) {
      const server = await listen(avroServer(protocol, handlers).send);
      onTestFinished(server.close);
      const { stdout } = await run('/usr/bin/python3', python('call', new URL(server.url).port, JSON.stringify(calls)));
      return JSON.parse(stdout);
    }
    const outOfStock = Object.assign(new Error('No tea'), { name: 'OutOfStock', left: 9 });
    const orderOf = (count: number) => ['order', { item: { ...item, count }, note: 'soon' }];

    test('calls us', async () => {
      const log = vi.fn();
      function order(given: typeof item, note: string) {
        if (given.count !== 2) throw given.count > 9 ? outOfStock : new RangeError('A negative count');
        return { id: 7n, at, items: [given], note };
      }
      const calls = [orderOf(2), orderOf(10), orderOf(-1), ['echo', { text: long }], ['log', { line: 'one way' }]];
      expect(await calledBy(SHOP, { order, log, echo: (text: string) => text }, calls)).toEqual([
        { id: 7, at: '1970-01-01 00:00:05+00:00', items: [item], note: 'soon' },
        { error: { message: 'No tea', left: 9 } },
        { error: 'A negative count' },
        long,
        null,
      ]);
      expect(log.mock.calls).toEqual([['one way']]);
    });

    test('calls a server of ours with a later protocol', async () => {
      const order = vi.fn((_: boolean, { count }: any) =>
        count > 9n ? Promise.reject(outOfStock) : { id: 7n, at, items: [] },
      );
      const protocol = LATER_SHOP.replace('timestamp_ms at;', 'timestamp_ms at; array<Item> items;').replace(
        'long count',
        'int count',
      );
      expect(await calledBy(protocol, { order }, [orderOf(2), orderOf(10)])).toEqual([
        { id: 7, at: '1970-01-01 00:00:05+00:00', items: [], note: null },
        { error: { message: 'No tea', left: 9 } },
      ]);
      expect(order.mock.calls[0]).toEqual([false, { count: 2, sku: 'tea', colour: 'red' }]);
    });
  },
);
