// The one file that starts the servers, so that each starts once. vitest.config.ts runs it after all the others.
import { afterAll, beforeAll, describe } from 'vitest';
import { isInstalled, startApicurio, startKafka, startRabbitMq } from '../../scripts/servers/index.mjs';
import { available } from '../support/outside.ts';
import { confinementTests } from './brokers/confinement.ts';
import { kafkaTests } from './brokers/kafka.ts';
import { rabbitMqTests } from './brokers/rabbitmq.ts';
import { registryTests } from './brokers/registry.ts';
import type { Servers } from './brokers/support.ts';

describe.runIf(available('Kafka, Apicurio and RabbitMQ (.ci/install-servers)', isInstalled()))('real servers', () => {
  const servers = {} as Servers;

  beforeAll(async () => {
    const starts = {
      kafka: startKafka(),
      // A short list then shows whether the client gets past the server's own maximum.
      apicurio: startApicurio({ 'apicurio.ccompat.max-subjects': 3 }),
      rabbitMq: startRabbitMq(),
    };
    const starting = Object.entries(starts).map(async ([name, start]) =>
      Object.assign(servers, { [name]: await start }),
    );
    await Promise.allSettled(starting);
    await Promise.all(starting);
  });
  afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

  // These empty the registry, so they come before anything else uses it.
  describe('Apicurio Registry', () => registryTests(servers));
  describe('Kafka', () => kafkaTests(servers));
  describe('RabbitMQ', () => rabbitMqTests(servers));
  describe('confinement', () => confinementTests(servers));
});
