// The `tmc` command. Starting it is what takes the time, so one line often shows the effect of several flags.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { createCodec, Decimal } from 'typed-map-codec';
import { readHeader } from 'typed-map-codec/avro';
import { loadFile } from 'typed-map-codec/node';
import {
  compressedOrders,
  container,
  enterScratchFolder,
  has,
  hex,
  holdLock,
  illegal,
  linked,
  notedOrder,
  order,
  put,
  record,
  require,
  same,
  textOf,
  timestamp,
  unhex,
} from './support.mjs';

const { bin, version } = require('typed-map-codec/package.json');
const command = join(dirname(require.resolve('typed-map-codec/package.json')), bin.tmc);
const pods = `kind: Secret
---
kind: Pod
base: &base
  tries: 3 # few
  debug: true
mail: *base
containers:
  - name: web
    args: [a]
`;
const older = record('Log', { 'sent-at': timestamp });
const reading = record('Reading', { at: timestamp, heat: 'float' });

enterScratchFolder();
for (const [name, contents] of Object.entries({
  'pods.yaml': pods,
  'one.json': '{"id|int":"1","wait|time.Duration":"90s"}',
  'one.toml': '"wait|time.Duration" = "1m30s"\n"id|int" = "1"\n',
  'bare.yaml': 'id: 1\nwait: 90s\n',
  'shape.json': '{"id":"int","wait":"time.Duration"}',
  'list.json': '[{"id|int":"1","scores":{"a":"x"}},{"id|int":"2","scores":{}}]',
  'long.json': '{"a":0.12345678901234567890123}',
  'deep.json': `{"a":[[["${'x'.repeat(200)}"]]],"b|*big.Int":"${'9'.repeat(40)}"}`,
  'tags.json': '{"a|shop.A":"x",\n"b|shop.B":"y"}',
  'sheet.csv': 'A title\nname:price|number:count|number\ntea:1,5\n',
  'old.yaml': Buffer.from('a::shop.A: é\nb: yes\n', 'latin1'),
  'readings.json': '[{"at|time.Time":"1970-01-01T01:00:01+01:00","heat":0.1}]',
  'raw.msgpack': unhex('81a161a1ff'),
  'datums.bin': unhex('0280808080808080808001'),
  'older.avsc': JSON.stringify(older),
  'newer.avsc': JSON.stringify({ ...older, fields: [...older.fields, notedOrder.fields[1]] }),
  'older.avro': await container({ schema: older, strict: false }, [{ 'sent-at': new Date(5) }]),
  'newer.avro': await container({ schema: record('Log', { 'sent-at': 'long', note: 'string' }), strict: false }, []),
  'messages.bin': unhex('0000000007020a0000000007040a'),
  'orders.avro': await compressedOrders('xz'),
  'times.avro': await container({ schema: reading }, [{ at: new Date(5), heat: 1 }]),
  'order.avsc': JSON.stringify(order),
  'by-id/7.avsc': JSON.stringify(order),
  'noted.avsc': JSON.stringify(notedOrder),
  'odd.avsc': JSON.stringify(illegal),
  'reading.avsc': JSON.stringify(reading),
  'lib/order.avsc': JSON.stringify(order),
  'idl/shop.avdl': 'protocol Shop { import schema "order.avsc"; record Sale { Order order; } Sale get(); }',
  'own.mjs': `export const a = { tag: 'shop.A', test: (v) => v?.isA, toText: (v) => v.text,
    fromText: (text) => ({ isA: true, text: text.toUpperCase() }) };
  export const bang = { name: 'bang', mediaTypes: [], extensions: ['.bang'],
    write: (tree) => '!' + JSON.stringify(tree), read: (text) => JSON.parse(text.slice(1)) };`,
})) {
  put(name, contents);
}

/** Runs the command with these words, checks its exit code, and gives its output as bytes. */
async function run(line, { input, code = 0 } = {}) {
  const options = { encoding: 'buffer', env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined } };
  const [status, stdout, stderr] = await new Promise((resolve) => {
    const args = [command, ...line.split(' ')];
    const child = execFile(process.execPath, args, options, (_, out, err) => resolve([child.exitCode, out, err]));
    child.stdin.on('error', () => {}).end(input);
  });
  same(status, code, `tmc ${line} gave ${status}: ${stderr}`);
  return stdout;
}

/** Tests a line by a function of its output. */
const gives = (line, check, options) => test(line, async () => check(await run(line, options)));
/** Tests that a line prints this text, or text that matches. */
const prints = (line, expected, options) =>
  gives(line, (out) => (expected instanceof RegExp ? assert.match : same)(String(out), expected), options);
const exits = (line, code) => test(line, () => run(line, { code }));
const recordsOf = (file) => loadFile(file, { documents: true });

describe('tmc', { concurrency: 2 }, () => {
  for (const flag of ['--version', '-v']) prints(flag, `${version}\n`);
  prints('--help', /completion/);
  prints('del -h', /--follow/);
  prints('help append', /--utc/);
  prints('completion bash', /^complete .*tmc$/m);
  prints('completion zsh', /compdef/);

  // convert
  prints('convert --from yaml --indent 4', '{\n    "id|int": "1"\n}\n', { input: 'id|int: 1' });
  prints('convert bare.yaml --shape shape.json --to jsonl', '{"id|int":"1","wait|time.Duration":"1m30s"}\n');
  prints('convert one.json --shape shape.json --to toml', 'id = 1\nwait = "1m30s"\n');
  prints('convert one.json --shape shape.json --tags --to xml', /<wait tag="time.Duration" type="string">1m30s</);
  prints('convert one.toml --plain --columns id --to tsv', 'id\twait\n1\t1m30s\n');
  prints(
    'convert sheet.csv --delimiter : --decimal , --skip-lines 1 --ragged --to jsonl',
    '{"name":"tea","price":1.5}\n',
  );
  prints(
    'convert old.yaml --encoding windows-1252 --separator :: --yaml-version 1.1 --adapters own.mjs --to bang',
    /^!\{"a::shop\.A":"É","b":true\}\s*$/,
  );
  prints('convert raw.msgpack --raw-strings --to jsonl', '{"a|[]uint8":"/w=="}\n');
  gives('convert - --from json --to msgpack --native', (out) => same(hex(out), '81a174d6ff00000001'), {
    input: '{"t|time.Time":"1970-01-01T00:00:01Z"}',
  });
  const cbor = createCodec({ format: 'cbor' });
  gives('convert long.json --to cbor', (out) => same(cbor.decode(out).a, new Decimal('0.12345678901234567890123')));
  gives('convert long.json --to cbor --round', (out) => same(cbor.decode(out).a, 0.12345678901234568));
  test('convert --in-place', async () => {
    const link = linked('out.bson', '');
    await run('convert bare.yaml out.bson --in-place');
    same(await loadFile(link), { id: 1, wait: '90s' });
  });

  // convert, with Avro
  gives(
    'convert list.json --to avro --split --codec snappy --profile warehouse --maps scores --name Game',
    async (out) => {
      const { codec, schema } = await readHeader(out);
      const [nothing, map] = schema.fields[1].type;
      same([codec, schema.name, nothing, map.type], ['snappy', 'Game', 'null', 'map']);
    },
  );
  gives('convert readings.json readings.avro --split --schema reading.avsc --round-floats --utc', async () =>
    same(await recordsOf('readings.avro'), [{ at: new Date(1000), heat: Math.fround(0.1) }]),
  );
  gives(
    'convert - --from json --to avro --schema idl/shop.avdl --import-path lib --name Order',
    async (out) => has((await readHeader(out)).schema, { name: 'Order' }),
    { input: '{"id":1}' },
  );
  prints('convert messages.bin --confluent order.avsc --to jsonl --plain', '{"id":1}\n{"id":2}\n');

  // Both schemas have an illegal name, and the second datum is beyond the range of a timestamp.
  const asNewer = '--reader-schema newer.avsc --base-types --lenient';
  const datums = `datums.bin --writer-schema older.avsc ${asNewer}`;
  prints(`convert ${datums} --to csv`, `sent-at|int,note\n1,none\n${2n ** 62n},none\n`);
  prints(`get ${datums} *`, `1\nnone\n${2n ** 62n}\nnone\n`);
  prints(`check ${datums}`, '');
  gives(`schema ${datums}`, (out) =>
    same(
      JSON.parse(out).fields.map(({ type }) => type),
      ['long', 'string'],
    ),
  );
  prints(`inspect older.avro ${asNewer}`, /sent-at +int +5\n.*note +string +"?none/);
  gives(`append ${datums} newer.avro`, async () =>
    same((await recordsOf('newer.avro'))[1], { 'sent-at': 2n ** 62n, note: 'none' }),
  );

  // inspect and get
  prints('inspect messages.bin --confluent order.avsc', /id +int +1\n/);
  prints('get pods.yaml containers[name=web].args[] --where kind=Pod --paths', 'containers[0].args[0]\ta\n');
  prints('get pods.yaml kind --document 2 --to json', '"Pod"\n');
  prints('get one.json . --plain --indent 0', '{"id":1,"wait":"1m30s"}\n');
  prints('get messages.bin id --confluent by-id', '1\n2\n');

  // set and del
  test('set --where --follow --in-place', async () => {
    const link = linked('set.yaml', pods);
    await run('set set.yaml base.tries 5 --where kind=Pod --where base.debug=true --follow --in-place');
    same(textOf(link), pods.replace('3', '5'));
  });
  prints('set - containers[name=web].args[+] b --from yaml --document 2', pods.replace('[a]', '[a, b]'), {
    input: pods,
  });
  gives(
    'set - t 1970-01-01T00:00:01Z --from msgpack --type time.Time --native',
    (out) => same(hex(out), '81a174d6ff00000001'),
    { input: unhex('80') },
  );
  gives(
    'set - a 0.12345678901234567890123 --from cbor --round',
    (out) => same(cbor.decode(out).a, 0.12345678901234568),
    { input: cbor.encode({ a: 0.5 }) },
  );
  test('del --document --follow --in-place', async () => {
    const link = linked('del.yaml', pods);
    await run('del del.yaml base.debug --document 2 --follow --in-place');
    same(textOf(link), pods.replace('  debug: true\n', ''));
  });
  prints('del - . --from yaml --where kind=Pod', 'kind: Secret\n', { input: pods });

  // Without the flag, each of these would wait a minute for the lock.
  for (const [file, line, contents] of [
    ['locked-1.yaml', 'set locked-1.yaml a 2', 'a: 1\n'],
    ['locked-2.yaml', 'del locked-2.yaml a', 'a: 1\n'],
    ['locked.avro', 'append times.avro locked.avro', readFileSync('times.avro')],
  ]) {
    test(`${line} --timeout 20`, { timeout: 30_000 }, async () => {
      const release = await holdLock(put(file, contents));
      await run(`${line} --timeout 20`, { code: 1 }).finally(release);
      same(readFileSync(file), Buffer.from(contents));
    });
  }

  // diff and check
  prints('diff one.json one.toml', '');
  prints('diff one.json - --from json', /^- id: 1\b.*\n\+ id: 2\b/, {
    input: '{"id|int":"2","wait|time.Duration":"90s"}',
    code: 1,
  });
  exits('diff one.json none.json', 2);
  prints('check tags.json --strict --adapters own.mjs', /^tags\.json:2:\d+: .+\n$/, { code: 1 });
  prints('check deep.json tags.json --max-bytes 1000 --max-depth 4 --max-digits 40', '');
  for (const flag of ['--max-bytes 100', '--max-depth 3', '--max-digits 30']) exits(`check deep.json ${flag}`, 1);

  // shape, schema and types
  gives('shape bare.yaml --guess', (out) => same(JSON.parse(out), { id: 'number', wait: 'time.Duration' }));
  prints('shape list.json --split --to yaml', /^id: int$/m);
  gives('schema list.json --split --profile warehouse --maps scores --name Game', (out) => {
    const { name, fields } = JSON.parse(out);
    same([name, fields[1].type[0], fields[1].type[1].type], ['Game', 'null', 'map']);
  });
  gives('schema orders.avro --compatible noted.avsc', (out) => same(JSON.parse(out), order));
  exits('schema orders.avro --compatible reading.avsc', 1);
  gives('schema idl/shop.avdl --protocol --import-path lib', (out) => has(JSON.parse(out), { protocol: 'Shop' }));
  prints('types idl --import-path lib --integers number', /export interface Order \{\s+id: number \| bigint;/);
  prints(
    'types list.json --split --profile warehouse --maps scores --name Game',
    /export interface Game \{\s+id: null \| bigint;\s+scores: null \| (Record<string, string>|\{ \[key: string\]: string \});/,
  );
  prints('types odd.avsc --lenient', /['"]max-age['"]: number;/);

  // append
  test('append --split --round-floats --utc --in-place', async () => {
    const link = linked('log.avro', readFileSync('times.avro'));
    await run('append readings.json log.avro --split --round-floats --utc --in-place');
    same((await recordsOf(link))[1], { at: new Date(1000), heat: Math.fround(0.1) });
  });
  test('append --confluent', async () => {
    put('kafka.avro', await container({ schema: order }, [{ id: 0n }]));
    await run('append messages.bin kafka.avro --confluent by-id');
    same(await recordsOf('kafka.avro'), [{ id: 0n }, { id: 1n }, { id: 2n }]);
  });
});
