import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  'trusted-types worker',
].join('; ');
const HEADERS = { 'content-security-policy': POLICY, 'x-content-type-options': 'nosniff', 'cache-control': 'no-cache' };
const REFUSALS = { EADDRINUSE: 'is busy', EACCES: 'is not allowed' };

const own = (path) => fileURLToPath(new URL(path, import.meta.url));

async function bundle(path) {
  // Without the tsconfig's paths, `typed-map-codec` is the built package, as it is for any user.
  const options = { bundle: true, format: 'esm', target: 'es2022', minify: true, tsconfigRaw: {}, write: false };
  return (await build({ ...options, entryPoints: [own(path)] })).outputFiles[0].contents;
}

/** The whole site is held in memory, so no request can name a file on the disk. */
async function buildSite() {
  return new Map([
    ['/', ['text/html', await readFile(own('page/index.html'))]],
    ['/icon.svg', ['image/svg+xml', await readFile(own('page/icon.svg'))]],
    ['/style.css', ['text/css', await bundle('page/style.css')]],
    ['/page.js', ['text/javascript', await bundle('page/main.ts')]],
    ['/worker.js', ['text/javascript', await bundle('worker/main.ts')]],
  ]);
}

/** Serves the playground on loopback. If the port cannot be had, it takes a free one, and `refusal` says why. */
export async function serve(port = 0) {
  const site = await buildSite();
  const server = createServer((request, response) => {
    const answer = (status, type, body, more) =>
      response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8`, ...more }).end(body);
    const file = site.get(request.url.split('?')[0]);
    if (!file) answer(404, 'text/plain', 'Not found\n');
    else if (request.method === 'GET' || request.method === 'HEAD') answer(200, ...file);
    else answer(405, 'text/plain', 'Method not allowed\n', { allow: 'GET, HEAD' });
  });
  const listen = (at) => once(server.listen(at, '127.0.0.1'), 'listening');
  let refusal;
  try {
    await listen(port);
  } catch (error) {
    refusal = REFUSALS[error.code];
    if (!refusal) throw error;
    await listen(0);
  }
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, refusal, close };
}
