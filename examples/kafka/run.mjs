// Starts Kafka and Apicurio Registry on this machine, sends orders through them, and stops them.
// Run it with `npm run start:kafka`, after `bash .ci/install-servers`. README.md in this folder has the options.
import { parseArgs } from 'node:util';
import { isInstalled, startApicurio, startKafka } from '../../scripts/servers/index.mjs';
import { compareSpeed } from './speed.mjs';
import { tellStory } from './story.mjs';

const text = { type: 'string' };
const { values } = parseArgs({ options: { broker: text, registry: text, records: text, rounds: text } });
const [records, rounds] = [values.records ?? 50_000, values.rounds ?? 5].map(Number);

function refuse(reason) {
  console.error(reason);
  process.exit(1);
}
if (![records, rounds].every((count) => Number.isInteger(count) && count > 0)) {
  refuse('--records and --rounds take a whole number from 1');
}
if (!(values.broker && values.registry) && !isInstalled()) {
  refuse('Kafka and Apicurio Registry are not installed. Run: bash .ci/install-servers');
}
const [kafka, registry] = await Promise.all([
  values.broker ? { broker: values.broker } : startKafka(),
  values.registry ? { url: values.registry } : startApicurio(),
]);

try {
  const where = { broker: kafka.broker, url: registry.url, topic: `orders-${Date.now().toString(36)}` };
  await tellStory(where);
  await compareSpeed({ ...where, records, rounds });
} finally {
  if (kafka.stop || registry.stop) console.log('\nStopping the servers');
  await Promise.all([kafka.stop?.(), registry.stop?.()]);
}
