// What costly input to Avro's tools takes, with maxBytes at 1 MiB: `node bench/avro-tools.mjs`. Each case has a process
// of its own, with a 256 MB heap. It needs the commands bzip2 and xz.
import { execFileSync } from 'node:child_process';
import { createCodec } from 'typed-map-codec';
import { avro, bzip2, confluentAvro, parseSchemas, xz } from 'typed-map-codec/avro';

const MiB = 2 ** 20;
const limits = { maxBytes: MiB };

/** As many pieces as fit. */
function filled(head, piece, tail = '') {
  let text = head;
  for (let index = 0; text.length < MiB - 1000; index++) text += piece(index.toString(36), index);
  return text + tail;
}
const schemas = (text) => () => parseSchemas(text, { limits }).types();

async function drain(format, bytes) {
  for await (const _ of createCodec({ format, limits }).decodeStream([bytes]));
}
const compressed = (name, input) => execFileSync(name, ['-c'], { input });
const repeated = (bytes) => Buffer.concat(Array(Math.floor((MiB - 200) / bytes.length)).fill(bytes));

/** A container of nulls, with a block repeated as often as it fits. */
function container(codec, data) {
  const { encode } = createCodec({ format: avro({ schema: 'bytes' }) });
  const sync = Buffer.alloc(16);
  const header = Buffer.from(`Obj\x01\x04\x16avro.schema\x0c"null"\x14avro.codec`);
  const block = Buffer.concat([Buffer.of(0), encode(data), sync]);
  const blocks = block.length > MiB / 2 ? block : repeated(block);
  const file = Buffer.concat([header, encode(Buffer.from(codec.name)), Buffer.of(0), sync, blocks]);
  return () => drain(avro({ codecs: [codec] }), file);
}

// biome-ignore format: one case to a line
const CASES = {
  'ordinary IDL': () => schemas(filled('', (id) => `/** A row. */\nrecord R${id} {\n  long id;\n  string? name = null;\n  array<string> tags = [];\n}\n`)),
  'ordinary protocol': () => schemas(filled('{"protocol":"P","types":[', (id) => `{"type":"record","name":"R${id}","fields":[{"name":"id","type":"long"},{"name":"note","type":["null","string"],"default":null}]},`, '"int"]}')),
  'dense fields': () => schemas(filled('record R{', (id) => `R _${id};`, '}')),
  'dense names of one type': () => schemas(filled('record R{int a', (id) => `,_${id}`, ';}')),
  'dense types': () => schemas(filled('', (id) => `record _${id}{}`)),
  'dense messages': () => schemas(filled('protocol P{', (id) => `int _${id}();`, '}')),
  'dense symbols': () => schemas(filled('enum E{a', (id) => `,_${id}`, '}')),
  'dense annotations': () => schemas(filled('', (id) => `@_${id}(1)`, 'record R{}')),
  'dense values': () => schemas(filled('@a([', () => '{},', '1])record R{}')),
  'deep values': () => schemas(filled('@a([', () => `${'['.repeat(250)}${']'.repeat(250)},`, '1])record R{}')),
  'dense JSON': () => schemas(filled('{"type":"fixed","name":"F","size":1,"a":[', () => '[],', '1]}')),
  'dense comments': () => schemas(filled('', () => '/**/', '"int"')),
  'a long namespace': () => schemas(filled(`namespace ${'n'.repeat(500)};record R{`, (id) => `R _${id};`, '}')),
  'a long name': () => schemas(filled('record ', () => 'a.', 'a{}')),
  'a long number': () => schemas(filled('@a(', () => '1', 'x)record R{}')),
  'a long string': () => schemas(filled('@a("', () => '\\n', '")record R{}')),
  'a long comment': () => schemas(filled('/**', () => '\n*', ' */record R{}')),
  'a bzip2 bomb': () => container(bzip2, repeated(compressed('bzip2', Buffer.alloc(4e7)))),
  'empty bzip2 streams': () => container(bzip2, repeated(compressed('bzip2', ''))),
  'empty bzip2 blocks': () => container(bzip2, compressed('bzip2', '')),
  'an xz bomb': () => container(xz, repeated(compressed('xz', Buffer.alloc(4e7)))),
  'tiny xz streams': () => container(xz, repeated(compressed('xz', 'a'.repeat(40)))),
  'empty xz blocks': () => container(xz, compressed('xz', '')),
  'tiny messages': () => () => drain(confluentAvro({ schema: 'int' }), repeated(Buffer.alloc(6))),
  'line breaks for messages': () => () => drain(confluentAvro({ schema: 'int' }), Buffer.alloc(MiB, 10)),
};

const [name] = process.argv.slice(2);
if (name) {
  const run = CASES[name]();
  const start = process.cpuUsage();
  let outcome = 'value';
  try {
    await run();
  } catch (error) {
    outcome = error.code ?? error;
  }
  const { user, system } = process.cpuUsage(start);
  console.log(
    `| ${name} | ${outcome} | ${Math.round((user + system) / 1000)} | ${Math.round(process.resourceUsage().maxRSS / 1000)} |`,
  );
} else {
  console.log('| Input | Outcome | CPU ms | Peak MB |\n|---|---|---|---|');
  for (const each of Object.keys(CASES))
    execFileSync(process.execPath, ['--max-old-space-size=256', process.argv[1], each], { stdio: 'inherit' });
}
