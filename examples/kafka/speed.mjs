// Records per second through KafkaJS, with the serde and with plain JSON. Only the encoding and decoding differ.
import assert from 'node:assert/strict';
import { confluentRegistry, createSerde } from 'typed-map-codec/registry';
import { connect, createTopic, until } from './client.mjs';
import { firstOrder, schemaOf } from './orders.mjs';

const BATCH = 1000;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** JSON has none of these types. It gets them as text, made before the clock starts, and leaves them as text. */
const plain = ({ id, placed, total, hold, item, labels }) => ({
  id: String(id),
  placed: placed.toISOString(),
  total: String(total),
  hold: String(hold),
  item,
  labels: [...labels],
});

async function produce(producer, topic, { values, encode }) {
  let bytes = 0;
  const start = performance.now();
  for (let from = 0; from < values.length; from += BATCH) {
    const encoded = await encode(values.slice(from, from + BATCH));
    for (const value of encoded) bytes += value.length;
    await producer.send({ topic, messages: encoded.map((value, index) => ({ key: String(from + index), value })) });
  }
  return { produced: (1000 * values.length) / (performance.now() - start), bytes: bytes / values.length };
}

/** The clock runs from the moment that the consumer has joined its group to the last decoded record. */
async function consume(kafka, topic, { values, decode }) {
  const consumer = kafka.consumer({ groupId: topic, maxWaitTimeInMs: 100 });
  let [start, end, count, last] = [0, 0, 0, undefined];
  consumer.on(consumer.events.GROUP_JOIN, () => {
    start ||= performance.now();
  });
  await consumer.connect();
  try {
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    await consumer.run({
      async eachBatch({ batch: { messages } }) {
        last = [messages.at(-1).key, (await decode(messages)).at(-1)];
        count += messages.length;
        end = performance.now();
      },
    });
    await until(`the records of ${topic}`, () => count >= values.length);
  } finally {
    await consumer.disconnect();
  }
  assert.deepEqual(last[1], values[Number(last[0])]);
  return { consumed: (1000 * count) / (end - start) };
}

/** Maps a list through a function that gives promises, one item at a time, as a handler of messages would. */
async function inTurn(items, convert) {
  const results = [];
  for (const item of items) results.push(await convert(item));
  return results;
}

export async function compareSpeed({ broker, url, topic, records, rounds }) {
  const serde = createSerde({ registry: confluentRegistry({ url }), autoRegister: true, ...schemaOf(firstOrder) });
  const subject = `${topic}-speed-value`;
  const orders = Array.from({ length: records }, (_, number) => firstOrder(number));
  const ways = [
    {
      name: 'Avro, with types',
      values: orders,
      encode: async (values) =>
        (await inTurn(values, (value) => serde.encode(subject, value))).map((bytes) => Buffer.from(bytes)),
      decode: (messages) => inTurn(messages, ({ value }) => serde.decode(value)),
    },
    {
      name: 'Plain JSON',
      values: orders.map(plain),
      encode: (values) => values.map((value) => Buffer.from(JSON.stringify(value))),
      decode: (messages) => messages.map(({ value }) => JSON.parse(value.toString())),
    },
  ].map((way) => ({ ...way, results: [] }));

  console.log(`\n── Records per second: the median of ${rounds} rounds of ${records} records`);
  const kafka = connect(broker);
  const producer = kafka.producer();
  await producer.connect();
  try {
    // Round 0 warms up both programs, and does not count. The two ways take turns to go first.
    for (let round = 0; round <= rounds; round++) {
      console.log(round ? `Round ${round} of ${rounds}` : 'Warming up');
      for (const way of round % 2 ? ways : ways.toReversed()) {
        const name = `${topic}-speed-${round}-${ways.indexOf(way)}`;
        await createTopic(kafka, name);
        const result = { ...(await produce(producer, name, way)), ...(await consume(kafka, name, way)) };
        if (round) way.results.push(result);
      }
    }
  } finally {
    await producer.disconnect();
  }
  const row = (name, cells) => console.log(name.padEnd(18) + cells.map((cell) => String(cell).padStart(12)).join(''));
  row('', ['produced', 'consumed', 'bytes each']);
  for (const { name, results } of ways) {
    row(
      name,
      ['produced', 'consumed', 'bytes'].map((key) => Math.round(median(results.map((result) => result[key])))),
    );
  }
}
