import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { dirname, join, relative } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../examples/playground/server.mjs';

const ROOT = 'examples/playground';
const server = await serve();
const { port } = new URL(server.url);
afterAll(() => server.close());

async function start(...args: string[]) {
  const child = spawn(process.execPath, [`${ROOT}/serve.mjs`, ...args]);
  onTestFinished(() => void child.kill());
  let output = '';
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    output += chunk;
    if (output.includes('Ctrl+C')) break;
  }
  return { output, url: /http:\S+/.exec(output)![0] };
}

// Unlike fetch, this sends a path as it is spelt.
const statusOf = (path: string, method = 'GET') =>
  new Promise((resolve, reject) => {
    request({ host: '127.0.0.1', port, path, method }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end();
  });

test('the command serves on loopback at the chosen port, and prints the address', async () => {
  expect(JSON.parse(readFileSync('package.json', 'utf8')).scripts.playground).toContain(`node ${ROOT}/serve.mjs`);
  const freed = await serve();
  await freed.close();
  const { url } = await start('--port', new URL(freed.url).port);
  expect(url).toBe(freed.url);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await (await fetch(url)).text()).toContain('<title>typed-map-codec playground</title>');
});

test('a busy port gives way to a free one, with a notice', async () => {
  const { output, url } = await start('--port', port);
  expect(output).toContain(`Port ${port} is busy`);
  expect(url).not.toBe(server.url);
  expect((await fetch(url)).status).toBe(200);
});

test.each(['--port=70000', '--port=http', '--host=x'])('%s is refused with the usage', (arg) => {
  const { status, stderr } = spawnSync(process.execPath, [`${ROOT}/serve.mjs`, arg], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringContaining('Usage: npm run playground')]);
});

test('only the page’s own files are served', async () => {
  for (const path of ['/', '/?a=1', '/page.js', '/worker.js', '/style.css', '/icon.svg']) {
    expect(await statusOf(path), path).toBe(200);
  }
  for (const path of ['/serve.mjs', '/page/main.ts', '/../../package.json', '/%2e%2e/tour.mjs', '/%', '//']) {
    expect(await statusOf(path), path).toBe(404);
  }
  expect(await statusOf('/', 'POST')).toBe(405);
});

test.each(['', 'worker.js'])('the policy of /%s allows no connection and no generated code', async (path) => {
  const policy = (await fetch(server.url + path)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(policy).not.toMatch(/unsafe|connect-src|\*|http/);
});

test('the page imports only its own files and the package’s entry points', () => {
  const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports);
  const files = readdirSync(ROOT, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const imports = files.flatMap((file) =>
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from|import) '(.+)';$/gm)].map(([, path]) =>
      path!.startsWith('.') ? `own:${relative(ROOT, join(ROOT, dirname(file), path!))}` : path!,
    ),
  );
  const outside = imports.filter((path) => !/^own:\w/.test(path));
  expect(outside).toContain('typed-map-codec/avro');
  expect(outside.filter((path) => !entries.includes(path.replace(/^typed-map-codec/, '.')))).toEqual([]);
});

test('the screenshot is small', () => {
  expect(statSync('docs/playground.png').size).toBeLessThan(150_000);
});
