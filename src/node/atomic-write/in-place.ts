import * as fs from 'node:fs';
import { CodecError } from '../../core/errors/error.ts';
import type { Handling } from '../files/handling.ts';
import { type Lock, lock } from '../lock/lock.ts';
import { attempt, done, flush, retrying, type Task } from '../task.ts';
import type { Sink } from './draft.ts';
import { type Entry, Journal } from './journal.ts';
import { recover, rollBack } from './recovery.ts';
import { readAt, writeAt } from './transfer.ts';

/**
 * The most that is written in one call. Node's own handler of SIGINT and SIGTERM runs only once a call has returned,
 * so up to this size even a program that has no handler never stops halfway.
 */
const PIECE = 2 ** 26;

/** A write that replaces the end of a file, or all of it, in the file itself. Its journal lets it be taken back. */
export class Overwrite {
  readonly #descriptor: number;
  readonly #start: number;
  readonly #old: Buffer;
  #journal: Journal | undefined;
  /** The new bytes, where there is no place for a journal. */
  readonly #held: Uint8Array[] = [];
  #hasBegun = false;
  #isTorn = false;

  /** `old` is what the open file has from `start` on. */
  constructor(target: string, descriptor: number, start: number, old: Buffer) {
    this.#descriptor = descriptor;
    this.#start = start;
    this.#old = old;
    this.#journal = Journal.create(target);
  }

  /** Takes more of the new bytes. The file does not change yet. */
  *add(bytes: Uint8Array): Task {
    if (!this.#journal) return void this.#held.push(bytes);
    if (!this.#hasBegun) yield* this.#journal.add(this.#old);
    this.#hasBegun = true;
    yield* this.#journal.add(bytes);
  }

  /** Changes the file, unless `isCurrent`, asked at the last moment, gives false. `beat` is called between pieces. */
  *commit(isCurrent: () => boolean, beat?: () => void): Task<boolean> {
    const entry = this.#journal ? yield* this.#journal.seal(this.#start, this.#old) : this.#inMemory();
    if (!isCurrent()) return false;
    this.#isTorn = true;
    try {
      this.#apply(entry, beat);
      this.#isTorn = false;
      yield* flush(this.#descriptor);
      return true;
    } catch (error) {
      this.#isTorn = true;
      attempt(() => {
        rollBack(this.#descriptor, entry);
        this.#isTorn = false;
      });
      throw error;
    }
  }

  /** Ends the work. The journal stays only if a failed write could not be taken back. */
  close(): void {
    this.#journal?.close(this.#isTorn);
    this.#journal = undefined;
  }

  /** This is synchronous, so that nothing else in the process, such as a signal's handler, meets half of the write. */
  #apply({ start, old, newLength, readNew }: Entry, beat?: () => void): void {
    for (let at = 0; at < newLength; at += PIECE) {
      if (at) beat?.();
      writeAt(this.#descriptor, start + at, readNew(at, PIECE));
    }
    if (newLength < old.length) fs.ftruncateSync(this.#descriptor, start + newLength);
  }

  #inMemory(): Entry {
    const bytes = Buffer.concat(this.#held);
    const readNew = (position: number, length: number): Buffer => bytes.subarray(position, position + length);
    return { start: this.#start, old: this.#old, newLength: bytes.length, readNew };
  }
}

/**
 * Takes a file's lock if it is free, so that no update takes this write for an interrupted one. A save never waits for
 * the lock, since it may come from the callback that holds it.
 */
function* lockIfFree(target: string, handling: Handling): Task<Lock | undefined> {
  try {
    return yield* lock(target, { ...handling, timeout: 0 });
  } catch (error) {
    if (error instanceof CodecError) return undefined;
    throw error;
  }
}

/** An existing file that is overwritten, once all of its next contents have come. `target` is a path without links. */
export function inPlace(target: string, handling: Handling, isLocked = false): Sink {
  const pieces: Uint8Array[] = [];
  const undo: (() => void)[] = [];
  const close = (): void => {
    for (const step of undo.splice(0).reverse()) attempt(step);
  };
  return {
    write: (bytes) => done(void pieces.push(bytes)),
    *commit(isCurrent = () => true) {
      try {
        const fileLock = isLocked ? undefined : yield* lockIfFree(target, handling);
        if (fileLock) undo.push(fileLock.unlock);
        const descriptor = yield* retrying(() => fs.openSync(target, 'r+'));
        undo.push(() => fs.closeSync(descriptor));
        recover(target);
        const write = new Overwrite(target, descriptor, 0, readAt(descriptor, 0, fs.fstatSync(descriptor).size));
        undo.push(() => write.close());
        yield* write.add(Buffer.concat(pieces));
        return yield* write.commit(isCurrent, fileLock?.beat);
      } finally {
        close();
      }
    },
    close,
  };
}
