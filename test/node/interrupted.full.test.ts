import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { appendRecords, loadFile, openConfig, saveFile, updateFile } from '../../src/entries/node.ts';
import { tmc as run } from '../cli/support.ts';
import { fileOf, record } from '../formats/avro/support.ts';
import { programs, scratch } from './support.ts';

const file = scratch();
const { script, tmc } = programs(file);
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGKILL'];

/** Interrupts a program at each of its points in turn, each time on a fresh file, and yields that file's path. */
function* interrupted(make: () => string, line: (path: string) => string[], signal: string) {
  for (let point = 1; ; point++) {
    const path = make();
    const [program = '', ...args] = line(path);
    const env = { ...process.env, FOLDER: fs.realpathSync(dirname(path)), POINT: String(point), SIGNAL: signal };
    const preloaded = ['--require', resolve('test/node/interrupt.cjs'), ...args];
    const result = spawnSync(program, preloaded, { env, encoding: 'utf8' });
    expect(result.stderr).toBe('');
    if (result.stdout) return;
    // The command may finish if the signal comes during its last steps. A library leaves the signal to end its host.
    if (args[0] === '-e' || result.status !== 0) expect(result.signal).toBe(signal);
    yield path;
  }
}

const besides = (path: string) => fs.readdirSync(dirname(path)).filter((name) => name !== basename(path));
const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

describe.skipIf(process.platform === 'win32').each(SIGNALS)('%s', (signal) => {
  // Each text takes several pages, so that a write can stop inside it.
  const OLD = { text: 'o'.repeat(20_000), rest: 'r'.repeat(10_000) };
  const [SHORTER, LONGER] = [10_000, 30_000].map((length) => ({ ...OLD, text: 'n'.repeat(length) })) as [
    typeof OLD,
    typeof OLD,
  ];
  const call = (body: string, next: typeof OLD) => (path: string, inPlace: boolean) =>
    script(`const next = ${JSON.stringify(next)}, options = { inPlace: ${inPlace} }; ${body}`, path);
  const command = (args: (path: string) => string[]) => (path: string, inPlace: boolean) =>
    tmc(...args(path), ...(inPlace ? ['--in-place'] : []));
  const CONFIG = "await (await tmc.openConfig(path, { ...options, defaults: { text: '' } })).update(() => next)";
  const source = file('next.json', json(LONGER));
  const writers = [
    ['saveFile', SHORTER, call('await tmc.saveFile(path, next, options)', SHORTER)],
    ['saveFileSync', LONGER, call('tmc.saveFileSync(path, next, options)', LONGER)],
    ['updateFile', LONGER, call('await tmc.updateFile(path, () => next, options)', LONGER)],
    ['config.update', SHORTER, call(CONFIG, SHORTER)],
    ['tmc convert', LONGER, command((path) => ['convert', source, path])],
    ['tmc set', SHORTER, command((path) => ['set', path, 'text', SHORTER.text])],
    ['tmc del', { rest: OLD.rest }, command((path) => ['del', path, 'text'])],
  ] as const;

  describe.each([false, true])('with inPlace: %s', (inPlace) => {
    test.each(writers)('%s leaves the old value or the new', { timeout: 300_000 }, async (name, next, line) => {
      const texts = [json(OLD), json(next)];
      const outcomes = new Set<number>();
      let torn = 0;
      const make = () => file('a.json', json(OLD));
      for (const path of interrupted(make, (path) => line(path, inPlace), signal)) {
        const value = await loadFile<object>(path);
        const outcome = texts.indexOf(json(value));
        outcomes.add(outcome);
        if (fs.readFileSync(path, 'utf8') !== texts[outcome]) torn++;
        expect((await run(['convert', path])).stdout).toBe(texts[outcome]);
        // Only a signal that comes while the lock is taken, before the write, may leave it behind.
        if (name.startsWith('tmc') && signal !== 'SIGKILL')
          expect(besides(path).filter((other) => other !== '.a.json.lock')).toEqual([]);

        await updateFile(path, () => {}, { inPlace, timeout: 0 });
        expect(fs.readFileSync(path, 'utf8')).toBe(texts[outcome]);
        expect(besides(path).filter((other) => !other.endsWith('.tmp'))).toEqual([]);
        await saveFile(path, 1, { inPlace, timeout: 0 });
        expect(fs.readFileSync(path, 'utf8')).toBe('1\n');
      }
      expect([...outcomes].sort()).toEqual([0, 1]);
      if (inPlace && signal === 'SIGKILL') expect(torn).toBeGreaterThan(0);
      else if (!inPlace || name.startsWith('tmc')) expect(torn).toBe(0);
    });
  });

  test('the first config.update leaves no file, or the whole of it', { timeout: 300_000 }, async () => {
    const outcomes = new Set<unknown>();
    for (const path of interrupted(
      () => file('a.json'),
      (path) => call(CONFIG, SHORTER)(path, false),
      signal,
    )) {
      outcomes.add(
        fs.existsSync(path) && fs.readFileSync(path, 'utf8') === json(SHORTER) ? 'whole' : fs.existsSync(path),
      );
      const config = await openConfig(path, { defaults: { text: '' }, timeout: 0 });
      expect((await config.update(() => ({ text: 'next' }))).text).toBe('next');
    }
    expect([...outcomes]).toEqual([false, 'whole']);
  });

  const rows = Array.from({ length: 5 }, (_, index) => ({ text: String(index).repeat(40_000) }));
  const lines = file('rows.jsonl', rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  const APPEND = `await tmc.appendRecords(path, await tmc.loadFile(${JSON.stringify(lines)}, { documents: true }))`;

  test.each([
    ['appendRecords', (path: string) => script(APPEND, path)],
    ['tmc append', (path: string) => tmc('append', lines, path)],
  ])('%s adds all of its records or none', { timeout: 300_000 }, async (name, line) => {
    const first = { text: 'first' };
    const old = await fileOf([first], { schema: record('Row', { text: 'string' }) });
    const outcomes = new Set<number>();
    let torn = 0;
    for (const path of interrupted(() => file('a.avro', old), line, signal)) {
      const found = await loadFile<object[]>(path, { documents: true });
      outcomes.add(found.length);
      expect(found).toEqual(found.length > 1 ? [first, ...rows] : [first]);
      if (found.length === 1 && !fs.readFileSync(path).equals(old)) torn++;
      expect((await run(['get', path, 'text'])).stdout.split('\n')).toHaveLength(found.length + 1);
      if (name.startsWith('tmc') && signal !== 'SIGKILL') expect(besides(path)).toEqual([]);

      await appendRecords(path, [{ text: 'last' }], { timeout: 0 });
      expect(besides(path).filter((other) => !other.endsWith('.tmp'))).toEqual([]);
      expect(await loadFile(path, { documents: true })).toEqual([...found, { text: 'last' }]);
    }
    expect([[...outcomes], torn > 0]).toEqual([[1, 6], signal === 'SIGKILL']);
  });
});
