import { expect, onTestFinished, test } from 'vitest';
import { connect, createTopic, readTopic, until } from '../../../examples/kafka/client.mjs';
import { startRelay } from '../../../examples/kafka/relay.mjs';
import { decodeMessage, encodeMessage } from '../../../src/entries/http.ts';
import { Decimal, Duration } from '../../../src/entries/index.ts';
import { confluentRegistry, createSerde } from '../../../src/entries/registry.ts';
import { ADDRESS, COUNTRY, TO_COUNTRY } from '../../registry/schemas.ts';
import { assertSame } from '../../support/assert.ts';
import { docSample, python, run, type Servers } from './support.ts';

export function kafkaTests(servers: Servers): void {
  /** Each topic has one partition, which keeps its messages in order. */
  async function setUp(...topics: string[]) {
    const { broker } = servers.kafka;
    const { url } = servers.apicurio;
    const kafka = connect(broker);
    for (const topic of topics) await createTopic(kafka, topic, 1);
    const producer = kafka.producer();
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    const read = (topic: string, count: number): Promise<any[]> =>
      readTopic(kafka, topic, (messages: unknown[]) => messages.length >= count);
    const peer = (...args: string[]) => python('kafka.py', broker, url, ...args);
    return { kafka, producer, url, registry: confluentRegistry({ url, timeout: 120_000 }), read, peer };
  }

  test('the example brings every order through a killed worker, a new schema, an outage and bad messages', async () => {
    const where = ['--broker', servers.kafka.broker, '--registry', servers.apicurio.url];
    const args = ['examples/kafka/run.mjs', ...where, '--records', '1000', '--rounds', '1'];
    const { stdout } = await run(process.execPath, args, { timeout: 280_000 });
    const lines = [
      '500 orders arrived, such as {"id|int":"1152921504606846977","placed|time.Time":"2031-04-05T00:00:01.001Z","total|decimal.Decimal":"1.99","hold|time.Duration":"1m31s","item":"ink","labels|js.Set":["gift","express"]}',
      'It ended by SIGKILL. Worker 2 took over',
      'The subject has versions 1 and 2',
      'is refused: incompatible-schema',
      'Those of version 2 wait: GET /schemas/ids/',
      '"coupon":{"code":"SPRING","until|time.Time":"2033-05-18T03:33:20Z"}}',
      'plain JSON: syntax',
      'cut short: truncated',
      'unknown schema: not-found',
      'All 2500 orders arrived with their types, over 6 partitions',
    ];
    for (const line of lines) expect(stdout).toContain(line);
    expect(stdout).toMatch(/^Avro, with types( +[1-9]\d*){3}\nPlain JSON( +[1-9]\d*){3}$/m);
  });

  test("Python's confluent-kafka reads our messages", async () => {
    const { producer, registry, peer } = await setUp('to-python');
    const order = {
      id: 2n ** 60n + 1n,
      placed: new Date('2031-04-05T09:00:00.123Z'),
      total: new Decimal('-19.99'),
      hold: Duration.seconds(90),
      labels: new Set(['größe']),
      receipt: Uint8Array.of(0, 255),
    };
    const later = { ...order, coupon: 'SPRING' };
    const write = async (options: object, value: unknown, key = false) => {
      const serde = createSerde({ registry, autoRegister: true, ...options });
      const bytes = await serde.encode(serde.subject('to-python', { key }), value);
      return bytes && Buffer.from(bytes);
    };
    await registry.register('country', COUNTRY);
    const key = await write({ schema: 'string' }, 'seven', true);
    const values = [
      await write({ samples: [order], name: 'Order' }, order),
      await write({ samples: [order, later], name: 'Order' }, later),
      await write({ schema: ADDRESS, schemaReferences: [TO_COUNTRY] }, { country: 'PE' }),
      await write({ schema: 'bytes' }, order.receipt),
      await write({ samples: [order] }, null),
    ];
    await producer.send({ topic: 'to-python', messages: values.map((value) => ({ key, value })) });
    const fields = [
      "'id': 1152921504606846977",
      "'placed': datetime.datetime(2031, 4, 5, 9, 0, 0, 123000, tzinfo=datetime.timezone.utc)",
      "'total': Decimal('-19.990000000')",
      "'hold': 90000000000",
      "'labels': ['größe']",
      "'receipt': b'\\x00\\xff'",
    ].join(', ');
    const expected = [`{${fields}}`, `{${fields}, 'coupon': 'SPRING'}`, "{'country': 'PE'}", "b'\\x00\\xff'", 'None'];
    expect(await peer('read', 'to-python', '5')).toEqual(expected.map((value) => ["'seven'", value]));
  });

  test("we read the messages of Python's confluent-kafka", async () => {
    const { registry, read, peer } = await setUp('from-python');
    expect(await peer('write', 'from-python')).toEqual({ unsent: 0 });
    const { decode } = createSerde({ registry });
    const records = [];
    for (const { key, value, headers } of await read('from-python', 3)) {
      records.push([await decode(key, { headers, key: true }), await decode(value, { headers })]);
    }
    const payment = {
      id: 2n ** 60n + 1n,
      at: new Date('2031-04-05T09:00:00.123Z'),
      amount: new Decimal('-19.99'),
      currency: 'NOK',
      receipt: Uint8Array.of(0, 255),
      counts: { pen: 3 },
    };
    assertSame(
      records,
      [payment, { ...payment, note: 'late' }, null].map((value) => ['größe', value]),
    );
  });

  test('the sample in the docs waits for the registry, and sets a bad message aside', async () => {
    const { kafka, producer, url, read } = await setUp('orders', 'orders-dead');
    const { orderWriter, readOrders } = await docSample('readOrders');
    const order = { id: 2n ** 60n, placed: new Date(5), hold: Duration.seconds(1) };
    const write = orderWriter(producer, url);
    await write('7', order);
    await producer.send({ topic: 'orders', messages: [{ key: 'bad', value: 'not Avro' }] });
    await write('7', null);

    const relay = await startRelay(url);
    onTestFinished(relay.close);
    relay.setDown(true);
    const consumer = kafka.consumer({ groupId: 'docs', maxWaitTimeInMs: 100 });
    await consumer.connect();
    onTestFinished(() => consumer.disconnect());
    const orders: unknown[] = [];
    await readOrders(consumer, producer, relay.url, async (value: unknown) => orders.push(value));
    await until('a second attempt', () => relay.refusals() >= 2).finally(() => relay.setDown(false));
    expect(orders).toEqual([]);
    await until('the orders', () => orders.length >= 2);
    assertSame(orders, [order, null]);
    const letters = await read('orders-dead', 1);
    expect(letters.map(({ key, value, headers }) => [key, value, headers['error-message']].map(String))).toEqual([
      ['bad', 'not Avro', expect.stringContaining('magic byte')],
    ]);
  });

  test('a message without a schema is read by its header', async () => {
    const { producer, read } = await setUp('schemaless');
    const value = { id: 7n, seen: new Map([[1, new Date(0)]]) };
    const messages = (['json', 'yaml', 'msgpack', 'cbor', 'avro'] as const).map((format) => {
      const { body, contentType } = encodeMessage(value, { format });
      return { value: Buffer.from(body), headers: { 'content-type': contentType } };
    });
    await producer.send({ topic: 'schemaless', messages });
    const values = (await read('schemaless', 5)).map((got) => decodeMessage(got.value, got.headers['content-type']));
    assertSame(values, Array(5).fill(value));
  });
}
