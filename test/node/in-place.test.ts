import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { loadFileSync, saveFile, saveFileSync, updateFile } from '../../src/entries/node.ts';
import { rejectionOf } from '../support/assert.ts';
import { available, succeeds } from '../support/outside.ts';
import { as, canSwitchUser, finished, inShell, programs, scratch } from './support.ts';

const file = scratch();
const { writers, script } = programs(file);
const OLD = `{"n": 1${'0'.repeat(15)}}`;
const FINE = { status: 0, stderr: '' };
const adviceFor = (name: string) => (name.startsWith('tmc') ? 'use --in-place' : 'use the inPlace option');
const canMount = available('a mount namespace', succeeds('unshare', '-m', 'true'));
const hasUsers = canSwitchUser();

describe.each(writers)('%s', (name, write) => {
  test.runIf(canMount)('advises on a file that is mounted alone, and can write it in place', async () => {
    const [host, path] = [file('a.json', OLD), file('a.json', '')];
    const mounted = (line: string[]) =>
      finished(['unshare', '-m', ...inShell(`mount --bind "$0" '${path}' && "$@"`, host, line)]);
    const { status, stderr } = await mounted(write(path));
    expect([status, stderr]).toEqual([1, expect.stringMatching(`^${path}: .*mounted alone.*${adviceFor(name)}`)]);
    expect(fs.readFileSync(host, 'utf8')).toBe(OLD);
    expect(await mounted(write(path, true))).toMatchObject(FINE);
    expect([loadFileSync(host), fs.readdirSync(dirname(path))]).toEqual([{ n: 2 }, ['a.json']]);
  });

  test.runIf(hasUsers)('does the same in a folder that is not writable', async () => {
    const path = file('a.json', OLD);
    fs.chmodSync(dirname(path), 0o755);
    fs.chownSync(path, 1234, 1234);
    expect((await finished([...as({ uid: 1234 }), ...write(path)])).stderr).toMatch(
      RegExp(`folder.*${adviceFor(name)}`),
    );
    expect(await finished([...as({ uid: 1234 }), ...write(path, true)])).toMatchObject(FINE);
    expect(loadFileSync(path)).toEqual({ n: 2 });
  });
});

describe('in place', () => {
  test('a missing file is made, and hard links follow', async () => {
    const [path, link] = [file('a.json'), file('b.json')];
    await saveFile(path, 1, { inPlace: true });
    fs.linkSync(path, link);
    await saveFile(path, 2, { inPlace: true });
    expect(loadFileSync(link)).toBe(2);
  });

  test('updates from several processes lose nothing', async () => {
    const path = file('a.json', '0');
    const line = script(
      'for (let i = 0; i < 15; i++) await tmc.updateFile(path, (n) => n + 1, { inPlace: true })',
      path,
    );
    await Promise.all([line, line, line].map(finished));
    expect(loadFileSync(path)).toBe(45);
  });

  test.skipIf(process.platform === 'win32')('a write that runs out of room puts the old contents back', async () => {
    const path = file('a.json', OLD);
    const line = script("await tmc.saveFile(path, 'x'.repeat(1e5), { inPlace: true })", path);
    expect((await finished(inShell('ulimit -f 4; "$@"', '', line))).stderr).toMatch(/too large/);
    expect(fs.readFileSync(path, 'utf8')).toBe(OLD);
  });
});

describe('a refusal as on Windows', () => {
  // The source imports these by name, and `syncBuiltinESMExports` makes those imports follow the spies.
  beforeEach(() => {
    vi.spyOn(fs, 'renameSync');
    vi.spyOn(fs, 'mkdirSync');
    syncBuiltinESMExports();
  });
  afterEach(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });

  const refuse = (): never => {
    throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
  };

  test.each([saveFile, saveFileSync, (path: string) => updateFile(path, () => 2)])('may pass (%#)', async (save) => {
    const path = file('a.json', '1');
    vi.mocked(fs.renameSync).mockImplementationOnce(refuse).mockImplementationOnce(refuse);
    vi.mocked(fs.mkdirSync).mockImplementationOnce(refuse);
    await save(path, 2);
    expect(fs.renameSync).toHaveBeenCalledTimes(3);
    expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([2, ['a.json']]);
  });

  test('does not hide what the other program wrote meanwhile', async () => {
    const path = file('a.json', '1');
    vi.mocked(fs.renameSync).mockImplementationOnce(() => {
      fs.writeFileSync(path, '10');
      refuse();
    });
    expect(await updateFile<number>(path, (n) => n + 1)).toBe(11);
  });

  test('that lasts is an error, and the file stays whole', async () => {
    const path = file('a.json', '1');
    vi.mocked(fs.renameSync).mockImplementation(refuse);
    expect(await rejectionOf(saveFile(path, 2))).toMatchObject({ code: 'io', file: path, cause: { code: 'EPERM' } });
    expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([1, ['a.json']]);
  });
});
