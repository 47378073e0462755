import { connect } from 'amqplib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Decimal, Duration } from '../../../src/entries/index.ts';
import { assertSame } from '../../support/assert.ts';
import { docSample, python, type Servers } from './support.ts';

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
  /** A channel, and the functions of the sample in the docs. */
  async function setUp(...queues: string[]) {
    const connection = await connect(servers.rabbitMq.url);
    onTestFinished(() => connection.close());
    const channel = await connection.createChannel();
    for (const queue of queues)
      await channel.assertQueue(queue, { deadLetterExchange: '', deadLetterRoutingKey: 'dead' });
    const { sendToQueue, readQueue } = await docSample('readQueue');
    async function read(queue: string, count: number) {
      const values: unknown[] = [];
      await readQueue(channel, queue, (value: unknown) => values.push(value));
      await vi.waitUntil(() => values.length >= count, PATIENCE);
      return values;
    }
    const sendAll = (queue: string) =>
      FORMATS.map((format, index) => sendToQueue(channel, queue, orderOf(index), format));
    return { channel, sendAll, read };
  }

  test('one queue carries JSON and MessagePack, and what cannot be read goes to the dead-letter queue', async () => {
    const { channel, sendAll, read } = await setUp('mixed');
    await channel.assertQueue('dead');
    const bad = [
      ['{"id":', 'application/json'],
      ['<order/>', 'text/html'],
      ['{}', undefined],
    ];
    for (const [body, contentType] of bad) channel.sendToQueue('mixed', Buffer.from(body!), { contentType });
    sendAll('mixed');
    assertSame(
      await read('mixed', 4),
      FORMATS.map((_, index) => orderOf(index)),
    );
    const letters: unknown[] = [];
    await channel.consume('dead', (letter) => letters.push([String(letter!.content), letter!.properties.contentType]));
    await vi.waitUntil(() => letters.length >= bad.length, PATIENCE);
    expect(letters).toEqual(bad);
  });

  test('Python reads both formats from one queue, and its replies keep their types', async () => {
    const { sendAll, read } = await setUp('to-python', 'from-python');
    sendAll('to-python');
    const rest = `'placed|time.Time': '2031-04-05T09:00:00.123Z', 'total|decimal.Decimal': '19.99', 'hold|time.Duration': '1m30s', 'labels|js.Set': ['größe']`;
    expect(await python('rabbitmq.py', servers.rabbitMq.url, 'to-python', 'from-python', '4')).toEqual(
      FORMATS.map((format, index) => [`application/${format}`, `{'id|int': '${orderOf(index).id}', ${rest}}`]),
    );
    assertSame(
      await read('from-python', 4),
      FORMATS.map((_, index) => ({ ...orderOf(index + 1), by: 'Python' })),
    );
  });
}
