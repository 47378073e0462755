import { writeFileSync } from 'node:fs';
import { test } from 'vitest';
import { binc } from '../../src/entries/binc.ts';
import { bson, bsonAdapters } from '../../src/entries/bson.ts';
import { cbor } from '../../src/entries/cbor.ts';
import { csv, tsv } from '../../src/entries/csv.ts';
import { json } from '../../src/entries/json.ts';
import { msgpack } from '../../src/entries/msgpack.ts';
import * as node from '../../src/entries/node.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { toml } from '../../src/entries/toml.ts';
import { xml } from '../../src/entries/xml.ts';
import { yaml } from '../../src/entries/yaml.ts';
import { scratch } from '../node/support.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

const file = scratch();
const unwritable = { run() {} };

test.each(Object.entries({ binc, bson, bsonAdapters, cbor, csv, json, msgpack, protobuf, toml, tsv, xml, yaml }))(
  'the trace of %s starts at its caller',
  (_, make) => expectTraceAtCaller(() => make({ nope: true } as never)),
);

test.each(
  Object.entries({
    loadFile: () => node.loadFile(file('a.json', '{')),
    loadFileSync: () => node.loadFileSync(file('a.json', '{')),
    saveFile: () => node.saveFile(file('a.json'), unwritable),
    saveFileSync: () => node.saveFileSync(file('a.json'), unwritable),
    updateFile: () => node.updateFile(file('a.json', '{}'), () => unwritable),
    openConfig: () => node.openConfig(file('a.json', '{'), { defaults: {} }),
    loadConfigSync: () => node.loadConfigSync(file('a.json', '{'), { defaults: {} }),
    configExample: () => node.configExample({ format: 'json' }),
    configJsonSchema: () => node.configJsonSchema({ required: ['*'] }),
    loadSchemas: () => node.loadSchemas(file('a.avsc', '{')),
    loadSchemasSync: () => node.loadSchemasSync(file('a.avsc', '{')),
    appendRecords: () => node.appendRecords(file('a.avro', 'no container'), [1]),
  }),
)('the trace of %s starts at its caller', (_, call) => expectTraceAtCaller(call));

test("the traces of a config's members start at their callers", async () => {
  const path = file('a.json', '{}');
  const { update, set, reload, watch, originOf } = await node.openConfig(path, { defaults: { port: 1 } });
  writeFileSync(path, '{');
  await expectTraceAtCaller(() => update(() => ({ port: 2 })));
  await expectTraceAtCaller(() => set('port', 2));
  await expectTraceAtCaller(() => reload());
  await expectTraceAtCaller(() => watch(5 as never));
  await expectTraceAtCaller(() => originOf('['));
});
