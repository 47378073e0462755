import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isUnwritableFolder } from '../files/handling.ts';
import { attempt, flush, flushFolder, hasCode, type Task } from '../task.ts';
import { copyAccess, copyOwner } from './access.ts';
import { siblingPath } from './paths.ts';
import { readAt, writeAll, writeAt } from './transfer.ts';

// A write into the file itself, as an append is, first goes to a rollback journal. The journal has a header, the file's
// old bytes from where the write starts, and the new bytes. The header is written last, and the file only after that.

/** The header's mark, and then as doubles: the write's start, the old and the new length, and the old bytes' checksum. */
const MARK = 'tmc undo';
const HEADER_SIZE = MARK.length + 4 * 8;

const [STICKY, READABLE_BY_ALL, GROUP_WRITES, OTHERS_WRITE] = [0o1000, 0o044, 0o020, 0o002];

/** A write, as its journal describes it. It replaces all of the file from `start` on. */
export interface Entry {
  readonly start: number;
  readonly old: Buffer;
  readonly newLength: number;
  /** Some of the new bytes. `position` counts from `start`. */
  readNew(position: number, length: number): Buffer;
}

/** FNV-1a. After a power cut, a journal may have its header but not the bytes that were written before it. */
function checksum(bytes: Uint8Array): number {
  let sum = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) sum = Math.imul(sum ^ (bytes[index] as number), 0x01000193);
  return sum >>> 0;
}

/** Where a file's journal may be: beside it, or among the temporary files if its own folder is not writable. */
function placesOf(target: string, { dev, ino }: fs.Stats): string[] {
  // Deno would ask the user for access to the temporary folder whenever a file is read.
  const spare = process.versions.deno ? undefined : attempt(() => join(tmpdir(), `.tmc-${dev}-${ino}.undo`));
  return [siblingPath(target, 'undo'), ...(spare ? [spare] : [])];
}

/** The paths of a file's journals. Nearly always there is none. `target` is an absolute path without links. */
export function journalsOf(target: string): string[] {
  const stats = attempt(() => fs.statSync(target, { throwIfNoEntry: false }));
  return stats ? placesOf(target, stats).filter((path) => attempt(() => fs.existsSync(path))) : [];
}

/** Whether a journal's owner could have changed the file anyway. In a folder such as /tmp, anyone can leave a journal. */
function isTrusted(path: string, { uid, gid }: fs.Stats, target: string): boolean {
  const file = fs.statSync(target);
  if ([0, file.uid].includes(uid) || file.mode & OTHERS_WRITE || uid === process.geteuid?.()) return true;
  if (file.mode & GROUP_WRITES && gid === file.gid) return true;
  return path === siblingPath(target, 'undo') && !(fs.statSync(dirname(target)).mode & STICKY);
}

function entryAt(descriptor: number, start: number, old: Buffer, newLength: number): Entry {
  const readNew = (position: number, length: number): Buffer =>
    readAt(descriptor, HEADER_SIZE + old.length + position, Math.max(Math.min(length, newLength - position), 0));
  return { start, old, newLength, readNew };
}

/** Calls `use` with the entry of a journal. It gives `undefined` if the journal is gone, incomplete or a stranger's. */
export function readJournal<T>(path: string, target: string, use: (entry: Entry) => T): T | undefined {
  let descriptor: number;
  try {
    descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ELOOP', 'EACCES', 'EPERM', 'ENXIO', 'EISDIR')) return undefined;
    throw error;
  }
  try {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile() || stats.size < HEADER_SIZE || !isTrusted(path, stats, target)) return undefined;
    const header = readAt(descriptor, 0, HEADER_SIZE);
    const field = (index: number): number => header.readDoubleLE(MARK.length + index * 8);
    const [start, oldLength, newLength] = [field(0), field(1), field(2)];
    const isSound = [start, oldLength, newLength].every((size) => Number.isSafeInteger(size) && size >= 0);
    if (header.indexOf(MARK) || !isSound || HEADER_SIZE + oldLength + newLength !== stats.size) return undefined;
    const old = readAt(descriptor, HEADER_SIZE, oldLength);
    return checksum(old) === field(3) ? use(entryAt(descriptor, start, old, newLength)) : undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The journal of a write that is being prepared. */
export class Journal {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #target: string;
  #size = 0;

  private constructor(path: string, target: string) {
    this.#descriptor = fs.openSync(path, 'wx+', 0o600);
    this.#path = path;
    this.#target = target;
  }

  /** Makes an empty journal. It gives `undefined` if there is no place for one. */
  static create(target: string): Journal | undefined {
    for (const path of placesOf(target, fs.statSync(target))) {
      try {
        return new Journal(path, target);
      } catch (error) {
        if (!isUnwritableFolder(error) && !hasCode(error, 'EEXIST', 'ENOENT', 'ERR_ACCESS_DENIED')) throw error;
      }
    }
    return undefined;
  }

  /** Adds bytes: first all the old ones, then the new. */
  *add(bytes: Uint8Array): Task {
    if (!this.#size) yield* writeAll(this.#descriptor, new Uint8Array(HEADER_SIZE), {});
    this.#size = (this.#size || HEADER_SIZE) + bytes.length;
    yield* writeAll(this.#descriptor, bytes, {});
  }

  /** Completes the journal, and waits until it is on the disk. */
  *seal(start: number, old: Buffer): Task<Entry> {
    const newLength = this.#size - HEADER_SIZE - old.length;
    const header = Buffer.alloc(HEADER_SIZE, MARK);
    for (const [index, field] of [start, old.length, newLength, checksum(old)].entries())
      header.writeDoubleLE(field, MARK.length + index * 8);
    attempt(() => this.#share());
    writeAt(this.#descriptor, 0, header);
    yield* flush(this.#descriptor);
    yield* flushFolder(dirname(this.#path));
    return entryAt(this.#descriptor, start, old, newLength);
  }

  /** Ends the work. With `keeps`, the journal stays for the next writer. */
  close(keeps: boolean): void {
    // A writer that took this one for dead may have put its own journal there.
    const isOurs = attempt(() => fs.lstatSync(this.#path).ino === fs.fstatSync(this.#descriptor).ino);
    attempt(() => fs.closeSync(this.#descriptor));
    if (isOurs && !keeps) attempt(() => fs.unlinkSync(this.#path));
  }

  /** Lets those read the journal who may read the file. In the temporary folder, which is open to more, it stays private. */
  #share(): void {
    if (this.#path !== siblingPath(this.#target, 'undo')) return;
    const file = fs.statSync(this.#target);
    // `copyAccess` starts a program, which takes longer than a small append.
    if ((file.mode & READABLE_BY_ALL) !== READABLE_BY_ALL) copyAccess(this.#target, this.#path, this.#descriptor);
    else {
      copyOwner(this.#descriptor, file);
      fs.fchmodSync(this.#descriptor, 0o644);
    }
  }
}
