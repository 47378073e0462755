import { once } from 'node:events';
import { createServer } from 'node:http';
import { fetchValue, readBody, readStream, respond, send } from '../../../src/entries/http.ts';
import { collect, refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { NAMED, ORDER } from './samples.ts';

const { Bun, Deno } = globalThis as any;
const hostname = '127.0.0.1';

async function* orders(fails: boolean) {
  yield* [ORDER, ORDER];
  // The records must be on their way before the failure.
  await new Promise((resolve) => setTimeout(resolve, fails ? 50 : 0));
  if (fails) throw new Error('The source broke');
}

const answer = async (request: any) =>
  request.method === 'POST' ? readBody(request) : orders(request.url.endsWith('/broken'));

async function exchange(url: string): Promise<void> {
  for (const format of NAMED) same(await fetchValue(url, { body: ORDER, format }), ORDER);
  same(await collect(readStream(await fetch(url))), [ORDER, ORDER]);
}

async function withNodeServer(use: (url: string) => Promise<void>): Promise<void> {
  const server = createServer(async (req, res) => send(req, res, await answer(req)).catch(() => {}));
  await once(server.listen(0, hostname), 'listening');
  await use(`http://${hostname}:${(server.address() as any).port}`).finally(() => server.close().closeAllConnections());
}

export const checks: Checks = {
  '`send` answers on node:http': () => withNodeServer(exchange),
  'a source that fails breaks the response off': () =>
    withNodeServer((url) => refuses(async () => collect(readStream(await fetch(`${url}/broken`))), { code: 'io' })),
};

if (Bun || Deno) {
  checks["`respond` answers on the runtime's own server"] = async () => {
    const handle = async (request: Request) => respond(request, await answer(request));
    const server = Bun
      ? Bun.serve({ hostname, port: 0, fetch: handle })
      : Deno.serve({ hostname, port: 0, onListen() {} }, handle);
    const url = `http://${hostname}:${server.port ?? server.addr.port}`;
    await exchange(url).finally(() => (Bun ? server.stop(true) : server.shutdown()));
  };
}
