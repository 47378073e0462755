import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { readBody, readStream, respond } from '../../../src/entries/http/core.ts';
import { createCodec, Duration, type Format } from '../../../src/entries/index.ts';
import { loadFile, updateFile } from '../../../src/entries/node.ts';
import { tmc } from '../../cli/support.ts';
import { scratch } from '../../node/support.ts';
import { seeded } from '../../support/arbitraries.ts';
import { collect, errorOf } from '../../support/assert.ts';
import { ini } from './ini.mjs';

const format = ini as Format<string>;
const codec = createCodec({ format });
const file = scratch();
const records = [
  { id: 1n, at: new Date(0) },
  { wait: Duration.seconds(1), db: { host: 'a' } },
];
const TEXT = `; Checkout
name = "shop"  ; shown to users
port|uint16 = "80"
since = @2020-01-01T00:00:00Z

; The database
[db]
  ; Seconds are enough
  wait|time.Duration = "90s"
  hosts = ["a"] ; primary first
`;

test('its own types go with no tag, and come back', () => {
  const value = { at: new Date(0), id: 1n, all: new Map([['a', new Date(5)]]), zero: -0 };
  expect(codec.encode(records[0])).toBe('id|int = "1"\nat = @1970-01-01T00:00:00Z\n');
  expect(codec.decode(codec.encode(value))).toEqual(value);
  expect(codec.serialize({ at: new Date(0) })).toEqual({ 'at|time.Time': '1970-01-01T00:00:00Z' });
});

test('errors have their position', () => {
  expect(errorOf(() => codec.decode('[a]\nb|int = "x"'))).toMatchObject({ path: ['a', 'b'], line: 2, column: 9 });
});

test('streams may be cut anywhere, and what the splitter throws is wrapped', async () => {
  const text = (await collect(codec.encodeStream(records))).join('');
  expect(await collect(codec.decodeStream([...text]))).toEqual(records);
  const scan = () => JSON.parse('');
  const broken = createCodec({ format: { ...format, streams: { splitter: () => ({ scan }) } } });
  await expect(collect(broken.decodeStream([text]))).rejects.toMatchObject({ code: 'syntax', record: 1 });
});

describe('updateFile', () => {
  async function updated(change: (value: any) => unknown, text = TEXT): Promise<string> {
    const path = file('a.ini', text);
    await updateFile(path, (value) => void change(value), codec);
    return readFileSync(path, 'utf8');
  }

  test.each<[(value: any) => unknown, string, string]>([
    [(v) => Object.assign(v, { name: 'till' }), '"shop"', '"till"'],
    [(v) => Object.assign(v, { port: 81 }), '"80"', '"81"'],
    [(v) => Object.assign(v, { name: 5n }), 'name = "shop"', 'name|int = "5"'],
    [(v) => Object.assign(v, { since: new Date(0) }), '2020', '1970'],
    [(v) => Object.assign(v, { debug: true }), '00Z\n', '00Z\ndebug = true\n'],
    [(v) => Object.assign(v, { log: { level: 1 } }), 'first\n', 'first\n[log]\nlevel = 1\n'],
    [(v) => Object.assign(v.db, { pool: 4 }), 'first\n', 'first\n  pool = 4\n'],
    [(v) => v.db.hosts.push('b'), '["a"]', '["a","b"]'],
    [(v) => delete v.port, 'port|uint16 = "80"\n', ''],
    [(v) => delete v.db.wait, '  wait|time.Duration = "90s"\n', ''],
  ])('%s changes only its own text', async (change, before, after) => {
    expect(await updated(change)).toBe(TEXT.replace(before, after));
    const crlf = (text: string) => text.replaceAll('\n', '\r\n');
    expect(await updated(change, crlf(TEXT))).toBe(crlf(TEXT.replace(before, after)));
  });

  test('adds to a file of comments, and to an empty section', async () => {
    expect(await updated((v) => Object.assign(v, { a: 1 }), '; none\n')).toBe('; none\na = 1\n');
    expect(await updated((v) => Object.assign(v.s, { a: 1 }), '[s] ; x\n[t]\n')).toBe('[s] ; x\na = 1\n[t]\n');
  });

  test('any change reads back, and the first comment stays', async () => {
    const key = fc.constantFrom('name', 'port', 'since', 'db', 'wait', 'hosts', 'new one');
    const leaf = fc.oneof(fc.integer(), fc.string(), fc.bigInt(), fc.constant(new Date(5)), fc.array(fc.nat()));
    const map = (value: fc.Arbitrary<unknown>) => fc.dictionary(key, value, { noNullPrototype: true });
    await fc.assert(
      fc.asyncProperty(map(fc.oneof(leaf, map(leaf))), async (changes) => {
        const text = await updated((value) => Object.assign(value, changes));
        expect(codec.decode(text)).toEqual({ ...codec.decode<object>(TEXT), ...changes });
        expect(text).toContain('; Checkout\n');
      }),
      seeded(100),
    );
  });
});

test.each(['syntax', 'locate'])('with no %s, errors in a file still have their line', async (part) => {
  const options = { format: { ...format, [part]: undefined } };
  await expect(loadFile(file('a.ini', 'a = 1\nb|int = "x"\n'), options)).rejects.toMatchObject({ line: 2, column: 9 });
  const schema = z.object({ db: z.object({ wait: z.string() }) });
  await expect(loadFile(file('a.ini', TEXT), { ...options, schema })).rejects.toMatchObject({ line: 9, column: 24 });
});

test('HTTP sends documents and streams, each under its media type', async () => {
  const request = new Request('http://127.0.0.1/', { headers: { accept: 'text/x-ini' } });
  const options = { formats: ['json', format] as const };
  expect(await readBody(respond(request, records[0], options), options)).toEqual(records[0]);
  const response = respond(request, ReadableStream.from(records), options);
  expect(response.headers.get('content-type')).toBe('text/x-ini-seq; charset=utf-8');
  expect(await collect(readStream(response, options))).toEqual(records);
});

describe('tmc --adapters', () => {
  const run = (args: string[], stdin = '') => tmc([...args, '--adapters', 'test/formats/own/ini.mjs'], { stdin });

  test('gets, sets and checks', async () => {
    const path = file('a.ini', TEXT);
    expect((await run(['get', path, 'db.wait'])).stdout).toBe('1m30s\n');
    expect((await run(['set', path, 'db.wait', '5s'])).code).toBe(0);
    expect(readFileSync(path, 'utf8')).toBe(TEXT.replace('90s', '5s'));
    const { stdout } = await run(['check', '-', '--from', 'ini'], 'a|int = "x"\nb|int = "y"\n');
    expect(stdout.match(/^\S+/gm)).toEqual(['<stdin>:1:9:', '<stdin>:2:9:']);
  });

  test('converts documents and records', async () => {
    const lines = '{"a|int":"1"}\n{"at|time.Time":"1970-01-01T00:00:00Z"}\n';
    const path = file('a.inis');
    await run(['convert', '-', path, '--from', 'jsonl'], lines);
    expect((await run(['convert', path, '-', '--to', 'jsonl'])).stdout).toBe(lines);
    expect((await run(['convert', '-', '-', '--from', 'yaml', '--to', 'ini'], 'a: 1')).stdout).toBe('a = 1\n');
    expect(await run(['convert', path, '-', '--to', 'ini'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/must be a map/),
    });
  });

  test('takes a binary format with no streams', async () => {
    const module = file(
      'raw.mjs',
      `export default { name: 'raw', mediaTypes: [], extensions: ['.raw'], binary: true,
      write: (tree) => Buffer.from(JSON.stringify(tree)), read: (bytes) => JSON.parse(Buffer.from(bytes)) }`,
    );
    const path = file('a.raw');
    await tmc(['convert', '-', path, '--from', 'jsonl', '--adapters', module], { stdin: '1\n2\n' });
    expect((await tmc(['get', path, '[1]', '--adapters', module])).stdout).toBe('2\n');
  });
});
