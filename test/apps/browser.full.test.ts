// The recipes for a browser, as they stand in docs/recipes, in Chromium.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { tracked } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { applyWSSHandler } from '@trpc/server/adapters/ws';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { executablePath, launch } from '../../examples/playground/chromium.mjs';
import { connect } from '../../src/entries/rpc.ts';
import { createProject, writeInto } from '../docs/project.ts';
import { freePort, toJavaScript } from '../docs/run.ts';
import { codeOf, importSample } from '../docs/sample.ts';
import { listen } from '../http/support.ts';
import { available } from '../support/outside.ts';
import { bundle, saveRecipe } from './recipe.ts';

/** What the page's script exports. It exists only inside `page.evaluate`. */
declare const app: any;

const PAGE = '<!doctype html><meta charset="utf-8"><script type="module" src="/page.js"></script>';

test('the modules of the stores also load on a server', async () => {
  const { useCart } = await importSample(codeOf('docs/recipes/zustand.md', 'persist('));
  const { queryClient, restored } = await importSample(codeOf('docs/recipes/tanstack-query.md', 'persister'));
  await restored;
  expect([useCart.getState().items, queryClient.getQueriesData({})]).toEqual([new Map(), []]);
});

describe.skipIf(!available('Chromium', !!executablePath))('in Chromium', () => {
  let project: string;
  let browser: any;
  beforeAll(async () => {
    project = createProject();
    browser = await launch();
  });
  afterAll(async () => {
    rmSync(project, { recursive: true });
    await browser.close();
  });

  /** Opens a page that runs a script, and collects the errors that it logs or throws. */
  async function visit(script: string, { html = PAGE, api }: { html?: string; api?: RequestListener } = {}) {
    const server = await listen((req, res) => {
      if (req.url === '/page.js') res.setHeader('content-type', 'text/javascript').end(script);
      else if (req.url === '/') res.setHeader('content-type', 'text/html').end(html);
      else if (api && req.url !== '/favicon.ico') api(req, res);
      else res.writeHead(204).end();
    });
    onTestFinished(() => server.close());
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const errors: string[] = [];
    page.on('console', (message: any) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error: Error) => errors.push(`Uncaught ${error}`));
    await page.goto(server.url);
    return { page, errors };
  }

  async function webSocketServer(): Promise<[WebSocketServer, string]> {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    await once(server, 'listening');
    onTestFinished(() => server.close());
    return [server, `ws://127.0.0.1:${(server.address() as { port: number }).port}`];
  }

  describe('zustand', () => {
    const open = async () => visit(await bundle(saveRecipe(project, 'zustand'), "export * from './store.ts'"));
    const add = (name: string) => {
      app.useCart.getState().add(name);
      return [...app.useCart.getState().items].map(([key, at]) => [key, at instanceof Date]);
    };

    test('keeps its types and its actions across a reload', async () => {
      const { page, errors } = await open();
      await page.evaluate(add, 'tea');
      await page.reload();
      expect(Object.fromEntries(await page.evaluate(add, 'jam'))).toEqual({ tea: true, jam: true });
      expect(errors).toEqual([]);
    });

    test('keeps actions in an object of their own, under partialize', async () => {
      const code = codeOf('docs/recipes/zustand.md', 'persist(')
        .replace('items: new Map(),', '$& actions: { clear() {} },')
        .replace("name: 'cart',", '$& partialize: ({ actions, ...state }) => state,');
      const { page } = await visit(await bundle(project, code));
      await page.evaluate(add, 'tea');
      await page.reload();
      expect(await page.evaluate('Object.keys(app.useCart.getState().actions)')).toEqual(['clear']);
    });

    test('throws a failed save, and keeps the last good one', async () => {
      const { page } = await open();
      await page.evaluate(add, 'tea');
      await expect(page.evaluate(() => app.useCart.setState({ seen: new WeakSet() }))).rejects.toThrow('state.seen');
      await page.reload();
      expect(await page.evaluate(add, 'jam')).toHaveLength(2);
    });

    test('reports stored text that it cannot read, and starts afresh', async () => {
      const { page, errors } = await open();
      await page.evaluate(() => localStorage.setItem('cart', '{"state":'));
      await page.reload();
      expect(await page.evaluate(add, 'jam')).toEqual([['jam', true]]);
      expect(errors).toEqual([expect.stringContaining('The cart was not loaded')]);
    });
  });

  describe('TanStack Query', () => {
    async function open() {
      const visited = await visit(await bundle(saveRecipe(project, 'tanstack-query'), "export * from './cache.ts'"));
      const { page } = visited;
      const restore = () => page.evaluate(async () => void (await app.restored));
      await restore();
      async function reloadOnceSaved(word: string): Promise<void> {
        await page.waitForFunction((text: string) => localStorage.REACT_QUERY_OFFLINE_CACHE?.includes(text), word);
        await page.reload();
        await restore();
      }
      return { ...visited, restore, reloadOnceSaved };
    }
    const cached = () => app.queryClient.getQueriesData({}).map(([, data]: unknown[]) => data);

    test('keeps the types, leaves functions out, and reports and skips a query that cannot be written', async () => {
      const { page, errors, reloadOnceSaved } = await open();
      await page.evaluate(async () => {
        app.queryClient.setQueryData(['bad'], { seen: new WeakSet() });
        const queryFn = () => ({ id: 7n, placed: new Date(0), format() {} });
        await app.queryClient.fetchQuery({ queryKey: ['order'], queryFn, meta: { onError() {} } });
      });
      await reloadOnceSaved('placed');
      expect(await page.evaluate(cached)).toStrictEqual([{ id: 7n, placed: new Date(0) }]);
      expect(errors[0]).toMatch(/not saved in full.*queries\[0]\.state\.data\.seen/s);
    });

    test('reports a storage that is full', async () => {
      const { page, errors } = await open();
      await page.evaluate(() => void app.queryClient.setQueryData(['large'], 'x'.repeat(2 ** 24)));
      await vi.waitFor(() => expect(errors.join()).toMatch(/not saved in full.*quota/is), 10_000);
    });

    test('reports a cache that it cannot read, and goes on saving', async () => {
      const { page, errors, restore, reloadOnceSaved } = await open();
      await page.evaluate(() => localStorage.setItem('REACT_QUERY_OFFLINE_CACHE', '{'));
      await page.reload();
      await restore();
      await page.evaluate(() => void app.queryClient.setQueryData(['id'], { fresh: 7n }));
      await reloadOnceSaved('fresh');
      expect(await page.evaluate(cached)).toEqual([{ fresh: 7n }]);
      expect(errors).toEqual([expect.stringContaining('The cache was not loaded')]);
    });
  });

  describe('a script element', () => {
    const texts = ['</script><script>window.ran = true</script>', '</SCRIPT >', '<!--<script>', '&lt;\u2028\0\r\ud800'];
    const data = { texts, [texts[0]!]: new Date(0), url: new URL('http://127.0.0.1/?a&b'), id: 7n };

    async function open(change = (code: string) => code) {
      const { render } = await importSample(change(codeOf('docs/recipes/script-element.md', 'scriptSafe')));
      const script = await bundle(saveRecipe(project, 'script-element'), "export * from './page.ts'");
      return visit(script, { html: render(data) });
    }

    test('holds any text', async () => {
      const { page, errors } = await open();
      expect(await page.evaluate('[app.data, window.ran]')).toEqual([data, undefined]);
      expect(errors).toEqual([]);
    });

    test('would not without the option', async () => {
      const { page } = await open((code) => code.replace('scriptSafe: true', ''));
      expect(await page.evaluate('window.ran')).toBe(true);
    });
  });

  test.each(['httpSubscriptionLink', 'wsLink'])('a tRPC subscription over %s fails once', async (link) => {
    const { router, procedure } = await importSample(codeOf('docs/recipes/trpc.md', 'initTRPC'));
    let starts = 0;
    const routes = router({
      feed: procedure.subscription(async function* () {
        starts++;
        yield* [tracked('1', { id: 7n }), tracked('2', { seen: new WeakSet() })];
      }),
    });
    const [wss, url] = await webSocketServer();
    applyWSSHandler({ wss, router: routes });
    const script = await bundle(
      project,
      `import { createTRPCClient, createWSClient, ${link} } from '@trpc/client';
      import { createCodec } from 'typed-map-codec/mini';
      const options = { url: location.origin, client: createWSClient({ url: '${url}' }), transformer: createCodec() };
      const seen = [];
      export const ended = new Promise((resolve) => {
        createTRPCClient({ links: [${link}(options)] }).feed.subscribe(undefined, {
          onData: ({ data }) => seen.push(data),
          onError: ({ message, data }) => resolve([seen, message, data.code]),
        });
      });`,
    );
    const { page } = await visit(script, { api: createHTTPHandler({ router: routes }) });
    const ended = await page.evaluate('app.ended');
    expect([...ended, starts]).toEqual([
      [{ id: 7n }],
      expect.stringContaining('(at seen)'),
      'UNPROCESSABLE_CONTENT',
      1,
    ]);
  });

  describe('a WebSocket', () => {
    test("the recipe's client calls its server, which refuses a page of another origin", async () => {
      const folder = saveRecipe(project, 'websocket', await freePort());
      const read = (name: string) => readFileSync(join(folder, name), 'utf8');
      const client = read('client.ts')
        .replace(/^import .*delete this line.*$/m, '')
        .replace('console.log', 'return ');
      const [, imports, body] = /^(.*)^(const shop.*)$/ms.exec(client)!;
      const script = await bundle(folder, `${imports} export async function run() { ${body} }`);
      const [own, other] = [await visit(script), await visit(script)];

      const code = read('server.ts').replace('http://localhost:3000', new URL(own.page.url()).origin);
      const server = spawn(process.execPath, [writeInto(folder, 'server.mjs', toJavaScript(code))]);
      onTestFinished(() => void server.kill());
      await once(server.stdout, 'data');
      expect(await other.page.evaluate('app.run().catch((error) => error.code)')).toBe('io');
      expect(await own.page.evaluate('app.run()')).toEqual({ id: 1n, placed: new Date(0) });
    });

    test('waits for a slow server, takes Blobs, and reports a close code', async () => {
      const [server, url] = await webSocketServer();
      const { page, errors } = await visit(await bundle(project, "export * from 'typed-map-codec/rpc'"));
      const accepted = once(server, 'connection').then(([socket]) => {
        socket.pause();
        return socket;
      });
      await page.evaluate((address: string) => {
        const socket = new WebSocket(address);
        const peer = app.connect(socket, { handlers: { next: (id: bigint) => id + 1n } });
        socket.binaryType = 'blob';
        const state = Object.assign(window, { peer, sent: 0 });
        void (async () => {
          for (; state.sent < 64; state.sent++) await peer.notify('take', [new Uint8Array(2 ** 20)]);
        })();
      }, url);
      const socket = await accepted;
      let sent = 0;
      for (let before = -1; before !== sent; sent = await page.evaluate('sent')) {
        before = sent;
        await page.waitForTimeout(300);
      }
      expect(sent).toBeLessThan(32);

      let taken = 0;
      const peer = connect<any>(socket, { handlers: { take: () => taken++ } });
      await vi.waitFor(() => expect(taken).toBe(64), 30_000);
      expect(await peer.call('next', [7n])).toBe(8n);
      socket.close(4401, 'Sign in again');
      expect(await page.evaluate('peer.closed.then((error) => error.cause.code)')).toBe(4401);
      expect(errors).toEqual([]);
    });
  });
});
