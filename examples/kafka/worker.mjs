// One member of the consumer group. It hands each order to the parent process, which stands for a database.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { CodecError, createCodec } from 'typed-map-codec';
import { confluentRegistry, createSerde } from 'typed-map-codec/registry';
import { connect } from './client.mjs';

const [broker, url, topic, deadTopic] = process.argv.slice(2);
const kafka = connect(broker);
const consumer = kafka.consumer({ groupId: topic, sessionTimeout: 6000, heartbeatInterval: 500, maxWaitTimeInMs: 200 });
const producer = kafka.producer();
// One short attempt at a time, so that heartbeats go out between them.
const serde = createSerde({ registry: confluentRegistry({ url, retries: 0, timeout: 3000 }) });
const json = createCodec();

/** The code `registry` says nothing against the message, so the worker stays on it until the registry is back. */
async function decode({ value, headers }, heartbeat) {
  for (;;) {
    try {
      return await serde.decode(value, { headers });
    } catch (error) {
      if (error.code !== 'registry') throw error;
      process.send({ type: 'waiting', reason: error.message });
      await heartbeat();
      await sleep(500);
    }
  }
}

/** KafkaJS commits a message's offset only after this has ended, so what a killed worker held is delivered again. */
async function eachMessage({ partition, message, heartbeat }) {
  let order;
  try {
    order = await decode(message, heartbeat);
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    const from = `${topic}/${partition}/${message.offset}`;
    const headers = { ...message.headers, 'error-code': error.code, 'error-message': error.message, from };
    await producer.send({ topic: deadTopic, messages: [{ key: message.key, value: message.value, headers }] });
    return;
  }
  const schemaId = serde.schemaIdOf(message.value);
  process.send({ type: 'order', key: String(message.key), partition, schemaId, text: json.encode(order) });
  await once(process, 'message');
}

process.on('disconnect', () => process.exit());
consumer.on(consumer.events.GROUP_JOIN, ({ payload }) =>
  process.send({ type: 'joined', partitions: payload.memberAssignment[topic] ?? [] }),
);
consumer.on(consumer.events.CRASH, ({ payload }) => {
  if (payload.restart) return;
  console.error(payload.error);
  process.exit(1);
});
await Promise.all([producer.connect(), consumer.connect()]);
await consumer.subscribe({ topics: [topic], fromBeginning: true });
await consumer.run({ eachMessage });
