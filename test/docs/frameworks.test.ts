// The samples of http-frameworks.md for web frameworks, when a request or the server is at fault.
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createAdaptorServer } from '@hono/node-server';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { codeOf, importSample } from './sample.ts';

afterEach(() => void vi.restoreAllMocks());

const FAULT = 'the database is at db.internal';
const fault = () => Promise.reject(new Error(FAULT));

/** For each framework: words of its sample, and its server with one more route, which fails. */
const FRAMEWORKS: [string, string, (app: any) => Promise<Server>][] = [
  ['Express', 'express()', async (app) => createServer(app.set('env', 'production').post('/fault', fault))],
  ['Fastify', 'Fastify({', async (app) => (await app.post('/fault', fault).ready()).server],
  ['Hono', 'new Hono()', async (app) => createAdaptorServer(app.post('/fault', fault)) as Server],
];

describe.each(FRAMEWORKS)('the sample for %s', (_, words, serve) => {
  async function start() {
    const logged: string[] = [];
    vi.spyOn(console, 'error').mockImplementation((error) => void logged.push(String(error)));
    // Fastify's logger writes to the file descriptor, unless it is given a stream.
    const code = codeOf('docs/services/http-frameworks.md', words).replace(
      "level: 'error'",
      '$&, stream: { write: console.error }',
    );
    const server = await serve((await importSample(`${code}export { app };`)).app);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const post = (path: string, body: string, headers = {}) =>
      fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`, {
        method: 'POST',
        body,
        headers: { 'content-type': 'application/json', ...headers },
      });
    return { post, logged };
  }

  test("gives each of the client's mistakes its status, and goes on serving", async () => {
    const { post } = await start();
    const statuses = [
      (await post('/echo', '{')).status,
      (await post('/echo', '{"id|int":"x"}')).status,
      (await post('/echo', '{}', { 'content-type': 'image/png' })).status,
      (await post('/echo', '{}', { accept: 'image/png' })).status,
      (await post('/echo', `"${'x'.repeat(1 << 20)}"`)).status,
    ];
    expect(statuses).toEqual([400, 400, 415, 406, 413]);
    expect(await (await post('/echo', '{"id|int":"7"}')).text()).toBe('{"id|int":"7"}');
  });

  test('logs a failure of its own, and does not tell the client what it was', async () => {
    const { post, logged } = await start();
    const response = await post('/fault', '{}');
    expect([response.status, (await response.text()).includes(FAULT)]).toEqual([500, false]);
    await vi.waitFor(() => expect(logged.join()).toContain(FAULT));
  });
});
