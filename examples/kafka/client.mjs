import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';

export const PARTITIONS = 6;

/** A KafkaJS client. It would log each rebalance as an error, so its log is off. */
export const connect = (broker) =>
  new kafkajs.Kafka({
    brokers: [broker],
    logLevel: kafkajs.logLevel.NOTHING,
    connectionTimeout: 30_000,
    retry: { retries: 10 },
  });

/** Waits until `isDone` gives true, for two minutes at most. Every ten seconds it says what it is waiting for. */
export async function until(what, isDone) {
  const start = Date.now();
  let nextNotice = 10;
  while (!(await isDone())) {
    const seconds = Math.floor((Date.now() - start) / 1000);
    if (seconds >= 120) throw new Error(`Gave up waiting for ${what}`);
    if (seconds >= nextNotice) {
      console.error(`Still waiting for ${what}, after ${seconds} s`);
      nextNotice = seconds + 10;
    }
    await sleep(20);
  }
}

/** Creates a topic, and waits until its partitions take messages. */
export async function createTopic(kafka, topic, numPartitions = PARTITIONS) {
  const admin = kafka.admin();
  await admin.connect();
  try {
    // KafkaJS's own wait gives up if the broker has not yet heard of the topic from the controller.
    await admin.createTopics({ topics: [{ topic, numPartitions }], waitForLeaders: false });
    await until(`the topic ${topic}`, () => admin.fetchTopicOffsets(topic).catch(() => false));
  } finally {
    await admin.disconnect();
  }
}

/** Reads a topic from its start until `isDone(messages)`, and gives the messages. */
export async function readTopic(kafka, topic, isDone) {
  const consumer = kafka.consumer({ groupId: `reader-${crypto.randomUUID()}`, maxWaitTimeInMs: 100 });
  const messages = [];
  await consumer.connect();
  try {
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    await consumer.run({ eachMessage: async ({ message }) => void messages.push(message) });
    await until(`the messages of ${topic}`, () => isDone(messages));
    return messages;
  } finally {
    await consumer.disconnect();
  }
}
