import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { connect, createTopic, readTopic, until } from '../../../examples/kafka/client.mjs';
import { startRelay } from '../../../examples/kafka/relay.mjs';
import { decodeMessage, encodeMessage } from '../../../src/entries/http.ts';
import { Decimal, Duration } from '../../../src/entries/index.ts';
import { confluentRegistry, createSerde } from '../../../src/entries/registry.ts';
import { codeOf, importSample } from '../../docs/sample.ts';
import { ADDRESS, COUNTRY, TO_COUNTRY } from '../../registry/schemas.ts';
import { assertSame } from '../../support/assert.ts';
import { captureLog, python, run, type Servers } from './support.ts';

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

  async function registryThatIsDown(url: string) {
    const relay = await startRelay(url);
    onTestFinished(relay.close);
    relay.setDown(true);
    return relay;
  }

  test('the sample in the docs waits for the registry, stops meanwhile, and sets bad messages aside', async () => {
    const log = captureLog();
    const { kafka, producer, url, read } = await setUp('orders');
    const { orderWriter, readOrders } = await importSample(codeOf('docs/services/brokers.md', 'function readOrders('));
    const order = { id: 2n ** 60n, placed: new Date(5), hold: Duration.seconds(1) };
    const write = orderWriter(producer, url);
    await write('7', order);
    await producer.send({ topic: 'orders', messages: [{ key: 'bad', value: 'not Avro' }] });
    await write('refused', order);
    await write('7', null);

    const relay = await registryThatIsDown(url);
    const orders: unknown[] = [];
    async function start(): Promise<() => Promise<void>> {
      const stop = await readOrders(kafka, relay.url, async (value: unknown, key: Buffer) =>
        String(key) === 'refused' ? Promise.reject(new TypeError('No stock')) : orders.push(value),
      );
      onTestFinished(stop);
      return stop;
    }
    const first = await start();
    await until(
      'a second attempt',
      () => log.filter((line) => /^Offset 0 waits for the registry: GET/.test(line)).length >= 2,
    );
    await first();

    const refusals = relay.refusals();
    const second = await start();
    await until('another attempt', () => relay.refusals() > refusals).finally(() => relay.setDown(false));
    expect(orders).toEqual([]);
    await until('the orders', () => orders.length >= 2);
    await second();
    assertSame(orders, [order, null]);
    const letters = await read('orders-dead', 2);
    expect(letters.map(({ key, value, headers }) => [key, value, headers['error-message']].map(String))).toEqual([
      ['bad', 'not Avro', expect.stringContaining('magic byte')],
      ['refused', expect.any(String), 'TypeError: No stock'],
    ]);
    expect(log.filter((line) => line.includes('goes to orders-dead'))).toHaveLength(2);

    // What was handled before a stop is not delivered again.
    await write('8', null);
    await start();
    await until('the last order', () => orders.length >= 3);
    assertSame(orders, [order, null, null]);
  });

  test("the example's worker says why it waits for the registry, and stops on SIGTERM meanwhile", async () => {
    const { producer, url } = await setUp('waiting');
    await producer.send({ topic: 'waiting', messages: [{ value: Buffer.from([0, 0, 0, 0, 1, 0]) }] });
    const args = [servers.kafka.broker, (await registryThatIsDown(url)).url, 'waiting', 'waiting-dead'];
    const child = fork('examples/kafka/worker.mjs', args, { silent: true, execArgv: [] });
    onTestFinished(() => void child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    let logged = '';
    child.stderr!.on('data', (chunk) => {
      logged += chunk;
    });
    await until('the reason', () => logged.includes('A worker waits for the registry: GET /schemas/ids/1'));
    child.kill('SIGTERM');
    expect(await exit).toEqual([0, null]);
  });

  test('the sample in the docs carries a message without a schema, and a tombstone', async () => {
    const { producer, read } = await setUp('by-header');
    const { toKafka, fromKafka } = await importSample(codeOf('docs/services/brokers.md', 'function toKafka('));
    const twice = { value: 'a: 1', headers: { 'content-type': ['application/json', 'application/yaml'] } };
    await producer.send({ topic: 'by-header', messages: [toKafka('7', { id: 7n }), { key: '7', value: null }, twice] });
    expect((await read('by-header', 3)).map(fromKafka)).toEqual([{ id: 7n }, null, { a: 1 }]);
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
