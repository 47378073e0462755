import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { avro, readHeader } from '../../src/entries/avro.ts';
import { createCodec } from '../../src/entries/index.ts';
import { updateFile } from '../../src/entries/node.ts';
import { scratch } from '../node/support.ts';
import { collect } from '../support/assert.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { tmc } from './support.ts';

const file = scratch();
const KINDS = ['json', 'jsonl', 'yaml', 'msgpack', 'cbor', 'avro'];
const convert = (stdin: string | Uint8Array, from: string, to: string, ...more: string[]) =>
  tmc(['convert', '-', '-', '--from', from, '--to', to, ...more], { stdin });
const LINES = '{"id|int":"1"}\n{"id|int":"2","at|time.Time":"2020-01-01T00:00:00Z"}\n';

describe.each(KINDS)('through %s', (kind) => {
  test('every fixture comes back as it was', async () => {
    for (const { name, json, options = {} } of FIXTURES) {
      if (options.separator || options.indent) continue;
      const there = await convert(json, 'json', kind);
      const back = await convert(there.bytes, kind, 'json', '--indent', '0');
      expect([name, there.stderr.replace(/^tmc: note: .*warehouse\n/, ''), JSON.parse(back.stdout || 'null')]).toEqual([
        name,
        '',
        JSON.parse(json),
      ]);
    }
  });

  test('untagged big numbers and needless escapes stay as they are, where there is no schema', async () => {
    const json = '{"id":9007199254740995,"a|any":1}\n';
    const back = await convert((await convert(json, 'json', kind)).bytes, kind, 'jsonl');
    expect(back.stdout).toBe(kind === 'avro' ? '{"id|int":"9007199254740995","a":1}\n' : json);
  });

  test('records stay records', async () => {
    const out = file(`out.${kind.toUpperCase()}`);
    expect((await tmc(['convert', file('in.ndjson', LINES), out])).code).toBe(0);
    expect((await tmc(['convert', out, '-', '--to', 'jsonl', ...(kind === 'json' ? ['--split'] : [])])).stdout).toBe(
      LINES,
    );
  });

  test('a failure leaves the old output, and nothing beside it', async () => {
    const out = file(`out.${kind}`, 'old');
    const { code, stderr } = await tmc(['convert', file('in.jsonl', `${LINES.repeat(2000)}{"id|int":"x"}`), out]);
    expect([code, readFileSync(out, 'utf8'), readdirSync(dirname(out)).length]).toEqual([1, 'old', 1]);
    expect(stderr).toMatch(/in\.jsonl:4001:11: .*\n {2}4001 \| \{"id/);
  });
});

test('writes one YAML document without a marker, and several with', async () => {
  expect((await convert('1', 'json', 'yaml')).stdout).toBe('1\n');
  expect((await convert('1\n\n// note\n2', 'jsonl', 'yaml')).stdout).toBe('---\n1\n---\n2\n');
  expect((await convert('1\n[2]', 'jsonl', 'json')).stdout).toBe('[\n  1,\n  [\n    2\n  ]\n]\n');
  expect((await convert('# empty', 'yaml', 'json')).stdout).toBe('null\n');
  expect((await convert('', 'jsonl', 'json')).stdout).toBe('[]\n');
});

test('--plain drops the tags', async () => {
  const yaml = `n|int: 5
big|int: 9007199254740993
d|time.Duration: [90s]
m|uint8: {a: 1}
s|js.Set: [{x|float64: NaN}]
a|int|any: 1
u|acme.T: {p|int: "1", q: 1.50}
none|js.Undefined: ""
same|js.Ref: /d`;
  expect(JSON.parse((await convert(yaml, 'yaml', 'json', '--plain')).stdout)).toEqual({
    n: 5,
    big: '9007199254740993',
    d: ['1m30s'],
    m: { a: 1 },
    s: [{ x: 'NaN' }],
    'a|int': 1,
    u: { p: 1, q: 1.5 },
    none: null,
    same: ['1m30s'],
  });
  expect((await convert('a|js.Ref: ""', 'yaml', 'json', '--plain')).stderr).toMatch(/cycle/);
});

test('takes the next record only when the last has been written', async () => {
  let taken = 0;
  async function* stdin() {
    for (;;) yield Buffer.from(++taken < 50 ? LINES : '{oops\n');
  }
  const { code, stdout } = await tmc(['convert', '-', '-', '--from', 'jsonl', '--to', 'jsonl'], { stdin: stdin() });
  expect([code, taken, stdout]).toEqual([1, 50, LINES.repeat(49)]);
});

test('reads records in UTF-16 and in a code page', async () => {
  expect((await convert(Buffer.from('\ufeff"é"\r\n2\r\n', 'utf16le'), 'jsonl', 'jsonl')).stdout).toBe('"é"\n2\n');
  const legacy = Buffer.from('1\n"\x80"\n', 'latin1');
  expect((await convert(legacy, 'jsonl', 'jsonl', '--encoding', 'windows-1252')).stdout).toBe('1\n"€"\n');
  expect((await convert(legacy, 'jsonl', 'jsonl')).stderr).toMatch(/^<stdin>:2:2: .*code page.*--encoding/);
});

test('says when JSON and JSON Lines are mixed up', async () => {
  expect((await convert(LINES, 'json', 'yaml')).stderr).toMatch(/--from jsonl\n/);
  expect((await convert('[\n1\n]', 'jsonl', 'yaml')).stderr).toMatch(/--from json /);
  expect((await convert('1\r2\r', 'jsonl', 'yaml')).stderr).toMatch(/CR alone/);
});

describe('on a terminal', () => {
  test.each(['msgpack', 'cbor', 'avro'])('%s is refused', async (kind) => {
    const result = await tmc(['convert', file('a.json', '1'), '-', '--to', kind], { terminal: true });
    expect(result).toMatchObject({ code: 2, stdout: '' });
  });

  test('progress shows, and is cleared', async () => {
    const args = ['convert', file('a.jsonl', LINES), file('a.cbor')];
    expect((await tmc(args, { terminal: true })).stderr).toBe('\r\x1b[KConverting: 2 records, 0.0 MB (100%)\r\x1b[K');
    expect((await tmc(args)).stderr).toBe('');
  });
});

describe('Avro', () => {
  const schema = { type: 'record', name: 'shop.Item', doc: 'Kept', fields: [{ name: 'id', type: 'long' }] } as const;

  test('the schema comes from the last record too', async () => {
    const lines = `${'{"a":1}\n'.repeat(3000)}{"a":"x","b":true}\n`;
    const { bytes } = await convert(lines, 'jsonl', 'avro', '--codec', 'deflate');
    expect((await readHeader(bytes)).codec).toBe('deflate');
    expect((await convert(bytes, 'avro', 'jsonl')).stdout).toBe(lines);
  });

  test('--schema is used, and a misfit names its record', async () => {
    const path = file('a.avsc', JSON.stringify(schema));
    const { bytes } = await convert('{"id":1}', 'jsonl', 'avro', '--schema', path);
    expect(await collect(createCodec({ format: 'avro' }).decodeStream([bytes]))).toEqual([{ id: 1n }]);
    expect((await convert(LINES, 'jsonl', 'avro', '--schema', path)).stderr).toMatch(/^<stdin>: .*record 2/);
  });

  test('a container keeps its schema and metadata when it is compressed or changed', async () => {
    const format = avro({ schema, encoding: 'container', metadata: { by: 'me' } });
    const path = file('a.avro', createCodec({ format }).encode({ id: 1n }));
    await tmc(['convert', path, path, '--codec', 'snappy']);
    expect(await updateFile(path, () => ({ id: 2n }))).toEqual({ id: 2n });
    expect(await readHeader(readFileSync(path))).toMatchObject({ schema, codec: 'snappy', metadata: { by: 'me' } });
    expect((await tmc(['inspect', path])).stdout).toMatch(
      /^schema: \{.*Kept.*\ncodec: snappy\nmetadata:\n {2}by: me\n\n.*id +int +2\n$/s,
    );
  });

  test('schema derives from every file, and checks evolution', async () => {
    const [one, two] = [file('a.json', '{"a": 1}'), file('b.yaml', 'a: 2\nb: x')];
    const old = file('old.avsc', (await tmc(['schema', one])).stdout);
    const both = await tmc(['schema', one, two, '--compatible', old]);
    expect([both.code, JSON.parse(both.stdout).fields.map((field: any) => field.name)]).toEqual([0, ['a', 'b']]);
    const broken = await tmc(['schema', two, '--compatible', old]);
    expect(broken.code).toBe(1);
    expect(broken.stderr).toMatch(/incompatible.*\bb\b/);
  });
});

test("--adapters loads a module's adapters", async () => {
  const data = file('a.json', '{"p|shop.Code": "abc"}');
  const adapter = `{ tag: 'shop.Code', test: (v) => v?.code, toText: (v) => v.code, fromText: (t) => ({ code: t.toUpperCase() }) }`;
  const modules = {
    'a.mjs': `export default [${adapter}]`,
    'b.mjs': `export const a = ${adapter}`,
    'c.cjs': `module.exports = { a: ${adapter} }`,
  };
  for (const [name, code] of Object.entries(modules)) {
    writeFileSync(join(dirname(data), name), code);
    expect((await tmc(['get', data, 'p', '--adapters', join(dirname(data), name)])).stdout).toBe('ABC\n');
  }
});

test('a missing folder as OUT does not become a file', async () => {
  const path = file('out');
  expect((await tmc(['convert', '-', `${path}/`, '--from', 'json', '--to', 'yaml'], { stdin: '1' })).code).toBe(1);
  expect(readdirSync(dirname(path))).toEqual([]);
});
