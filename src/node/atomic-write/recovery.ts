import * as fs from 'node:fs';
import type { Handling } from '../files/handling.ts';
import { attempt, type Task } from '../task.ts';
import { type Entry, journalsOf, readJournal } from './journal.ts';
import { type Extent, readAll, readAt, writeAt } from './transfer.ts';

/** A kill or a power cut never stops a write inside one of these. */
const SECTOR = 512;
/** How many bytes are compared at a time. */
const WINDOW = 2 ** 20;
/** How often a reader looks again at a file whose size keeps changing. */
const LOOKS = 20;

/**
 * Whether a file of this size holds a write that is not complete: each sector has its old or its new bytes. A file with
 * any other bytes has been changed by something else since, and the journal must not be applied to it.
 */
function isUnfinished(descriptor: number, size: number, { start, old, newLength, readNew }: Entry): boolean {
  const length = size - start;
  if (length < Math.min(old.length, newLength) || length > Math.max(old.length, newLength)) return false;
  let isComplete = length === newLength;
  for (let at = 0; at < length; ) {
    const count = Math.min(WINDOW - ((start + at) % WINDOW), length - at);
    const found = readAt(descriptor, start + at, count);
    // After a power cut, a file may have its new size and zeros where the new bytes belong.
    const before = Buffer.concat([old.subarray(at, at + count)], count);
    const after = Buffer.from(before);
    after.set(readNew(at, count));
    for (let from = found.equals(after) ? count : 0; from < count; ) {
      const to = from + SECTOR - ((start + at + from) % SECTOR);
      const sector = found.subarray(from, to);
      if (!sector.equals(after.subarray(from, to)) && !sector.equals(before.subarray(from, to))) return false;
      [isComplete, from] = [false, to];
    }
    at += count;
  }
  return !isComplete;
}

/** The write that an open file of this size is in the middle of, if there is one. */
function unfinishedWrite(target: string, descriptor: number, size: number): Entry | undefined {
  const check = (entry: Entry): Entry | undefined => (isUnfinished(descriptor, size, entry) ? entry : undefined);
  return journalsOf(target)
    .map((path) => readJournal(path, target, check))
    .find(Boolean);
}

function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Gives a file its old bytes and size again. If this is interrupted too, the journal still fits the file. */
export function rollBack(descriptor: number, { start, old }: Pick<Entry, 'start' | 'old'>): void {
  if (fs.fstatSync(descriptor).size > start + old.length) fs.ftruncateSync(descriptor, start + old.length);
  writeAt(descriptor, start, old);
  fs.fsyncSync(descriptor);
}

/** Takes back a write that was interrupted, and removes its journal. A writer calls this before it reads the file. */
export function recover(target: string): void {
  const journals = journalsOf(target);
  if (!journals.length) return;
  const entry = withFile(target, 'r', (file) => unfinishedWrite(target, file, fs.fstatSync(file).size));
  if (entry) withFile(target, 'r+', (file) => rollBack(file, entry));
  for (const path of journals) attempt(() => fs.unlinkSync(path));
}

/**
 * What a reader is to take for the contents of an open file, or `undefined` for all that it finds. It changes nothing,
 * and takes no lock. The size of a file that can be appended to is fixed too, so that an append which starts during the
 * reading is not seen in part.
 */
export function committed(path: string, descriptor: number): Extent | undefined {
  let stats = fs.fstatSync(descriptor);
  const target = stats.isFile() && stats.size ? attempt(() => fs.realpathSync.native(path)) : undefined;
  for (let look = 0; target !== undefined && look < LOOKS; look++) {
    const { size } = stats;
    const entry = unfinishedWrite(target, descriptor, size);
    if (entry) return { size: entry.start, tail: entry.old };
    if (!isContainer(descriptor)) return undefined;
    // An append may have ended, and removed its journal, since the size was taken.
    stats = fs.fstatSync(descriptor);
    if (stats.size === size) return { size, tail: new Uint8Array() };
  }
  return undefined;
}

/** Whether a file starts as an Avro container does. Some files of the system cannot be read at a position. */
function isContainer(descriptor: number): boolean {
  return attempt(() => readAt(descriptor, 0, 4).toString('latin1')) === 'Obj\x01';
}

/** `readAll`, without any unfinished write. */
export function readCommitted(path: string, maxBytes: number, handling: Handling): Task<Buffer | undefined> {
  return readAll(path, maxBytes, handling, (descriptor) => committed(path, descriptor));
}
