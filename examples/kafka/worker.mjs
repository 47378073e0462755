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

let lastReason;

/** Gives `false` if the message must be tried again. The code `registry` says nothing against the message. */
async function take(partition, { key, value, headers, offset }) {
  let order;
  try {
    order = await serde.decode(value, { headers });
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    if (error.code === 'registry') {
      if (error.message !== lastReason) console.error(`A worker waits for the registry: ${error.message}`);
      lastReason = error.message;
      process.send({ type: 'waiting', reason: error.message });
      return false;
    }
    const why = { 'error-code': error.code, 'error-message': error.message, from: `${topic}/${partition}/${offset}` };
    await producer.send({ topic: deadTopic, messages: [{ key, value, headers: { ...headers, ...why } }] });
    return true;
  }
  lastReason = undefined;
  const schemaId = serde.schemaIdOf(value);
  process.send({ type: 'order', key: String(key), partition, schemaId, text: json.encode(order) });
  await once(process, 'message');
  return true;
}

/**
 * KafkaJS commits only resolved offsets, so it fetches again a message that must wait or that a killed worker held.
 * To wait, this returns: `disconnect` could not end a loop here.
 */
async function eachBatch({ batch, resolveOffset, heartbeat, isRunning, isStale }) {
  for (const message of batch.messages) {
    if (!isRunning() || isStale()) return;
    if (!(await take(batch.partition, message))) return sleep(500);
    resolveOffset(message.offset);
    await heartbeat();
  }
}

process.once('SIGTERM', async () => {
  await consumer.disconnect();
  await producer.disconnect();
  process.disconnect();
});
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
await consumer.run({ eachBatch, eachBatchAutoResolve: false });
