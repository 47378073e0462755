import { connect } from 'amqplib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startRelay } from '../../../examples/kafka/relay.mjs';
import { encodeMessage } from '../../../src/entries/http.ts';
import { Decimal, Duration } from '../../../src/entries/index.ts';
import { codeOf, importSample } from '../../docs/sample.ts';
import { latch, thrownBy } from '../../rpc/support.ts';
import { assertSame } from '../../support/assert.ts';
import { captureLog, python, type Servers } from './support.ts';

const FORMATS = ['json', 'msgpack', 'msgpack', 'json'];
const PATIENCE = { timeout: 120_000 };

const orderOf = (index: number) => ({
  id: 2n ** 60n + BigInt(index),
  placed: new Date('2031-04-05T09:00:00.123Z'),
  total: new Decimal('19.99'),
  hold: Duration.seconds(90),
  labels: new Set(['größe']),
});

export function rabbitMqTests(servers: Servers): void {
  /** The functions of the sample in the docs, for one queue. Only the sample declares queues. */
  async function setUp(queue: string, url = servers.rabbitMq.url) {
    const connection = await connect(url);
    connection.on('error', () => {});
    onTestFinished(() => connection.close().catch(() => {}));
    const channel = await connection.createChannel();
    const { queueWriter, readQueue } = await importSample(codeOf('docs/services/brokers.md', 'function readQueue('));
    const send = await queueWriter(connection, queue);
    /** Handles messages up to the last of `count`, and stops while it handles that one. */
    async function read(count: number, handle = async (_: any): Promise<unknown> => undefined) {
      const values: unknown[] = [];
      const controller = new AbortController();
      async function take(value: unknown) {
        if (values.push(value) === count) controller.abort();
        await handle(value);
      }
      await readQueue(connection, queue, take, controller.signal);
      return values;
    }
    async function letters(count: number) {
      const found: unknown[] = [];
      await channel.consume(`${queue}-dead`, (letter) =>
        found.push([String(letter!.content), letter!.properties.contentType]),
      );
      await vi.waitUntil(() => found.length >= count, PATIENCE);
      return found;
    }
    const sendAll = () => Promise.all(FORMATS.map((format, index) => send(orderOf(index), format)));
    const isRead = async () => (await channel.checkQueue(queue)).consumerCount > 0;
    const readUntil = (signal: AbortSignal): Promise<void> => readQueue(connection, queue, () => {}, signal);
    return { channel, send, sendAll, read, readUntil, letters, isRead };
  }

  test('one queue carries JSON and MessagePack, and what cannot be read goes to the dead-letter queue', async () => {
    const log = captureLog();
    const { channel, sendAll, read, letters } = await setUp('mixed');
    const bad = [
      ['{"id":', 'application/json'],
      ['<order/>', 'text/html'],
      ['{}', undefined],
      [Buffer.from(encodeMessage(new Uint8Array(800_000)).body).toString(), 'application/json'],
    ];
    for (const [body, contentType] of bad) channel.sendToQueue('mixed', Buffer.from(body!), { contentType });
    await vi.waitUntil(async () => (await channel.checkQueue('mixed')).messageCount === bad.length, PATIENCE);
    await sendAll();
    assertSame(
      await read(4),
      FORMATS.map((_, index) => orderOf(index)),
    );
    expect(await letters(bad.length)).toEqual(bad);
    expect(log).toEqual(bad.map(() => expect.stringMatching(/^A message goes to mixed-dead: CodecError/)));
  });

  test('the producer hears of a message that is too large, and of a queue that is gone', async () => {
    const { channel, send } = await setUp('refusing');
    await expect(send(new Uint8Array(800_000), 'json')).rejects.toMatchObject({ code: 'limit' });
    await send(new Uint8Array(800_000), 'msgpack');
    expect(await channel.deleteQueue('refusing')).toEqual({ messageCount: 1 });
    await expect(send(1, 'json')).rejects.toThrow('The queue refusing is gone');
  });

  test('a message whose async handler throws is reported and kept', async () => {
    const log = captureLog();
    const { send, read, letters } = await setUp('throwing');
    for (const value of [1, 2, 3]) await send(value, 'json');
    expect(await read(3, async (value) => value === 2 && Promise.reject(new Error('No stock')))).toEqual([1, 2, 3]);
    expect([await letters(1), log]).toEqual([
      [['2', 'application/json']],
      ['A message goes to throwing-dead: Error: No stock'],
    ]);
  });

  test('a stop finishes the message in hand, and leaves the others in the queue', async () => {
    const { send, read, readUntil, isRead } = await setUp('stopping');
    for (const value of [1, 2, 3, 4]) await send(value, 'json');
    expect([await read(2), await read(2)]).toEqual([
      [1, 2],
      [3, 4],
    ]);
    const controller = new AbortController();
    const idle = readUntil(controller.signal);
    await vi.waitUntil(isRead, PATIENCE);
    controller.abort();
    await idle;
    expect(await isRead()).toBe(false);
  });

  test('the consumer hears of a queue that is gone', async () => {
    const { channel, read, isRead } = await setUp('deleted');
    const failure = thrownBy(read(1));
    await vi.waitUntil(isRead, PATIENCE);
    await channel.deleteQueue('deleted');
    expect((await failure).message).toBe('RabbitMQ no longer delivers from deleted');
  });

  test('a lost connection fails both sides, and the message in hand is delivered again', async () => {
    const relay = await startRelay(servers.rabbitMq.url);
    onTestFinished(relay.close);
    const { channel, send, read } = await setUp('cut', relay.url);
    await send(1, 'json');
    const closed = latch();
    channel.on('close', closed.release);
    await expect(read(2, () => relay.setDown(true) ?? closed.released)).rejects.toThrow(/closed/i);
    await expect(send(2, 'json')).rejects.toThrow(/closed/i);
    expect(await (await setUp('cut')).read(1)).toEqual([1]);
  });

  test('Python reads both formats from one queue, and its replies keep their types', async () => {
    const { sendAll } = await setUp('to-python');
    const { read } = await setUp('from-python');
    await sendAll();
    const rest = `'placed|time.Time': '2031-04-05T09:00:00.123Z', 'total|decimal.Decimal': '19.99', 'hold|time.Duration': '1m30s', 'labels|js.Set': ['größe']`;
    expect(await python('rabbitmq.py', servers.rabbitMq.url, 'to-python', 'from-python', '4')).toEqual(
      FORMATS.map((format, index) => [`application/${format}`, `{'id|int': '${orderOf(index).id}', ${rest}}`]),
    );
    assertSame(
      await read(4),
      FORMATS.map((_, index) => ({ ...orderOf(index + 1), by: 'Python' })),
    );
  });
}
