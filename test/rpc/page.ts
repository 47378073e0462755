// Runs in a browser: as the page of browser.full.test.ts, and as that page's worker.
import { avroClient } from '../../src/entries/rpc/avro.ts';
import { connect } from '../../src/entries/rpc.ts';
import { SHOP } from './protocols.ts';

const never = () => new Promise(() => {});

async function main() {
  const worker = connect(new Worker('/page.js', { type: 'module' }), { handlers: { one: () => 1n } });
  const next = (await worker.call('next', [new Date(1)])) as Date;
  const error: any = await worker.call('fail').catch((thrown) => thrown);
  // These pass the window of a port, so they go on only as the worker says what it has taken.
  const sizes = await Promise.all([1, 2, 3].map((size) => worker.call('size', [new Uint8Array(size * 2 ** 20)])));

  const { port1, port2 } = new MessageChannel();
  const [near, far] = [connect(port1), connect(port2, { handlers: { never, quit: () => far.close() } })];
  const closed = await Promise.all([near.call('never'), near.call('quit')]).catch(({ code }) => code);
  const missing = await connect(new Worker('/missing.js'))
    .call('any')
    .catch(({ code }) => code);
  const avro = await avroClient(SHOP, '/avro').call('echo', ['größe']);
  return { next: next.getTime(), error: [error instanceof RangeError, error.stack], sizes, closed, missing, avro };
}

if (typeof document === 'undefined') {
  // The page's first call comes meanwhile, and finds no listener.
  await new Promise((resolve) => setTimeout(resolve, 300));
  const page = connect(self, {
    handlers: {
      next: async (at: Date): Promise<Date> => new Date(+at + Number(await page.call('one'))),
      fail: () => Promise.reject(new RangeError('far')),
      size: (bytes: Uint8Array) => bytes.length / 2 ** 20,
    },
  });
} else {
  const result = await main().catch(String);
  document.body.appendChild(document.createElement('pre')).textContent = JSON.stringify(result);
}
