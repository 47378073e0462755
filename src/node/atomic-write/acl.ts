import { type StdioOptions, spawnSync } from 'node:child_process';
import type { Stats } from 'node:fs';
import { attempt, hasCode } from '../task.ts';

// Node has no call for access control lists, so this asks the system's programs.

/**
 * The caller's PATH is not used, since `npm run` fills it with the programs of packages. The last folder is NixOS's.
 */
const ENV = { PATH: '/usr/bin:/bin:/run/current-system/sw/bin', LC_ALL: 'C' };
const TIMEOUT_MS = 30_000;

/**
 * The path by which a child process reaches the draft. Unlike a name in a shared folder, it cannot be swapped for
 * another file.
 */
const DRAFT = '/proc/self/fd/3';

/** Runs a program. Gives its output, or undefined if it is absent, forbidden or fails. */
function runProgram(program: string, args: readonly string[], draft?: number): string | undefined {
  const stdio: StdioOptions = ['ignore', 'pipe', 'ignore', draft ?? 'ignore'];
  // Under Node's permission model, the call itself throws.
  const result = attempt(() => spawnSync(program, args, { env: ENV, stdio, encoding: 'latin1', timeout: TIMEOUT_MS }));
  // Any other failure, such as a timeout or a lack of memory, must not pass for a file without a list.
  if (result?.error && !hasCode(result.error, 'ENOENT', 'EACCES', 'EPERM', 'ENOSYS')) throw result.error;
  return result?.status === 0 ? result.stdout : undefined;
}

/**
 * Whether each path has an access control list, which `ls` shows by a plus after the mode. The paths must be absolute.
 */
export function haveAcls(...paths: readonly string[]): boolean[] {
  const lines = process.platform === 'linux' ? runProgram('ls', ['-dnqU', ...paths])?.split('\n') : undefined;
  return paths.map((_, index) => lines?.[index]?.[10] === '+');
}

/** Gives a draft the file's list, or none if it has none. Says whether that worked. */
export function copyAcl(file: string, draft: number): boolean {
  return runProgram('cp', ['--attributes-only', '--preserve=mode', file, DRAFT], draft) !== undefined;
}

/** The same for a draft with another owner or group. The old ones get entries, and the new group gains nothing. */
export function translateAcl(file: string, old: Stats, draft: number, next: Stats): boolean {
  const text = runProgram('getfacl', ['--omit-header', '--numeric', '--no-effective', file]);
  if (text === undefined) return false;
  const list = new Map<string, number>();
  for (const [, who = '', r, w, x] of text.matchAll(/^(\w+:\d*):(.)(.)(.)$/gm)) {
    list.set(who, (r === 'r' ? 4 : 0) | (w === 'w' ? 2 : 0) | (x === 'x' ? 1 : 0));
  }
  const rights = (who: string): number => list.get(who) ?? 0;
  list.set('mask:', list.get('mask:') ?? rights('group:'));
  if (next.uid !== old.uid) list.set(`user:${old.uid}`, rights('user:'));
  if (next.gid !== old.gid) {
    // A member of the new group may have been in any of the groups, or in none.
    const least = [...list].reduce((all, [who, bits]) => (/^(?:group|other):/.test(who) ? all & bits : all), 7);
    list.set(`group:${old.gid}`, rights(`group:${old.gid}`) | rights('group:'));
    list.set('group:', least);
  }
  const entries = [...list].map(([who, bits]) => `${who}:${bits}`);
  return runProgram('setfacl', ['--set', entries.join(), DRAFT], draft) !== undefined;
}
