import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { executablePath, launch } from '../../examples/playground/chromium.mjs';
import { readBody, send } from '../../src/entries/http.ts';
import { Decimal, Duration } from '../../src/entries/index.ts';
import { assertSame } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { available } from '../support/outside.ts';
import { listen, streamOf, typeOf } from './support.ts';

const POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'; require-trusted-types-for 'script'";
const PAGE =
  '<!doctype html><meta charset="utf-8"><title>Formats</title><script type="module" src="/page.js"></script>';
test.skipIf(!available('Chromium', !!executablePath))(
  'a page under a strict policy exchanges every format',
  async () => {
    const bundle = await build({
      entryPoints: ['test/http/page.ts'],
      bundle: true,
      format: 'esm',
      platform: 'browser',
      write: false,
    });
    const received: unknown[] = [];
    const server = await listen(async (req, res) => {
      res.setHeader('content-security-policy', POLICY);
      if (req.url === '/orders') {
        const order = await readBody<object>(req);
        received.push([req.headers['content-type'], order]);
        await send(req, res, { ...order, wait: Duration.seconds(90) });
      } else if (req.url === '/ticks') await send(req, res, streamOf([{ n: 1n }, { n: 2n }]));
      else if (req.url === '/page.js')
        res.setHeader('content-type', 'text/javascript').end(bundle.outputFiles[0]!.contents);
      else res.setHeader('content-type', 'text/html').end(PAGE);
    });
    onTestFinished(() => server.close());
    const browser = await launch();
    onTestFinished(() => browser.close());

    const page = await browser.newPage();
    await page.goto(server.url);
    expect(JSON.parse((await page.textContent('pre'))!)).toEqual({
      formats: Object.fromEntries(
        FORMAT_NAMES.map((format) => [
          format,
          `${typeOf(format)} 1152921504606846975 0 59.97 true 1m30s bigint bigint`,
        ]),
      ),
      message: '1152921504606846976',
      violations: [],
      policyHolds: true,
    });
    const order = { id: 2n ** 60n, at: new Date(0), price: new Decimal('19.99'), tags: new Set(['é']) };
    assertSame(
      received,
      FORMAT_NAMES.map((format) => [typeOf(format), order]),
    );
  },
);
