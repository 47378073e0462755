import * as fs from 'node:fs';
import { attempt } from '../task.ts';
import { copyAcl, haveAcls, translateAcl } from './acl.ts';

const [SET_USER, SET_GROUP, GROUP_BITS] = [0o4000, 0o2000, 0o070];

/** Gives an open file this owner and group, as far as the user may, and returns its new status. */
export function copyOwner(descriptor: number, { uid, gid }: Pick<fs.Stats, 'uid' | 'gid'>): fs.Stats {
  // Anyone may keep a group that they belong to; only root may keep another's ownership.
  attempt(() => fs.fchownSync(descriptor, -1, gid));
  attempt(() => fs.fchownSync(descriptor, uid, -1));
  return fs.fstatSync(descriptor);
}

/** The old mode, less each right that somebody would gain because the owner or the group has changed. */
export function safeMode(old: fs.Stats, next: fs.Stats): number {
  const mode = old.mode & 0o7777 & ~(next.uid === old.uid ? 0 : SET_USER);
  if (next.gid === old.gid) return mode;
  // With another group, a user may move from "group" to "others" or back, so both keep only the rights that both had.
  const shared = mode & (mode >> 3) & 7;
  return (mode & ~SET_GROUP & ~0o077) | (shared << 3) | shared;
}

/** Gives a draft the access rights of the file that it is to replace. False if an access control list prevents it. */
export function copyAccess(file: string, draft: string, descriptor: number): boolean {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (!old) return true;
  const next = copyOwner(descriptor, old);
  let mode = safeMode(old, next);
  // With a list, the group's bits are its mask, and Linux ignores a list whose mask is empty.
  const [hasAcl, inheritsAcl] = old.mode & GROUP_BITS ? haveAcls(file, draft) : [];
  if (hasAcl || inheritsAcl) {
    const fitsAsItIs = next.gid === old.gid && (next.uid === old.uid || !hasAcl);
    if (!((fitsAsItIs && copyAcl(file, descriptor)) || translateAcl(file, old, descriptor, next))) return false;
    mode = (mode & ~0o777) | (old.mode & 0o777);
  }
  // Some file systems have one mode for all files, and refuse the call.
  if ((fs.fstatSync(descriptor).mode & 0o7777) !== mode) fs.fchmodSync(descriptor, mode);
  return true;
}
