import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadFile, loadFileSync, saveFile, saveFileSync, updateFile } from '../../src/entries/node.ts';
import { tmc as inProcess } from '../cli/support.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { available } from '../support/outside.ts';
import { finished, inShell, programs, scratch } from './support.ts';

const file = scratch();
const { script, tmc } = programs(file);
const isLinux = available('Linux', process.platform === 'linux');
const limited = { format: 'json', limits: { maxBytes: 1000 } } as const;
const LOADERS = [loadFile, async (...args: Parameters<typeof loadFileSync>) => loadFileSync(...args)];

function fifo(): string {
  const path = file('pipe.json');
  execFileSync('mkfifo', [path]);
  return path;
}

describe.runIf(isLinux)('maxBytes', () => {
  test.each(LOADERS)('stops the reading of a pipe (%#)', async (load) => {
    const path = fifo();
    const writer = finished(['sh', '-c', 'head -c 30000000 /dev/zero > "$0"', path]);
    expect(await rejectionOf(load(path, limited))).toMatchObject({ limit: 'maxBytes', file: path });
    // It was cut off.
    expect((await writer).status).not.toBe(0);
  });

  test.each(['/dev/zero', '/proc/self/smaps'])('holds for %s, whose size is given as 0', async (path) => {
    for (const load of LOADERS) expect((await rejectionOf(load(path, limited))).reason).toMatch(/^The file exceeds/);
    const { code, stderr } = await inProcess(['get', path, '.', '--from', 'json', '--max-bytes', '1000']);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/The file exceeds --max-bytes/)]);
  });

  test.each(['json', 'jsonl', 'yaml'])("stops the command's reading of an endless pipe of %s", async (from) => {
    const line = tmc('get', fifo(), '.', '--from', from, '--max-bytes', '1000');
    const { status, stderr } = await finished(inShell(`yes | tr -d '\\n' > "$4" & "$@"`, '', line));
    expect([status, stderr]).toEqual([1, expect.stringContaining('--max-bytes')]);
  });

  test('holds for a file that grows during an update', async () => {
    const path = file('a.json', '1');
    const grow = () => {
      fs.truncateSync(path, 2 ** 32);
      return 2;
    };
    expect((await rejectionOf(updateFile(path, grow, limited))).limit).toBe('maxBytes');
  });

  test.each(LOADERS)('lets a slow pipe of exactly that size through (%#)', async (load) => {
    const path = fifo();
    const source = file('a.json', JSON.stringify('x'.repeat(299_998)));
    const writer = finished([
      'sh',
      '-c',
      'sleep 0.1; (head -c 9 "$1"; sleep 0.1; tail -c +10 "$1") > "$0"',
      path,
      source,
    ]);
    expect(await load(path, { limits: { maxBytes: 300_000 } })).toBe('x'.repeat(299_998));
    await writer;
  });
});

describe.runIf(isLinux)('a named pipe', () => {
  test('with nobody at the other end is an error in time', async () => {
    const [path, options] = [fifo(), { timeout: 20 }];
    for (const load of LOADERS) expect((await rejectionOf(load(path, options))).message).toMatch(/no writer for 20 ms/);
    expect((await rejectionOf(saveFile(path, 1, options))).message).toMatch(/no reader for 20 ms/);
    expect(errorOf(() => saveFileSync(path, 1, options))).toMatchObject({ file: path, cause: { code: 'ETIMEDOUT' } });
    expect((await rejectionOf(updateFile(path, () => 1))).message).toMatch(/regular file/);
  });

  test('whose other end does nothing is one too', async () => {
    const path = fifo();
    const end = fs.openSync(path, 'r+');
    expect((await rejectionOf(loadFile(path, { timeout: 20 }))).message).toMatch(/writer has sent nothing/);
    const stuck = rejectionOf(saveFile(path, 'x'.repeat(2e6), { timeout: 200 }));
    expect((await rejectionOf(saveFile(path, 1, { timeout: 1 }))).message).toMatch(/earlier save/);
    expect((await stuck).message).toMatch(/reader has taken nothing/);
    fs.closeSync(end);
  });

  test('carries a value within one process', async () => {
    const [path, value] = [fifo(), 'x'.repeat(3e5)];
    expect(await Promise.all([saveFile(path, value), loadFile(path)])).toEqual([undefined, value]);
  });
});

describe.runIf(isLinux)('an open descriptor', () => {
  const link = file('link.json');
  if (isLinux) fs.symlinkSync('/dev/stdout', link);

  test.each([
    ['/dev/stdout', 1],
    ['/dev/stderr', 2],
    ['/dev/fd/5', 5],
    ['/proc/self/fd/5', 5],
    ['/proc/thread-self/fd/5', 5],
    [link, 1],
  ])('is written where it stands (%#)', async (path, number) => {
    const log = file('log', 'old\n');
    const save = script(
      "await tmc.saveFile(path, 1, { format: 'json' }); tmc.saveFileSync(path, 2, { format: 'json' })",
      path,
    );
    await finished(inShell(`"$@" ${number}>> "$0"`, log, save));
    const convert = tmc('convert', file('a.json', '3'), path, '--to', 'json', '--in-place');
    await finished(inShell(`{ "$@"; echo end >&${number}; } ${number}>> "$0"`, log, convert));
    expect(fs.readFileSync(log, 'utf8')).toBe('old\n1\n2\n3\nend\n');
  });

  test('shares its position with the shell', async () => {
    const log = file('log');
    await finished(inShell('{ echo a; "$@"; echo b; } > "$0"', log, script('await tmc.saveFile(path, 1)', link)));
    expect(fs.readFileSync(log, 'utf8')).toBe('a\n1\nb\n');
  });

  test('of another process is appended to', async () => {
    const log = file('log', 'old\n');
    const descriptor = fs.openSync(log, 'a');
    await finished(script("await tmc.saveFile(path, 1, { format: 'json' })", `/proc/${process.pid}/fd/${descriptor}`));
    fs.closeSync(descriptor);
    expect(fs.readFileSync(log, 'utf8')).toBe('old\n1\n');
  });

  test('that is open for reading can be loaded, but not saved or updated', async () => {
    const real = file('a.json', '1');
    const descriptor = fs.openSync(real, 'r');
    const path = `/dev/fd/${descriptor}`;
    expect(await loadFile(path, limited)).toBe(1);
    expect((await rejectionOf(saveFile(path, 2, limited))).code).toBe('io');
    expect((await rejectionOf(updateFile(path, () => 2, limited))).message).toMatch(/descriptor/);
    fs.closeSync(descriptor);
    expect(fs.readFileSync(real, 'utf8')).toBe('1');
  });

  test('that is an empty pipe reads as empty', async () => {
    const { stderr } = await finished(
      inShell(': | "$@"', '', script("await tmc.loadFile(path, { format: 'json' })", '/dev/stdin')),
    );
    expect(stderr).toMatch(/^\/dev\/stdin:1:1: /);
  });
});
