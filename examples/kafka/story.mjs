// A producer and two workers meet what production brings. Each step checks its outcome, and throws if it is wrong.
import assert from 'node:assert/strict';
import { createCodec } from 'typed-map-codec';
import { confluentRegistry, createSerde } from 'typed-map-codec/registry';
import { connect, createTopic, PARTITIONS, readTopic } from './client.mjs';
import { startGroup } from './group.mjs';
import { firstOrder, schemaOf, secondOrder } from './orders.mjs';
import { startRelay } from './relay.mjs';

const STEP = 500;
const json = createCodec();
const heading = (text) => console.log(`\n── ${text}`);

export async function tellStory({ broker, url, topic }) {
  const [subject, deadTopic] = [`${topic}-value`, `${topic}-dead`];
  console.log(`Creating the topics ${topic} and ${deadTopic}`);
  const kafka = connect(broker);
  await createTopic(kafka, topic);
  await createTopic(kafka, deadTopic, 1);
  const registry = confluentRegistry({ url });
  const serdeOf = (make) => createSerde({ registry, autoRegister: true, ...schemaOf(make) });
  const [first, second] = [firstOrder, secondOrder].map(serdeOf);
  const producer = kafka.producer();
  await producer.connect();
  const relay = await startRelay(url);
  const group = startGroup([broker, relay.url, topic, deadTopic]);
  const { workers, stored } = group;
  /** Each order as tagged JSON, in which a value that changed its type would read differently. */
  const sent = new Map();

  async function send(serde, make) {
    const messages = [];
    while (messages.length < STEP) {
      const [key, order] = [String(sent.size), make(sent.size)];
      sent.set(key, json.encode(order));
      messages.push({ key, value: Buffer.from(await serde.encode(subject, order)) });
    }
    await producer.send({ topic, messages });
  }
  const arrival = () => group.until('the orders', () => [...sent.keys()].every((key) => stored.has(key)));

  try {
    heading(`Two workers share ${PARTITIONS} partitions`);
    await group.until('the workers', () => workers.every(({ partitions }) => partitions.length === PARTITIONS / 2));
    for (const { number, partitions } of workers)
      console.log(`Worker ${number} has partitions ${partitions.join(', ')}`);
    await send(first, firstOrder);
    await arrival();
    console.log(`${stored.size} orders arrived, such as ${stored.get('1').text}`);

    heading('Worker 1 is killed while it holds an order');
    workers[0].killAfter = 20;
    await send(first, firstOrder);
    await arrival();
    assert.equal(stored.get(workers[0].held)?.worker, 2);
    const [, signal] = await workers[0].ended;
    console.log(`It ended by ${signal}. Worker 2 took over, and stored order ${workers[0].held}`);
    console.log(`${group.repeats} orders were delivered twice, and stored once`);

    heading('The schema gains a field, and the workers lose the registry');
    await requireBackward(url, subject);
    const ids = [await first.schemaId(subject), await second.schemaId(subject)];
    console.log(`The subject has versions ${(await registry.listVersions(subject)).join(' and ')}`);
    const refusal = await serdeOf((number) => ({ ...firstOrder(number), item: 7 }))
      .schemaId(subject)
      .catch((error) => error);
    assert.equal(refusal.code, 'incompatible-schema');
    console.log(`A third, in which item is a number, is refused: ${refusal.code}`);
    relay.setDown(true);
    await send(first, firstOrder);
    await arrival();
    console.log(`${STEP} orders of version 1 arrived all the same, since its schema is cached`);
    const [before, waits] = [stored.size, group.waits.length];
    await send(second, secondOrder);
    await group.until('the worker to wait', () => group.waits.length >= waits + 3);
    assert.equal(stored.size, before);
    console.log(`Those of version 2 wait: ${group.waits.at(-1)}`);
    relay.setDown(false);
    await arrival();
    assert.deepEqual([stored.get('0').schemaId, stored.get(String(before)).schemaId], ids);
    console.log(`The registry is back, and they arrived, such as ${stored.get(String(before)).text}`);

    heading('Messages that cannot be decoded go to the dead-letter topic');
    const whole = Buffer.from(await first.encode(subject, firstOrder(0)));
    const bad = new Map([
      ['plain JSON', Buffer.from('{"id":7}')],
      ['cut short', whole.subarray(0, -6)],
      ['unknown schema', Buffer.from([0, 127, 255, 255, 255, 0])],
    ]);
    await producer.send({ topic, messages: [...bad].map(([key, value]) => ({ key, value })) });
    await send(second, secondOrder);
    await arrival();
    // Each partition has been read past its bad messages, so one last marker shows where the dead letters end.
    await producer.send({ topic: deadTopic, messages: [{ key: 'end', value: '' }] });
    const letters = await readTopic(kafka, deadTopic, (messages) => String(messages.at(-1)?.key) === 'end');
    const dead = new Map(letters.slice(0, -1).map((letter) => [String(letter.key), letter]));
    assert.deepEqual(new Map([...dead].map(([key, { value }]) => [key, value])), bad);
    for (const key of bad.keys()) {
      const { headers } = dead.get(key);
      console.log(`${key}: ${headers['error-code']}, from ${headers.from}: ${headers['error-message']}`);
    }

    heading('In the end');
    assert.deepEqual(new Map([...stored].map(([key, { text }]) => [key, text])), sent);
    const partitions = new Set([...stored.values()].map(({ partition }) => partition));
    console.log(`All ${sent.size} orders arrived with their types, over ${partitions.size} partitions`);
  } finally {
    await group.stop();
    relay.close();
    await producer.disconnect();
  }
}

/** Apicurio takes any new version until it is given a level. The library's client changes no setting. */
async function requireBackward(url, subject) {
  const response = await fetch(`${url}/config/${subject}`, {
    method: 'PUT',
    headers: { 'content-type': 'application/json' },
    body: '{"compatibility":"BACKWARD"}',
  });
  assert.equal(response.status, 200, await response.text());
}
