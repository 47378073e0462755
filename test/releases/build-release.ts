import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { available, succeeds } from '../support/outside.ts';

/** The commit of each release. */
export const RELEASES = {
  '0.1.0': 'adf7e6127a9b74fb9536344410db7bd3b5c7e455',
  '0.2.0': '3cf3907a566c908e05e6dd19d9e707416ec05beb',
};

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const cache = join(homedir(), '.cache/typed-map-codec/releases');

/** Whether git has a commit. A shallow clone or an unpacked archive does not. */
export function hasCommit(commit: string): boolean {
  const present = succeeds('git', '-C', checkout, 'cat-file', '-e', `${commit}^{tree}`);
  return available(`the commit ${commit.slice(0, 7)} in git's history`, present);
}

/** Lends a folder this checkout's dependencies. The checkout that built it may be gone. */
function linkDependencies(folder: string): void {
  const link = join(folder, `node_modules-${process.pid}`);
  symlinkSync(join(checkout, 'node_modules'), link);
  renameSync(link, join(folder, 'node_modules'));
}

/** Gives the folder of a release's package, which its own script builds the first time. */
export function buildRelease(commit: string): string {
  const folder = join(cache, commit);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    // The folder gets its name last, so that a build which is cut short is never taken for a whole one.
    const draft = mkdtempSync(`${folder}-`);
    try {
      const archive = join(draft, 'source.tar');
      execFileSync('git', ['-C', checkout, 'archive', '--output', archive, commit, '--', '.', ':!test', ':!docs']);
      execFileSync('tar', ['-xf', archive], { cwd: draft });
      rmSync(archive);
      linkDependencies(draft);
      execFileSync('npm', ['run', '--silent', 'build:quick'], { cwd: draft });
      if (!existsSync(folder)) renameSync(draft, folder);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  linkDependencies(folder);
  return folder;
}
