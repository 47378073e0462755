// The `tmc` command.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { createCodec } from 'typed-map-codec';
import { readHeader, schemaName } from 'typed-map-codec/avro';
import { enterScratchFolder, record, require, same } from './support.mjs';

const { bin, version } = require('typed-map-codec/package.json');
const command = join(dirname(require.resolve('typed-map-codec/package.json')), bin.tmc);
const config = '# Top\nweb:\n  port|uint16: 80  # public\n  wait|time.Duration: 90s\nhosts: [a, b]\nx.y: 1\n';
const adapter = (tag) => `{ tag: '${tag}', test: (v) => v?.tag === '${tag}', toText: (v) => v.text,
  fromText: (text) => ({ tag: '${tag}', text: text.toUpperCase() }) }`;

enterScratchFolder();
for (const [name, contents] of Object.entries({
  'config.yaml': config,
  'edited.yaml': config,
  'one.json': '{"id|int":"1"}',
  'two.jsonl': '{"id|int":"1"}\n{"id|int":"2"}\n',
  'list.json': '[{"id|int":"1"},{"id|int":"2"}]',
  'broken.yaml': 'a|uint8: 256\nb|time.duration: 5s\n',
  'tags.json': '{"a|shop.A":"x","b|shop.B":"y"}',
  'deep.json': `{"a":[[["${'x'.repeat(200)}"]]],"b|*big.Int":"${'9'.repeat(40)}"}`,
  'order.avsc': JSON.stringify(record('Order', { id: 'long' })),
  'old.avsc': JSON.stringify(record('Root', { id: 'int' })),
  'other.avsc': JSON.stringify(record('Root', { id: 'string' })),
  'a.mjs': `export const a = ${adapter('shop.A')};`,
  'b.cjs': `module.exports = [${adapter('shop.B')}];`,
})) {
  writeFileSync(name, contents);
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
  if (code) assert.ok(stdout.length + stderr.length);
  return stdout;
}
const tmc = async (line, options) => String(await run(line, options));

/** Tests that the command prints this text, or text that matches. */
const prints = (line, expected, options) =>
  test(line, async () => (expected instanceof RegExp ? assert.match : same)(await tmc(line, options), expected));
const exits = (line, code) => test(line, () => run(line, { code }));

describe('tmc', { concurrency: 2 }, () => {
  for (const flag of ['--version', '-v']) prints(flag, `${version}\n`);
  for (const flag of ['--help', 'help']) prints(flag, /inspect/);
  for (const line of ['convert -h', 'help convert']) prints(line, /--codec/);

  // Each name and extension is both written and read.
  for (const [format, names] of Object.entries({
    json: ['json', 'jsonc', 'avsc', 'jsonl', 'ndjson'],
    yaml: ['yaml', 'yml', 'YAML'],
    msgpack: ['msgpack', 'mpk'],
    cbor: ['cbor'],
    avro: ['avro'],
  })) {
    const codec = createCodec({ format });
    for (const [index, name] of names.entries()) {
      test(`the format ${name}`, async () => {
        const [from, to] = [`in${index}.${name}`, `out${index}.${name}`];
        writeFileSync(from, codec.encode({ id: 1n }));
        await run(`convert ${from} ${to}`);
        const piped = await run(`convert - - --from ${name} --to ${name}`, { input: readFileSync(from) });
        for (const bytes of [readFileSync(to), piped]) {
          same(codec.decode(bytes), { id: 1n });
          if (format === 'json') same(String(bytes).split('\n').length, /jsonl|ndjson/.test(name) ? 2 : 4);
          if (format === 'yaml') same(String(bytes), 'id|int: "1"\n');
        }
      });
    }
  }

  prints('convert one.json - --indent 4', '{\n    "id|int": "1"\n}\n');
  prints('convert two.jsonl - --to yaml', /^id\|int: "1"\n---\nid\|int: "2"\n$/m);
  prints('convert two.jsonl - --plain --indent=0', '[{"id":1},{"id":2}]\n');
  prints('convert list.json - --split --to jsonl', '{"id|int":"1"}\n{"id|int":"2"}\n');
  prints('convert tags.json - --to jsonl --adapters a.mjs --adapters b.cjs', '{"a|shop.A":"X","b|shop.B":"Y"}\n');
  for (const codec of ['null', 'deflate', 'snappy']) {
    test(`convert --schema --codec ${codec}`, async () => {
      const header = await readHeader(await run(`convert two.jsonl - --to avro --schema order.avsc --codec ${codec}`));
      same([header.codec, schemaName(header.schema)], [codec, 'Order']);
    });
  }
  test('a failed conversion writes nothing', async () => {
    await run('convert broken.yaml never.json', { code: 1 });
    assert.ok(!existsSync('never.json'));
  });

  prints('inspect config.yaml', /port +uint16 +80\n.*wait +time\.Duration +1m30s\n/);

  prints('get config.yaml web.* --paths', 'web.port\t80\nweb.wait\t1m30s\n');
  prints('get config.yaml web --plain --indent 0', '{"port":80,"wait":"1m30s"}\n');
  prints('get config.yaml hosts --to yaml', '- a\n- b\n');
  prints('get config.yaml hosts[*] --to json', '"a"\n"b"\n');
  prints('get two.jsonl . --to jsonl', '{"id|int":"1"}\n{"id|int":"2"}\n');
  for (const path of ['hosts[1]', 'hosts.1', 'hosts[-1]']) prints(`get config.yaml ${path}`, 'b\n');
  for (const path of ['["x.y"]', 'x\\.y']) prints(`get config.yaml ${path}`, '1\n');
  exits('get config.yaml nowhere', 1);

  test('set changes a file', async () => {
    await run('set edited.yaml web.port 90');
    same(readFileSync('edited.yaml', 'utf8'), config.replace('80', '90'));
  });
  for (const [words, expected] of Object.entries({
    'a 2 --type string': { a: '2' },
    'b -2 --type number': { b: -2 },
    'a true --type boolean': { a: true },
    'a null --type null': { a: null },
    'a [1] --type json': { a: [1] },
    'c 2 --type uint8': { 'c|uint8': '2' },
    'b -- -x': { b: '-x' },
    'list[1] 2': { list: [1, 2] },
  })) {
    test(`set ${words}`, async () => {
      const before = { a: 1, b: 'x', list: [1] };
      const after = await tmc(`set --from json - ${words}`, { input: JSON.stringify(before) });
      same(JSON.parse(after), { ...before, ...expected });
    });
  }
  exits('set config.yaml web.port 70000', 1);

  prints('check config.yaml tags.json', '');
  prints('check config.yaml broken.yaml', /^broken\.yaml:1:10: .+\nbroken\.yaml:2:\d+: .+\n$/, { code: 1 });
  prints('check tags.json --strict --adapters a.mjs', /^tags\.json:1:\d+: .+\n$/, { code: 1 });

  for (const words of ['one.json two.jsonl', 'list.json --split', 'one.json --compatible old.avsc']) {
    test(`schema ${words}`, async () => same(JSON.parse(await tmc(`schema ${words}`)), record('Root', { id: 'long' })));
  }
  exits('schema one.json --compatible other.avsc', 1);

  // Every command takes the shared options.
  const shared = '--from yaml --encoding windows-1252 --separator :: --adapters a.mjs';
  const limits = '--max-bytes 1000 --max-depth 9 --max-digits 50';
  for (const [line, expected] of Object.entries({
    'convert - -': /"a::shop\.A": "É"/,
    'inspect -': /a +shop\.A +É/,
    'get - a': /^É\n$/,
    'set - a z': /^a::shop\.A: Z\n$/,
    'check - --strict': /^$/,
    'schema -': /"name": ?"a",[\s\S]*"shop\.A"/,
  })) {
    prints(`${line} ${shared} ${limits}`, expected, { input: Buffer.from('a::shop.A: é\n', 'latin1') });
  }
  prints(`check deep.json ${limits}`, '');
  for (const flag of ['--max-bytes 100', '--max-depth 3', '--max-digits 30']) exits(`check deep.json ${flag}`, 1);

  exits('inspect none.json', 1);
  for (const line of ['no-such-command', 'check one.json --no-such-flag', 'convert one.json - --to no-such-format'])
    exits(line, 2);
});
