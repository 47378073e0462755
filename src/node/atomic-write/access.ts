import * as fs from 'node:fs';
import { attempt } from '../task.ts';
import { copyList, haveLists, translateList } from './acl.ts';

const [SET_USER, SET_GROUP, GROUP_BITS] = [0o4000, 0o2000, 0o070];

/** Gives an open file another's owner and group, as far as allowed, and tells how it then stands. */
export function takeOwner(descriptor: number, { uid, gid }: Pick<fs.Stats, 'uid' | 'gid'>): fs.Stats {
  // Anyone may keep a group that they belong to; only root may keep another's ownership.
  attempt(() => fs.fchownSync(descriptor, -1, gid));
  attempt(() => fs.fchownSync(descriptor, uid, -1));
  return fs.fstatSync(descriptor);
}

/** As much of the old mode as gives nobody more, under the next owner and group. */
export function safeMode(old: fs.Stats, next: fs.Stats): number {
  const mode = old.mode & 0o7777 & ~(next.uid === old.uid ? 0 : SET_USER);
  if (next.gid === old.gid) return mode;
  // People move between "group" and "others" in both directions.
  const shared = mode & (mode >> 3) & 7;
  return (mode & ~SET_GROUP & ~0o077) | (shared << 3) | shared;
}

/** Gives a draft the access rights of the file that it is to replace. False if an access control list prevents it. */
export function takeAccess(file: string, draft: string, descriptor: number): boolean {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (!old) return true;
  const next = takeOwner(descriptor, old);
  let mode = safeMode(old, next);
  // With a list, the group's bits are its mask, and Linux ignores a list whose mask is empty.
  const [hasList, inheritsList] = old.mode & GROUP_BITS ? haveLists(file, draft) : [];
  if (hasList || inheritsList) {
    const fitsAsItIs = next.gid === old.gid && (next.uid === old.uid || !hasList);
    if (!((fitsAsItIs && copyList(file, descriptor)) || translateList(file, old, descriptor, next))) return false;
    mode = (mode & ~0o777) | (old.mode & 0o777);
  }
  // Some file systems have one mode for all files, and refuse the call.
  if ((fs.fstatSync(descriptor).mode & 0o7777) !== mode) fs.fchmodSync(descriptor, mode);
  return true;
}
