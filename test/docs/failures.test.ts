// The samples that talk to a socket or a worker, when things go wrong. Those of brokers are in test/interop/brokers.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { type AddressInfo, createConnection, type Server } from 'node:net';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { decodeMulti, encode } from '@msgpack/msgpack';
import { transformSync } from 'esbuild';
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createCodec, Decimal, Duration } from '../../src/entries/index.ts';
import { createProject, writeInto } from './project.ts';
import { codeOf, importSample } from './sample.ts';

const project = createProject();
afterAll(() => rmSync(project, { recursive: true }));
afterEach(() => void vi.restoreAllMocks());

const save = (name: string, code: string) => writeInto(project, name, transformSync(code, { loader: 'ts' }).code);
const silenced = () => vi.spyOn(console, 'error').mockImplementation(() => {});
const portOf = (server: Server) => (server.address() as AddressInfo).port;

describe('the server of rpc.md', () => {
  async function reach() {
    const [serving] = codeOf('docs/services/rpc.md', 'class Copier').split('const { port }');
    const { server } = await importSample(`${serving}export { server };`);
    const socket = createConnection(portOf(server), '127.0.0.1');
    onTestFinished(() => {
      socket.destroy();
      server.close();
    });
    return socket;
  }

  test('answers a request that is followed by the end', async () => {
    silenced();
    const files = Array.from({ length: 200 }, (_, index) => `${index}.txt`);
    const socket = (await reach()).end(encode([0, 7, 'copy', [{ '|=js.Set': files }]]));
    expect([...decodeMulti(Buffer.concat(await socket.toArray()))].at(-1)).toEqual([1, 7, null, 200]);
  });

  test('reports a connection that breaks', async () => {
    const log = silenced();
    const socket = await reach();
    socket.write(encode([0, 7, 'copy', [[]]]));
    await once(socket, 'data');
    socket.resetAndDestroy();
    await vi.waitFor(
      () => expect(log).toHaveBeenCalledWith('A connection broke:', expect.stringMatching(/ECONNRESET/)),
      10_000,
    );
  });
});

test("Node's server of http-frameworks.md logs its own failures, and not the client's", async () => {
  const log = silenced();
  const { server } = await importSample(
    `${codeOf('docs/services/http-frameworks.md', 'createServer(async')}export { server };`,
  );
  // Middleware that reads the body first is a mistake of the server's.
  const [listener] = server.listeners('request');
  server.removeAllListeners('request').on('request', async (req: any, res: unknown) => {
    if (req.url === '/spent') await req.toArray();
    listener(req, res);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const init = { method: 'POST', body: '{', headers: { 'content-type': 'application/json' } };
  const post = async (path: string) => [
    (await fetch(`http://127.0.0.1:${portOf(server)}${path}`, init)).status,
    log.mock.calls.length,
  ];
  expect([await post('/'), await post('/spent')]).toEqual([
    [400, 0],
    [500, 1],
  ]);
});

test.skipIf(process.platform === 'win32')(
  'the server of the guide answers the request that it has, and ends, on SIGTERM',
  async () => {
    const page = 'docs/guide/service.md';
    save('messages.js', codeOf(page, 'export const Order'));
    const code = codeOf(page, 'createServer(').replace('listen(4567', 'listen(0');
    const child = spawn(
      'node',
      [save('server.js', `${code}server.on('listening', () => process.send(server.address().port));`)],
      {
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      },
    );
    onTestFinished(() => void child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    const [port] = await once(child, 'message');
    const body = createCodec().encode({ id: 7n, placed: new Date(0), prices: [] });
    const socket = createConnection(port, '127.0.0.1');
    const headers = `Host: shop\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
    socket.write(`POST / HTTP/1.1\r\n${headers}\r\nExpect: 100-continue\r\n\r\n`);
    await once(socket, 'readable');
    child.kill('SIGTERM');
    socket.write(body);
    expect(String(Buffer.concat(await socket.toArray()))).toMatch(/ 200 OK.*"id":7,/s);
    expect(await exit).toEqual([0, null]);
  },
);

describe('the samples of workers.md', () => {
  const page = 'docs/recipes/workers.md';
  const workerCode = codeOf(page, 'parentPort.on');

  test('the worker answers a bad job with its error, and goes on', async () => {
    const codec = createCodec({ format: 'msgpack' });
    const worker = new Worker(save('worker.mjs', workerCode));
    onTestFinished(async () => void (await worker.terminate()));
    const job = { price: new Decimal(1), wait: Duration.seconds(1) };
    const replies = [];
    for (const message of [Uint8Array.of(0xc1), codec.encode({}), codec.encode(job)]) {
      worker.postMessage(message);
      replies.push(codec.decode((await once(worker, 'message'))[0]));
    }
    expect(replies).toEqual([
      expect.any(Error),
      expect.any(TypeError),
      { price: new Decimal(2), wait: Duration.seconds(2) },
    ]);
  });

  test.each([
    ['answers with an error', workerCode.replace('price.times', 'price.missing'), /missing is not a function/],
    ['crashes', 'throw new Error("crashed")', /crashed/],
  ])('the main program fails, and ends, if the worker %s', async (_, code, reason) => {
    save('worker.mjs', code);
    const running = promisify(execFile)('node', [save('main.mjs', codeOf(page, 'new Worker('))]);
    await expect(running).rejects.toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(reason) });
  });
});
