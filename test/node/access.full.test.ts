import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadFileSync, saveFile } from '../../src/entries/node.ts';
import { available, succeeds } from '../support/outside.ts';
import { as, canSwitchUser, finished, inShell, programs, scratch } from './support.ts';

const file = scratch();
const { writers, script } = programs(file);
const [OWNER, NAMED, TEAM] = [1234, 1235, 2000];
const PEOPLE = {
  owner: { uid: OWNER },
  named: { uid: NAMED },
  team: { uid: 1236, groups: [TEAM] },
  ownersFriend: { uid: 1237, groups: [OWNER] },
  namedsFriend: { uid: 1238, groups: [NAMED] },
  stranger: { uid: 1239 },
};
const hasUsers = canSwitchUser();
const hasLists = hasUsers && available('setfacl', succeeds('setfacl', '-m', 'u:1:r', file('probe', '')));
const canMount = hasUsers && available('a mount namespace', succeeds('unshare', '-m', 'true'));

function owned(mode: number, list?: string): string {
  const path = file('a.json', '{"n": 1}');
  fs.chmodSync(dirname(path), 0o777);
  fs.chownSync(path, OWNER, TEAM);
  fs.chmodSync(path, mode);
  if (list) execFileSync('setfacl', ['-m', list, path]);
  return path;
}

/** What the kernel lets each of them do. */
function rights(path: string): Record<string, string> {
  const may = (user: { uid: number }) => [...'rw'].filter((right) => succeeds(...as(user), 'test', `-${right}`, path));
  return Object.fromEntries(Object.entries(PEOPLE).map(([name, user]) => [name, may(user).join('')]));
}

const listOf = (path: string) => execFileSync('getfacl', ['-np', path], { encoding: 'utf8' });
const saveAs = (user: { uid: number }, path: string) => [...as(user), ...script('await tmc.saveFile(path, 2)', path)];
const FINE = { status: 0, stderr: '' };

describe.runIf(hasLists)('access control lists', () => {
  test.each(writers)('%s keeps the list', async (_, write) => {
    const path = owned(0o600, `u:${NAMED}:rw`);
    const [before, { ino }] = [listOf(path), fs.statSync(path)];
    expect(await finished(write(path))).toMatchObject(FINE);
    expect([listOf(path), loadFileSync(path)]).toEqual([before, { n: 2 }]);
    expect(rights(path)).toMatchObject({ named: 'rw', team: '' });
    expect(fs.statSync(path).ino).not.toBe(ino);
  });

  test.each(writers)("%s does not add the folder's default list", async (_, write) => {
    const path = owned(0o640);
    execFileSync('setfacl', ['-dm', `u:${NAMED}:rw`, dirname(path)]);
    const before = listOf(path);
    expect(await finished(write(path))).toMatchObject(FINE);
    expect([listOf(path), rights(path).named]).toEqual([before, '']);
  });

  test("a new file gets the folder's default list", async () => {
    const path = file('a.json');
    execFileSync('setfacl', ['-dm', `u:${NAMED}:rw`, dirname(path)]);
    await saveFile(path, 1);
    expect(listOf(path)).toContain(`user:${NAMED}:rw-\n`);
  });

  test.each([
    ['the owner, who is not in the group', 'owner', 0o640, `u:${NAMED}:rw`],
    ['the named user', 'named', 0o600, `u:${NAMED}:rw`],
    ['the owner, where a user is shut out', 'owner', 0o644, `u:${NAMED}:-`],
    ['the owner, where the group is shut out', 'owner', 0o604, `u:${NAMED}:rw`],
  ] as const)('saved by %s, nobody gains and no user loses', async (_, saver, mode, list) => {
    const path = owned(mode, list);
    const before = rights(path);
    expect(await finished(saveAs(PEOPLE[saver], path))).toMatchObject(FINE);
    // One who is in the new group may also be in the old one.
    expect(rights(path)).toEqual(mode === 0o604 ? { ...before, ownersFriend: '' } : before);
  });

  test.runIf(canMount)(
    'without getfacl, a list is copied where it can be, and otherwise the save is refused',
    async () => {
      const hidden = (line: string[]) => [
        'unshare',
        '-m',
        ...inShell('mount --bind "$0" /usr/bin/getfacl && "$@"', '/dev/null', line),
      ];
      const path = owned(0o600, `u:${NAMED}:rw`);
      const before = listOf(path);
      expect((await finished(hidden(saveAs(PEOPLE.named, path)))).stderr).toMatch(/getfacl.*inPlace/);
      expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([{ n: 1 }, ['a.json']]);
      expect(await finished(hidden(saveAs({ uid: 0 }, path)))).toMatchObject(FINE);
      expect([loadFileSync(path), listOf(path)]).toEqual([2, before]);
    },
  );
});

test.runIf(hasUsers).each([
  [0o640, 0o600],
  [0o664, 0o644],
  [0o604, 0o600],
  [0o2755, 0o755],
])('a group that cannot be kept does not pass its rights on (%#)', async (mode, expected) => {
  const path = owned(mode);
  expect(await finished(saveAs(PEOPLE.owner, path))).toMatchObject(FINE);
  expect(fs.statSync(path)).toMatchObject({ gid: OWNER, mode: fs.constants.S_IFREG | expected });
});

test.runIf(canMount)('a system without ls still saves', async () => {
  const path = owned(0o640);
  const line = inShell('mount --bind "$0" /bin/ls && "$@"', '/dev/null', saveAs({ uid: 0 }, path));
  expect(await finished(['unshare', '-m', ...line])).toMatchObject(FINE);
  expect([loadFileSync(path), fs.statSync(path).mode & 0o777]).toEqual([2, 0o640]);
});
