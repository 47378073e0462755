import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { copyOwner, safeMode } from '../atomic-write/access.ts';
import { haveAcls } from '../atomic-write/acl.ts';
import { siblingPath, uniqueName } from '../atomic-write/paths.ts';
import { attempt, hasCode } from '../task.ts';

const [STICKY, WRITABLE_BY_OTHERS, READABLE_BY_ALL] = [0o1000, 0o022, 0o755];

/** Makes a lock's folder, if there is none, such that whoever may replace the file may also clear a dead claim. */
export function makeFolder(folder: string, target: string): void {
  if (fs.existsSync(folder)) return;
  const parent = fs.statSync(dirname(folder));
  // Under an access control list, the mode does not say who may write. Those who may can still use `setAside`.
  const isShared = parent.mode & WRITABLE_BY_OTHERS && !haveAcls(dirname(folder))[0];
  try {
    fs.mkdirSync(folder, READABLE_BY_ALL);
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return;
    throw error;
  }
  attempt(() => {
    // Root must not give away what a link in the folder's place points to.
    const descriptor = fs.openSync(folder, fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
    try {
      // In a folder such as /tmp, it is the file's owner who may replace it.
      const { uid } = isShared && parent.mode & STICKY ? fs.statSync(target) : parent;
      const made = copyOwner(descriptor, { uid, gid: parent.gid });
      const mode = READABLE_BY_ALL | (isShared ? safeMode(parent, made) : made.mode & 0o7000);
      if ((made.mode & 0o7777) !== mode) fs.fchmodSync(descriptor, mode);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** Renames another user's dead lock out of the way. That may be allowed where emptying the folder is not. */
export function setAside(folder: string, target: string): void {
  const aside = siblingPath(target, `${uniqueName()}.tmp`);
  fs.renameSync(folder, aside);
  attempt(() => fs.rmSync(aside, { recursive: true }));
}

/** The time by the clock that stamps this file, which on a network or in a test is not ours. */
export function timeOnDisk(target: string): number | undefined {
  const probe = siblingPath(target, `${uniqueName()}.tmp`);
  const time = attempt(() => {
    fs.writeFileSync(probe, '', { flag: 'wx' });
    return fs.statSync(probe).mtimeMs;
  });
  attempt(() => fs.unlinkSync(probe));
  return time;
}
