import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { setCookie } from 'hono/cookie';
import { cors } from 'hono/cors';
import ts from 'typescript';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type HttpOptions, respond, send } from '../../src/entries/http.ts';
import { listen } from './support.ts';

const OF_THE_VALUE = {
  'cache-control': 'public, max-age=3600',
  'cdn-cache-control': 'max-age=3600',
  expires: 'Fri, 01 Jan 2100 00:00:00 GMT',
  etag: '"1"',
  'last-modified': 'Thu, 01 Jan 1970 00:00:00 GMT',
  'content-disposition': 'attachment',
  'content-language': 'nb',
};
const OTHERS = { 'access-control-allow-origin': '*', 'content-security-policy': 'sandbox', 'set-cookie': 'a=1' };
const ALL = { ...OF_THE_VALUE, ...OTHERS };

async function fetchFrom(server: Parameters<typeof listen>[0], init: RequestInit): Promise<Response> {
  const { url, close } = await listen(server);
  onTestFinished(close);
  return fetch(url, init);
}

describe.each<[string, (init: RequestInit, options?: HttpOptions) => Promise<Response>]>([
  ['Node', (init, options) => fetchFrom((req, res) => send(req, res.setHeaders(new Headers(ALL)), 1, options), init)],
  [
    'Express',
    (init, options) =>
      fetchFrom(
        express().use((req: any, res: any) => send(req, res.set(ALL), 1, options)),
        init,
      ),
  ],
  [
    'Fastify',
    async (init, options) => {
      const app = Fastify().get('/', (request, reply) => send(request, reply.headers(ALL), 1, options));
      await app.ready();
      return fetchFrom(app.server, init);
    },
  ],
  [
    'Hono',
    async (init, options) =>
      new Hono()
        .get('/', (c) => {
          for (const [name, value] of Object.entries(ALL)) c.header(name, value);
          return respond(c, 1, options);
        })
        .request('/', init),
  ],
])('%s', (_, ask) => {
  const kept = ({ headers }: Response) => Object.fromEntries([...headers].filter(([name]) => name in ALL));

  test('a 406 drops the headers that were set for the value, and keeps the others', async () => {
    const response = await ask({ headers: { accept: 'text/html' } });
    expect([response.status, kept(response)]).toEqual([406, OTHERS]);
    expect(await response.text()).toMatch(/^Not acceptable/);
  });

  test.each([200, 406])('a value that is sent with status %i keeps them all', async (status) => {
    const response = await ask({}, { status });
    expect([response.status, kept(response)]).toEqual([status, ALL]);
  });
});

test.each([false, true])(
  "Hono's context keeps its status, cookies and Vary (after middleware: %s)",
  async (isAfter) => {
    const app = new Hono();
    if (isAfter) app.use(cors());
    app.get('/', (c) => {
      setCookie(c, 'a', '1');
      c.status(201);
      c.header('vary', 'Cookie');
      return respond(c, 1n, { headers: { 'set-cookie': 'b=2' } });
    });
    const { status, headers } = await app.request('/', { headers: { accept: 'application/yaml' } });
    expect([status, headers.getSetCookie(), headers.get('vary'), headers.get('content-type')]).toEqual([
      201,
      ['a=1; Path=/', 'b=2'],
      'Cookie, Accept',
      'application/yaml',
    ]);
  },
);

test('send over HTTP/2 passes strict TypeScript', () => {
  const http2 = `import { createServer } from 'node:http2'; import { readBody, send } from 'typed-map-codec/http';
    createServer(async (req, res) => send(req, res, await readBody(req)));`;
  const files = new Map([[resolve('test/http/sample.ts'), http2]]);
  const options = {
    ...ts.convertCompilerOptionsFromJson(JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions, '.')
      .options,
    paths: {
      'typed-map-codec': [resolve('src/entries/index.ts')],
      'typed-map-codec/http': [resolve('src/entries/http.ts')],
    },
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
  const program = ts.createProgram([...files.keys()], options, host);
  const problems = [...files.keys()].flatMap((name) => program.getSemanticDiagnostics(program.getSourceFile(name)!));
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
}, 120_000);
