import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { readBody, respond } from '../../src/entries/http.ts';
import { createCodec, Duration, defineAdapter, defineShape, shapeOf } from '../../src/entries/index.ts';
import { loadFile, saveFile, saveFileSync, updateFile } from '../../src/entries/node.ts';
import { tmc } from '../cli/support.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { edited, scratch } from './support.ts';

const file = scratch();
const s = Duration.seconds;
const TYPES = {
  timeout: 'time.Duration',
  port: 'uint16',
  id: 'int',
  v: 'string',
  'waits[*]': 'time.Duration',
  tags: 'js.Set',
  on: 'boolean',
};
const shape = defineShape(TYPES);

test.each<[string, object, string]>([
  ['timeout: 30s # c\nv: 1.10\non: yes\n', { timeout: s(45) }, 'timeout: 45s # c\nv: 1.10\non: yes\n'],
  ['timeout: 7d\nid: 1\n', { id: 2n, port: 80 }, 'timeout: 7d\nid: 2\nport: 80\n'],
  [
    'timeout|time.Duration: 30s\nport|uint16: 1\n',
    { timeout: s(45), port: 2 },
    'timeout|time.Duration: 45s\nport|uint16: 2\n',
  ],
  ['timeout: 5s\n', { timeout: '5s' }, 'timeout|any: 5s\n'],
  ['timeout|any: 5s\n', { timeout: s(5) }, 'timeout: 5s\n'],
  ['port: 1\n', { port: 70000, v: 1 }, 'port|any: 70000\nv|any: 1\n'],
  [
    'waits: [90s] # c\ntags: [a]\n',
    { waits: [s(90), s(1)], tags: new Set(['a', 'b']) },
    'waits: [90s, 1s] # c\ntags: [a, b]\n',
  ],
  ['tags|js.Set: [a] # c\n', { tags: new Set(['a', 'b']) }, 'tags|js.Set: [a, b] # c\n'],
  ['v: x\n', { v: NaN }, 'v|float64: NaN\n'],
])('an update of %j by %o', async (before, values, after) => {
  expect(await edited('yaml', before, (d) => ({ ...d, ...values }), { shape })).toBe(after);
});

test('a time in MessagePack stays text if it was', async () => {
  const path = file('a.msgpack', createCodec({ format: 'msgpack' }).encode({ t: '1970-01-01T00:00:00Z' }));
  await updateFile(path, () => ({ t: new Date(1000) }), { shape: defineShape({ t: 'time.Time' }) });
  expect(await loadFile(path)).toEqual({ t: '1970-01-01T00:00:01Z' });
});

test('HTTP reads and writes with no tags', async () => {
  const request = new Request('http://localhost/', {
    method: 'POST',
    body: '{"timeout":"1m","id":7}',
    headers: { 'content-type': 'application/json' },
  });
  const value = await readBody(request, { shape });
  expect(value).toEqual({ timeout: s(60), id: 7n });
  expect(await (await respond(request, value, { shape })).text()).toBe('{"timeout":"1m0s","id":7}');
});

describe('schemas', () => {
  const wait = z.codec(z.string(), z.instanceof(Duration), { decode: Duration.parse, encode: String });
  const schema = z.object({ wait, later: wait.optional(), n: z.number().default(1) });

  test('a two-way codec works in saving and updating', async () => {
    const path = file('a.yaml');
    await saveFile(path, { wait: s(1), n: 2 }, schema);
    saveFileSync(path, await loadFile(path, schema), schema);
    expect(readFileSync(path, 'utf8')).toBe('wait: 1s\n"n": 2\n');
    const other = file('b.yaml', 'wait: 90s # c\nunknown: 1\n');
    expect(await updateFile(other, (d) => ({ ...d, later: s(5) }), schema)).toEqual({ wait: s(90), later: s(5), n: 1 });
    expect(readFileSync(other, 'utf8')).toBe('wait: 90s # c\nlater: 5s\nunknown: 1\n');
    expect((await rejectionOf(saveFile(path, { wait: s(1), lost: 1 }, schema))).code).toBe('validation');
  });

  test('a one-way transform points to shapes', async () => {
    const oneWay = z.object({ wait: z.string().transform(Duration.parse) });
    const path = file('a.yaml', 'wait: 1s\n');
    expect((await rejectionOf(updateFile(path, () => ({ wait: s(2) }), oneWay))).message).toContain('shape');
    expect((await rejectionOf(saveFile(path, { wait: s(2) }, oneWay))).message).toContain('shape');
  });

  test('every problem is listed with its line', async () => {
    const { message } = await rejectionOf(
      loadFile(file('a.yaml', 'a: x\nb: 1\nc: x\n'), z.record(z.string(), z.number())),
    );
    expect(message).toMatch(/^.*a.yaml:1:4: .*\n.*\n.*\n.*a.yaml:3:4: .*\(at c\)$/);
  });
});

describe('the command', () => {
  const flag = () => ['--shape', file('shape.json', JSON.stringify(TYPES))];
  const [PLAIN, TAGGED] = [
    '{"timeout":"1m30s","port":80,"tags":[1]}\n',
    '{"timeout|time.Duration":"1m30s","port|uint16":"80","tags|js.Set":[1]}\n',
  ];

  test.each([
    [PLAIN, [], TAGGED],
    [TAGGED, [], PLAIN],
    [PLAIN, ['--plain'], PLAIN],
    [TAGGED, ['--tags'], TAGGED],
  ])('converts %j with %j', async (stdin, args, output) => {
    expect((await tmc(['convert', '--to', 'jsonl', ...flag(), ...args], { stdin })).stdout).toBe(output);
  });

  test('gets, sets, checks, inspects and compares', async () => {
    const path = file('a.yaml', 'timeout: 90s # c\nport: 80\n');
    expect((await tmc(['get', path, 'timeout', ...flag()])).stdout).toBe('1m30s\n');
    expect((await tmc(['inspect', path, ...flag()])).stdout).toMatch(/port +uint16 +80/);
    expect((await tmc(['set', path, 'port', '70000', ...flag()])).code).toBe(1);
    for (const [key, text] of [
      ['port', '81'],
      ['timeout', '45s'],
      ['v', '2'],
    ])
      await tmc(['set', path, key!, text!, ...flag()]);
    expect(readFileSync(path, 'utf8')).toBe('timeout: 45s # c\nport: 81\nv: "2"\n');
    expect((await tmc(['diff', file('a.json', PLAIN), file('b.json', TAGGED), ...flag()])).code).toBe(0);
    expect((await tmc(['check', file('b.yaml', 'timeout: 30\nport: x\n'), ...flag()])).stdout).toMatch(
      /:1:10: .*\n.*:2:7: .*\n$/,
    );
    expect((await tmc(['check', path, '--shape', file('s.json', '{"a":"Duration"}')])).stderr).toMatch(
      /s.json: .*did you mean time.Duration/,
    );
  });

  test('prints the shape of tagged files', async () => {
    expect(JSON.parse((await tmc(['shape'], { stdin: TAGGED })).stdout)).toEqual({
      timeout: 'time.Duration',
      port: 'uint16',
      tags: 'js.Set',
      'tags[*]': 'number',
    });
  });

  test('guesses a shape that reads the file', async () => {
    const path = file(
      'a.yaml',
      'at: 2024-01-02T03:04:05Z\nwait: 30s\ncpu: 500m\nurl: https://example.com/a\nids: [1, 9007199254740993]\nn: [1, 1.5]\nsome: [1s, soon]\n',
    );
    const { stdout } = await tmc(['shape', path, '--guess']);
    expect(JSON.parse(stdout)).toEqual({
      at: 'time.Time',
      wait: 'time.Duration',
      cpu: 'string',
      url: '*url.URL',
      'ids[*]': 'int',
      'n[*]': 'number',
      'some[*]': 'string',
    });
    expect((await tmc(['check', path, '--shape', file('shape.json', stdout)])).code).toBe(0);
  });
});

describe('subclasses', () => {
  class AppError extends Error {}
  class NotFound extends AppError {}
  const adapter = (type: typeof AppError, subclasses?: 'match' | 'refuse') =>
    defineAdapter({
      tag: `app.${type.name}`,
      class: type,
      subclasses,
      toData: ({ message }) => message,
      fromData: (message) => new type(message),
    });
  const trip = (value: unknown, ...adapters: ReturnType<typeof adapter>[]) => {
    const codec = createCodec({ adapters });
    return codec.decode<object>(codec.encode(value)).constructor;
  };

  test('are matched or refused on request, and an adapter of their own wins', () => {
    expect(trip(new NotFound('x'), adapter(AppError))).toBe(Error);
    expect(trip(new NotFound('x'), adapter(AppError, 'match'))).toBe(AppError);
    expect(trip(new AppError('x'), adapter(AppError, 'refuse'))).toBe(AppError);
    expect(errorOf(() => trip([new NotFound('x')], adapter(AppError, 'refuse')))).toMatchObject({
      path: [0],
      message: expect.stringContaining('NotFound'),
    });
    for (const how of ['match', 'refuse'] as const)
      expect(trip(new NotFound('x'), adapter(NotFound), adapter(AppError, how))).toBe(NotFound);
  });
});

test.each([
  ['7d', 7 * 86400],
  ['2w', 14 * 86400],
  ['5 min', 300],
  ['1 day 2 hours 3 secs', 93603],
  ['1.5d', 129600],
  ['5ms', 0.005],
])('the duration %j reads as people mean it', (text, seconds) =>
  expect(createCodec({ shape: shapeOf(s(0)) }).decode(JSON.stringify(text))).toEqual(s(seconds)),
);

test('a month is no duration, and a day has 24 hours', () => {
  for (const text of ['1mo', '1M', '1y', '1 mi']) errorOf(() => Duration.parse(text));
  expect(Duration.days(1.5)).toEqual(Duration.hours(36));
});

test.each([
  ['m.yaml', 'all:\n  m:\n    a: 1 # one\n    b: 2\n', 'all:\n  m:\n    b: 2\n    a: 1 # one\n'],
  ['m.json', '{"all": {"m": {"a": 1.0, "b": 2}}}', '{"all": {"m": {"b": 2, "a": 1.0}}}'],
  ['m.toml', '[all.m]\na = 1 # one\nb = 2\n', '[all.m]\nb = 2\na = 1 # one\n'],
])('a Map that is only reordered under a shape is reordered in %s', async (name, text, expected) => {
  const reverse = ({ all }: any) => ({ all: { m: new Map([...all.m].reverse()) } });
  for (const type of ['js.Map', 'int']) {
    const path = file(name, text);
    await updateFile(path, reverse, { shape: defineShape({ 'all.m': type }) });
    expect(readFileSync(path, 'utf8')).toBe(expected);
  }
});
