import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { executablePath, launch } from '../../examples/playground/chromium.mjs';
import { avroServer } from '../../src/entries/rpc/avro.ts';
import { listen } from '../http/support.ts';
import { available } from '../support/outside.ts';
import { SHOP } from './protocols.ts';

const PAGE =
  '<!doctype html><meta charset="utf-8"><title>RPC</title><body><script type="module" src="/page.js"></script>';
test.skipIf(!available('Chromium', !!executablePath))('a page calls a worker, a port and an Avro server', async () => {
  const bundle = await build({ entryPoints: ['test/rpc/page.ts'], bundle: true, format: 'esm', write: false });
  const avro = avroServer(SHOP, { echo: (text: string) => text });
  const server = await listen((req, res) => {
    res.setHeader('content-security-policy', "default-src 'none'; script-src 'self'; connect-src 'self'");
    if (req.url === '/avro') void avro.send(req, res);
    else if (req.url === '/page.js')
      res.setHeader('content-type', 'text/javascript').end(bundle.outputFiles[0]!.contents);
    else if (req.url === '/') res.setHeader('content-type', 'text/html').end(PAGE);
    else res.writeHead(404).end();
  });
  onTestFinished(() => server.close());
  const browser = await launch();
  onTestFinished(() => browser.close());

  const page = await browser.newPage();
  await page.goto(server.url);
  expect(JSON.parse((await page.textContent('pre'))!)).toEqual({
    next: 2,
    error: [true, 'RangeError: far'],
    sizes: [1, 2, 3],
    closed: 'io',
    missing: 'io',
    avro: 'größe',
  });
});
