import { describe, test } from 'vitest';
import { confluentAvro } from '../../src/entries/avro.ts';
import { azureRegistry, confluentRegistry, createSerde, memoryRegistry } from '../../src/entries/registry.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

const url = 'http://127.0.0.1';
const refuse = () => Promise.reject(new Error('refused'));
const azureClient = { registerSchema: refuse, getSchemaProperties: refuse, getSchema: refuse };
const azure = azureRegistry(azureClient, { groupName: 'g', preamble: true });
const confluent = confluentRegistry({ url, retries: 0, fetch: async () => new Response('', { status: 500 }) });
const serde = createSerde({ schema: 'string', registry: confluent });

test.each(
  Object.entries({
    confluentAvro: () => confluentAvro({}),
    memoryRegistry: () => memoryRegistry({ compatibility: 'SOME' as never }),
    'confluentRegistry without options': () => confluentRegistry(url as never),
    'confluentRegistry with a bad option': () => confluentRegistry({ url, retries: -1 }),
    'confluentRegistry with a bad URL': () => confluentRegistry({ url: '' }),
    'azureRegistry without a client': () => azureRegistry({} as never),
    'azureRegistry with a bad option': () => azureRegistry(azureClient, { timeout: 0 }),
    "Azure's register": () => azure.register('s', 'string'),
    "Azure's lookUp": () => azure.lookUp('s', 'string'),
    "Azure's getById": () => azure.getById('a'),
    "Azure's wrap": () => azure.envelope!.wrap('a', new Uint8Array()),
    "Azure's unwrap": () => azure.envelope!.unwrap(5),
    'createSerde with a bad option': () => createSerde({ cacheSize: 0 }),
    'createSerde with a bad schema': () => createSerde({ schema: 'Nothing' }),
    'encode with a value that does not fit': () => serde.encode('s', 5),
    'encode when the registry fails': async () => await serde.encode('s', 'a'),
    'decode with a bad message': () => serde.decode(Uint8Array.of(9)),
    'decode when the registry fails': async () => await serde.decode(Uint8Array.of(0, 0, 0, 0, 1, 0)),
    schemaId: () => serde.schemaId('s'),
    schemaIdOf: () => serde.schemaIdOf(Uint8Array.of(9)),
    subject: () => serde.subject(''),
  }),
)('the trace of %s starts at its caller', (_, call) => expectTraceAtCaller(call));

describe.each(Object.entries({ memory: memoryRegistry(), confluent }))('%s', (_, registry) => {
  test.each(
    Object.entries({
      register: () => registry.register('s', 'Nothing'),
      lookUp: () => registry.lookUp('s', 'string'),
      getById: () => registry.getById(1),
      getVersion: () => registry.getVersion('s'),
      listVersions: () => registry.listVersions('s'),
      deleteSubject: () => registry.deleteSubject('s'),
      deleteVersion: () => registry.deleteVersion('s', 1),
      testCompatibility: () => registry.testCompatibility('s', 'Nothing'),
    }),
  )('the trace of %s starts at its caller', (_, call) => expectTraceAtCaller(call));
});
