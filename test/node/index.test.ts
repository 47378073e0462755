import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as toml from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { avro } from '../../src/entries/avro.ts';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import { createCodec, Duration, type Format, typed } from '../../src/entries/index.ts';
import { loadFile, loadFileSync, saveFile, saveFileSync, updateFile } from '../../src/entries/node.ts';
import { assertSame, errorOf, rejectionOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { scratch } from './support.ts';

const file = scratch();
const read = (path: string) => fs.readFileSync(path, 'utf8');
const neighbours = (path: string) => fs.readdirSync(dirname(path));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const value = { name: 'café', wait: Duration.seconds(90), ids: new Set([1n]) };

describe.each(FORMAT_NAMES)('%s', (format) => {
  const name = `a${FORMATS[format].extensions[0]!.toUpperCase()}`;

  test('saves and loads by the extension', async () => {
    const [one, two] = [file(name), file(name)];
    await saveFile(one, value);
    saveFileSync(pathToFileURL(two), value);
    assertSame(createCodec({ format }).decode(fs.readFileSync(one)), value);
    assertSame(loadFileSync(one), value);
    assertSame(await loadFile(two), value);
    expect(neighbours(one)).toEqual([name]);
  });

  test('keeps pins through an update', async () => {
    const path = file(name);
    await saveFile(path, { a: typed('uint16', 1), b: typed('int8', 1), c: 1 });
    expect(await updateFile(path, async (old: any) => ({ ...old, a: 2 }))).toEqual({ a: 2, b: 1, c: 1 });
    assertSame(await loadFile(path, { exact: true }), { a: typed('uint16', 2), b: typed('int8', 1), c: 1 });
    expect(neighbours(path)).toEqual([name]);
  });
});

describe('saving', () => {
  test('indents JSON unless told not to', async () => {
    const path = file('a.json');
    await saveFile(path, { a: 1 });
    expect(read(path)).toBe('{\n  "a": 1\n}\n');
    await saveFile(path, { a: 1 }, { indent: 0 });
    expect(read(path)).toBe('{"a":1}\n');
  });

  test.each([saveFile, saveFileSync, (path: string) => updateFile(path, () => 2)])(
    'keeps the mode and writes through links (%#)',
    async (save) => {
      const path = file('real.json', '1\n');
      const link = file('link.json');
      fs.chmodSync(path, 0o664);
      fs.symlinkSync(path, link);
      await save(link, 2);
      expect([read(path), fs.statSync(path).mode & 0o777, fs.readlinkSync(link)]).toEqual(['2\n', 0o664, path]);
    },
  );

  test('creates the file that a link leads to', async () => {
    const link = file('link.json');
    fs.symlinkSync('real.json', link);
    await saveFile(link, 1);
    expect(read(join(dirname(link), 'real.json'))).toBe('1\n');
  });

  test('lets the last call win', async () => {
    const path = file('a.json');
    await Promise.all([saveFile(path, 'x'.repeat(2e6)), saveFile(path, 2)]);
    expect(read(path)).toBe('2\n');
  });

  test('leaves the file whole when the value cannot be written', async () => {
    const path = file('a.json', '1');
    expect(await rejectionOf(saveFile(path, { a: () => 1 }))).toMatchObject({ file: path, path: ['a'] });
    expect(errorOf(() => saveFileSync(path, 'x', { schema: z.number() })).code).toBe('validation');
    expect([read(path), neighbours(path)]).toEqual(['1', ['a.json']]);
  });

  test("takes a user's format", async () => {
    const format: Format<string> = {
      name: 'toml',
      mediaTypes: [],
      extensions: ['.toml'],
      write: (tree) => toml.stringify(tree),
      read: (text) => toml.parse(text),
    };
    const path = file('a.toml');
    await saveFile(path, { a: 1n }, { format });
    await updateFile(path, () => ({ a: 2n }), { format });
    expect(read(path)).toBe('"a|int" = "2"\n');
  });
});

describe('updating', () => {
  test('does not touch a file that stays the same', async () => {
    const path = file('a.yaml', 'a: 4.50');
    const { ino, mtimeMs } = fs.statSync(path);
    await updateFile(path, () => ({ a: 4.5 }));
    expect(fs.statSync(path)).toMatchObject({ ino, mtimeMs });
  });

  test("passes on the callback's error, and frees the lock", async () => {
    const path = file('a.json', '1');
    const error = new RangeError('no');
    await expect(updateFile(path, () => Promise.reject(error))).rejects.toBe(error);
    expect(neighbours(path)).toEqual(['a.json']);
    expect(await updateFile(path, () => 2)).toBe(2);
  });

  test.each([(c: any) => (c.a = 2), (c: any) => c.l.push(1), (c: any) => (c.a = { b: 1 })])(
    'refuses what an arrow function returns by accident (%#)',
    async (change) => {
      const path = file('a.yaml', 'l: []');
      expect((await rejectionOf(updateFile(path, change))).message).toMatch(/braces/);
      expect(read(path)).toBe('l: []');
    },
  );

  test('validates the new value, and refuses a schema that would change it', async () => {
    const path = file('a.yaml', 'a: 1');
    const small = z.object({ a: z.number().max(5) });
    expect((await rejectionOf(updateFile(path, () => ({ a: 9 }), { schema: small }))).code).toBe('validation');
    const schema = z.object({ a: z.number().transform((a) => a * 1000) });
    expect((await rejectionOf(updateFile(path, () => ({ a: 2000 }), { schema }))).message).toMatch(/transforms/);
    expect(read(path)).toBe('a: 1');
  });

  test('loses none of many updates', async () => {
    const path = file('a.yaml', 'n: 0 # count\n');
    await Promise.all(Array.from({ length: 20 }, () => updateFile<any>(path, async ({ n }) => ({ n: n + 1 }))));
    expect(read(path)).toBe('n: 20 # count\n');
  });

  test('starts again when an editor saves meanwhile', async () => {
    const path = file('a.yaml', 'a: 1\n');
    await updateFile<any>(path, (old) => {
      if (!old.b) fs.appendFileSync(path, 'b: 1\n');
      old.a++;
    });
    expect(read(path)).toBe('a: 2\nb: 1\n');
  });
});

describe('files as people save them', () => {
  const cp1252 = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');
  const ENCODINGS: [string, (text: string) => Buffer, string?][] = [
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', (text) => utf16(`\ufeff${text}`)],
    ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 without a mark', utf16],
    ['windows-1252', cp1252, 'latin1'],
    ['a mark against the option', (text) => Buffer.from(`\ufeff${text}`), 'windows-1252'],
  ];
  test.each(ENCODINGS)('%s is read and kept', async (_, encode, encoding) => {
    for (const name of ['a.json', 'a.yaml']) {
      const path = file(name, encode('{"a": "é€",\r\n "b": "x"}\r\n'));
      expect(await updateFile<any>(path, (old) => ({ ...old, b: 'ü' }), { encoding })).toEqual({ a: 'é€', b: 'ü' });
      expect(fs.readFileSync(path)).toEqual(encode('{"a": "é€",\r\n "b": "ü"}\r\n'));
    }
  });

  test('Shift JIS is written back', async () => {
    const path = file('a.yaml', Buffer.from('613a2093fa', 'hex'));
    await updateFile<any>(path, ({ a }) => ({ a: `${a}本` }), { encoding: 'shift_jis' });
    expect(fs.readFileSync(path, 'hex')).toBe('613a2093fa967b');
  });

  test('a code page is never guessed, nor made to hold what it cannot', async () => {
    const path = file('a.yaml', cp1252('a: 1\nb: é'));
    const error = await rejectionOf(loadFile(path));
    expect(error).toMatchObject({ code: 'encoding', line: 2, column: 4 });
    expect(error.message).toMatch(/code page.*encoding option/);
    expect((await rejectionOf(updateFile(path, () => '日', { encoding: 'cp1252' }))).code).toBe('encoding');
  });

  test.each([
    ['a.jsonc', '/* a */ [1, // b\n "//", /* c */ ]', [1, '//']],
    ['a.json', '{"a": {"a": 1,}, "b": ["a", "a"],}', { a: { a: 1 }, b: ['a', 'a'] }],
    ['a.yml', '', null],
    ['a.yml', 'a: |\n  \u00a0b', { a: '\u00a0b\n' }],
    ['a.yml', '# nothing\n', null],
  ])('%s: %j', (name, text, expected) => {
    expect(loadFileSync(file(name, text))).toEqual(expected);
  });
});

describe('errors', () => {
  test('show the line', async () => {
    const path = file('a.yaml', 'a: 1\r\nt|time.Duration: soon\r\n');
    const { message } = await rejectionOf(loadFile(path));
    expect(message.startsWith(`${path}:2:18: `)).toBe(true);
    expect(message.split('\n').slice(1)).toEqual(['  2 | t|time.Duration: soon', '    |                  ^']);
  });

  test('show only the near part of a long line, without controls', () => {
    const { message } = errorOf(() => loadFileSync(file('a.json', `[${'1,'.repeat(500)}\x1b[2J]`)));
    expect(message.length).toBeLessThan(400);
    expect(message).toContain('1,\\u001b[2J]');
  });

  test.each([
    ['a.json', '', 'truncated', 1, 1],
    ['a.json', '[,]', 'syntax', 1, 2],
    ['a.json', '[1,,]', 'syntax', 1, 5],
    ['a.json', '[1] /* open', 'truncated', 1, 5],
    ['a.json', '{"a": 1,\n "\\u0061": 2}', 'duplicate-key', 2, 2],
    ['a.json', '/* \n */ {"a|int": "x"}', 'invalid-payload', 2, 15],
    ['a.json', '{"a": {\n "port|int": "1"}}', 'validation', 2, 14],
    ['a.yaml', 'x: &x\n  port: no\na:\n  <<: *x', 'validation', 2, 9],
    ['a.yaml', 'a:\n\u00a0\u00a0b: 1', 'syntax', 2, 1],
    ['a.yaml', 'a: 1\n---\na: 2', 'syntax', 2, 1],
  ])('%s: %j', async (name, text, code, line, column) => {
    const path = file(name, text);
    const schema = z.object({ a: z.object({ port: z.number() }) });
    expect(await rejectionOf(loadFile(path, { schema }))).toMatchObject({ code, line, column, file: path });
  });

  test('name what is wrong with the call', async () => {
    const codes = await Promise.all(
      [
        loadFile(file('a.json')),
        updateFile(file('a.json'), () => 1),
        saveFile(join(file('none'), 'a.json'), 1),
        loadFile(file('a.ini', '')),
        loadFile(file('a.json', '1'), { encoding: 'nope' }),
        loadFile(file('a.json', '100'), { limits: { maxBytes: 2 } }),
        loadFile(dirname(file('a')), { format: 'json' }),
      ].map(async (call) => (await rejectionOf(call)).code),
    );
    expect(codes).toEqual([
      'not-found',
      'not-found',
      'not-found',
      'unsupported-format',
      'invalid-option',
      'limit',
      'io',
    ]);
  });
});

test('a schema may stand in the place of the options', async () => {
  const schema = z.object({ a: z.number() });
  const path = file('a.json', '{"a": 1}');
  expect((await loadFile(path, schema)).a satisfies number).toBe(1);
  expect((await rejectionOf(saveFile(path, { a: 'x' }, schema))).code).toBe('validation');
  expect((await rejectionOf(updateFile(path, () => ({ a: 'x' }), schema))).code).toBe('validation');
  expect(errorOf(() => loadFileSync(path, { shema: schema } as never)).message).toMatch(/"shema".*schema.*adapters/);
});

test('a callback that updates its own file is refused, and other updates only wait', async () => {
  const [path, other] = [file('a.json', '{"n": 0}'), file('b.json', '{"n": 0}')];
  const count = ({ n }: { n: number }) => ({ n: n + 1 });
  const nested = updateFile(path, () => updateFile(other, () => updateFile(path, count)));
  expect((await rejectionOf(nested)).message).toMatch(/updates its own file/);

  let started = () => {};
  const isRunning = new Promise<void>((resolve) => {
    started = resolve;
  });
  const first = updateFile<{ n: number }>(path, (old) => {
    started();
    return updateFile(other, count).then(() => count(old));
  });
  await isRunning;
  await Promise.all([updateFile(path, count), first]);
  expect([read(path), read(other), neighbours(path)]).toEqual(['{"n": 2}', '{"n": 1}', ['a.json']]);
});

test.each(['utf-8', 'utf-16le'])("half a surrogate pair from a user's format is refused in %s", async (encoding) => {
  const format: Format<string> = { name: 'text', mediaTypes: [], extensions: [], write: String, read: String };
  const path = file('a.txt', 'old');
  expect((await rejectionOf(saveFile(path, 'a\ud83d', { format, encoding }))).code).toBe('encoding');
  expect(read(path)).toBe('old');
});

test('with a schema, a .avro file is still a container', async () => {
  const schema = { type: 'record', name: 'A', fields: [{ name: 'n', type: 'int' }] };
  const options = { format: avro({ schema }) };
  const [path, datum] = [file('a.AVRO'), file('a.bin')];
  saveFileSync(path, { n: 1 }, options);
  await updateFile(path, () => ({ n: 2 }), options);
  expect([await loadFile(path, options), await loadFile(path)]).toEqual([{ n: 2 }, { n: 2 }]);
  await saveFile(datum, { n: 1 }, options);
  expect([...fs.readFileSync(datum)]).toEqual([2]);
});
