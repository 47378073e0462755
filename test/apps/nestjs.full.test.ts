// The service of docs/recipes/nestjs.md, with other handlers, when things go wrong.
import { Logger } from '@nestjs/common';
import { ClientProxyFactory, RpcException, Transport } from '@nestjs/microservices';
import { lastValueFrom, of, timeout, toArray } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Duration } from '../../src/entries/index.ts';
import { freePort, PORT } from '../docs/run.ts';
import { codeOf, importSample } from '../docs/sample.ts';
import { assertSame } from '../support/assert.ts';

const BAD = { seen: new WeakSet() };

async function start(handle: (data: any) => unknown) {
  const logged = vi.spyOn(Logger.prototype, 'error').mockImplementation(() => {});
  vi.spyOn(Logger, 'error').mockImplementation((error) => Logger.prototype.error(error));
  onTestFinished(() => void vi.restoreAllMocks());
  const [serving] = codeOf('docs/recipes/nestjs.md', 'NestFactory').split('try {\n  console.log');
  const code = serving!
    .replace(PORT, await freePort())
    .replace(/return \{ id: BigInt.*/, 'return hooks.handle(items);');
  const { service, client, options, hooks } = await importSample(
    `const hooks = {};${code}export { service, client, options, hooks };`,
  );
  hooks.handle = handle;
  onTestFinished(async () => {
    await client.close();
    await service.close();
  });
  const send = (data: unknown) => lastValueFrom(client.send('order', data).pipe(timeout(5000), toArray()));
  return { send, client, options, logged };
}

test('payloads, streams of replies, errors and events keep their types', async () => {
  const handle = vi.fn((data) => {
    if (data instanceof Set) throw new RpcException({ left: 3n });
    return of(data, new Date(0));
  });
  const { send, client } = await start(handle);
  assertSame(await send(Duration.seconds(90)), [Duration.seconds(90), new Date(0)]);
  await expect(send(new Set())).rejects.toMatchObject({ left: 3n });
  await lastValueFrom(client.emit('order', 7n));
  await vi.waitFor(() => expect(handle).toHaveBeenLastCalledWith(7n));
});

test('a request or a reply that cannot be written fails its own call', async () => {
  const { send, logged } = await start((data) => (data === 'one' ? BAD : data === 'many' ? of(1, BAD, 2) : data));
  await expect(send(BAD)).rejects.toMatchObject({ path: ['data', 'seen'] });
  for (const data of ['one', 'many']) {
    await expect(send(data)).rejects.toMatchObject({ message: 'The reply could not be written' });
  }
  expect(logged.mock.calls.join()).toContain('(at response.seen)');
  expect(await send(7n)).toEqual([7n]);
});

test('a request that cannot be read is logged and times out, and the service goes on', async () => {
  const { send, options, logged } = await start((data) => data);
  const plain = ClientProxyFactory.create({
    transport: Transport.TCP,
    options: { host: options.host, port: options.port },
  });
  onTestFinished(() => plain.close());
  await expect(lastValueFrom(plain.send('order', { 'id|int': 'x' }).pipe(timeout(500)))).rejects.toThrow('Timeout');
  await vi.waitFor(() => expect(logged.mock.calls.join()).toContain('(at data.id)'));
  expect(await send(7n)).toEqual([7n]);
});
