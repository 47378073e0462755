import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadFileSync, saveFile, updateFile } from '../../src/entries/node.ts';
import { rejectionOf } from '../support/assert.ts';
import { available, succeeds } from '../support/outside.ts';
import { as, canSwitchUser, finished, programs, scratch } from './support.ts';

const file = scratch();
const { script, tmc } = programs(file);
const count = ({ n }: { n: number }) => ({ n: n + 1 });
const lockOf = (path: string) => join(dirname(path), '.a.json.lock');
const FINE = { status: 0, stderr: '' };

/** Starts a process that holds the lock until its input ends. It reports each run of its callback. */
async function holder(path: string, user: string[] = [], first = '') {
  const body = `${first}; await tmc.updateFile(path, async ({ n }) => {
    console.log('holding');
    if (!process.stdin.destroyed) for await (const _ of process.stdin);
    return { n: n + 1 };
  })`;
  const [program = '', ...args] = [...user, ...script(body, path)];
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  expect(String(await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]))).toBe('holding\n');
  return child;
}

afterEach(() => {
  vi.useRealTimers();
});

describe.each([-60_000, 60_000])('with fake timers that are %i ms off', (skew) => {
  test('an update works', async () => {
    const path = file('a.json', '{"n": 0}');
    vi.useFakeTimers({ now: Date.now() + skew });
    await Promise.all([updateFile(path, count), updateFile(path, count)]);
    expect([loadFileSync(path), vi.getTimerCount()]).toEqual([{ n: 2 }, 0]);
  });

  test('a living holder is waited for, and the wait has an end', async () => {
    const path = file('a.json', '{"n": 0}');
    const child = await holder(path);
    vi.useFakeTimers({ now: Date.now() + skew });
    const error = await rejectionOf(updateFile(path, count, { timeout: 100 }));
    expect(error).toMatchObject({ code: 'io', file: path, cause: { code: 'ETIMEDOUT' } });
    expect(error.message).toContain(`.a.json.lock has been held by process ${child.pid} for 100 ms`);
    const waiting = updateFile(path, count);
    child.stdin.end();
    expect(await waiting).toEqual({ n: 2 });
  });
});

test('a holder whose clock is off keeps its lock past its heartbeat', async () => {
  const path = file('a.json', '{"n": 0}');
  const skewed =
    'const Real = Date; Date = class extends Real { constructor() { super(1e12); } static now() { return 1e12; } }';
  const child = await holder(path, [], skewed);
  const claim = join(lockOf(path), fs.readdirSync(lockOf(path))[0]!);
  const { mtimeMs } = fs.statSync(claim);
  await vi.waitFor(() => expect(fs.statSync(claim).mtimeMs).not.toBe(mtimeMs), 30_000);
  const { status, stderr } = await finished(tmc('set', path, 'n', '5', '--timeout', '50'));
  child.stdin.end();
  await once(child, 'exit');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/held by process.*raise --timeout/)]);
});

describe('within a process', () => {
  test('a callback that never ends fails those behind it, and the line goes on', async () => {
    const path = file('a.json', '{"n": 0}');
    let release = () => {};
    const gate = new Promise<void>((resolve) => {
      release = resolve;
    });
    const first = updateFile<{ n: number }>(path, (old) => gate.then(() => count(old)));
    const [second, third] = [updateFile(path, count, { timeout: 20 }), updateFile(path, count, { timeout: Infinity })];
    expect((await rejectionOf(second)).message).toMatch(/a\.json: An earlier update.*callback/);
    release();
    expect(await Promise.all([first, third])).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test('a line that moves may take longer than the timeout', async () => {
    const path = file('a.json', '1');
    const calls = Array.from({ length: 25 }, () => updateFile(path, () => sleep(100), { timeout: 2000 }));
    expect(await Promise.all(calls)).toEqual(Array(25).fill(1));
  });

  test.each([{ timeout: -1 }, { timeout: Number.NaN }, { inPlace: 'yes' }])('%j is refused', async (options) => {
    expect((await rejectionOf(saveFile(file('a.json'), 1, options as never))).code).toBe('invalid-option');
  });
});

describe.runIf(canSwitchUser())('between users', () => {
  const TEAM = 2000;
  const [ann, bob] = [1234, 1235].map((uid) => as({ uid, groups: [TEAM] })) as [string[], string[]];
  const counting = (user: string[], path: string, times: number) => {
    const call = 'await tmc.updateFile(path, ({ n }) => ({ n: n + 1 }), { timeout: 20000 })';
    return finished([...user, ...script(`process.umask(0o077); for (let i = 0; i < ${times}; i++) ${call}`, path)]);
  };
  function shared(owner: number, mode: number): string {
    const path = file('a.json', '{"n": 0}');
    fs.chownSync(path, 1234, TEAM);
    fs.chmodSync(path, 0o660);
    fs.chownSync(dirname(path), owner, TEAM);
    fs.chmodSync(dirname(path), mode);
    return path;
  }

  test.each([0o770, 0o2775])('two of one group take turns (%#)', async (mode) => {
    const path = shared(0, mode);
    expect(await Promise.all([ann, bob, ann, bob].map((user) => counting(user, path, 15)))).toMatchObject(
      Array(4).fill(FINE),
    );
    expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([{ n: 60 }, ['a.json']]);
    expect(fs.statSync(path)).toMatchObject({ gid: TEAM, mode: fs.constants.S_IFREG | 0o660 });
  });

  test.runIf(available('setfacl', succeeds('setfacl', '--version')))('two who share by a list take turns', async () => {
    const path = shared(1234, 0o700);
    fs.chmodSync(path, 0o600);
    execFileSync('setfacl', ['-m', 'u:1235:rwX', path, dirname(path)]);
    expect(await Promise.all([ann, bob, ann, bob].map((user) => counting(user, path, 15)))).toMatchObject(
      Array(4).fill(FINE),
    );
    expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([{ n: 60 }, ['a.json']]);
  });

  test.each([
    ["root, in the user's folder", [], 1234, 0o755],
    ["root, in the group's folder", [], 0, 0o770],
    ['root, in a folder like /tmp', [], 0, 0o1777],
    ['another member of the group', bob, 0, 0o770],
  ])('the lock of a killed process is cleared: %s', async (_, user, owner, mode) => {
    const path = shared(owner, mode);
    const child = await holder(path, user);
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(await counting(ann, path, 1)).toMatchObject(FINE);
    expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([{ n: 1 }, ['a.json']]);
  });

  test.each([
    ['empty', 0o700, false],
    ['with a dead claim', 0o755, true],
    ['unreadable', 0o700, true],
  ])('a lock in which only root may write gives way: %s', async (_, mode, hasClaim) => {
    const path = shared(1234, 0o755);
    fs.mkdirSync(lockOf(path), mode);
    if (hasClaim) {
      fs.writeFileSync(join(lockOf(path), '1-x@elsewhere'), '');
      fs.utimesSync(join(lockOf(path), '1-x@elsewhere'), 1, 1);
    }
    expect(await counting(ann, path, 1)).toMatchObject(FINE);
    expect([loadFileSync(path), fs.existsSync(lockOf(path))]).toEqual([{ n: 1 }, false]);
  });

  test('such a lock is respected while root is at work', async () => {
    const path = shared(1234, 0o755);
    const child = await holder(path);
    fs.chownSync(lockOf(path), 0, 0);
    const { stderr } = await finished([...ann, ...tmc('set', path, 'n', '5', '--timeout', '100')]);
    child.stdin.end();
    await once(child, 'exit');
    expect([stderr, loadFileSync(path)]).toEqual([expect.stringContaining(`process ${child.pid}`), { n: 1 }]);
  });
});
