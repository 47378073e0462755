import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { type Handling, irreplaceable } from '../files/handling.ts';
import { attempt, flush, flushFolder, hasCode, retrying, type Task } from '../task.ts';
import { copyAccess } from './access.ts';
import { journalsOf } from './journal.ts';
import { writeAll } from './transfer.ts';

/** Where the next contents of a file go. */
export interface Sink {
  write(bytes: Uint8Array): Task;
  /**
   * Makes the written bytes the file's contents. It gives false instead if `isCurrent`, asked at the last moment, does.
   */
  commit(isCurrent?: () => boolean): Task<boolean>;
  /** Ends the work, and drops what was not committed. */
  close(): void;
}

/** The next version of a file. It is written under another name, and replaces the file in one step or not at all. */
export class Draft implements Sink {
  /** Where it is written. */
  readonly path: string;
  readonly #target: string;
  readonly #handling: Handling;
  #descriptor: number | undefined;

  /** `target` is an absolute path without links. */
  constructor(target: string, path: string, handling: Handling) {
    this.#target = target;
    this.path = path;
    this.#handling = handling;
    // A secret must not be readable by others even for a moment.
    this.#descriptor = fs.openSync(path, 'wx', fs.existsSync(target) ? 0o600 : 0o666);
  }

  write(bytes: Uint8Array): Task {
    return writeAll(this.#descriptor as number, bytes, this.#handling);
  }

  /** Sets the mode of a file that is new. */
  setMode(mode: number): void {
    fs.fchmodSync(this.#descriptor as number, mode);
  }

  *commit(isCurrent = (): boolean => true): Task<boolean> {
    if (!copyAccess(this.#target, this.path, this.#descriptor as number)) {
      const why = 'Its access control list cannot be kept without getfacl and setfacl';
      throw irreplaceable(why, this.#target, this.#handling);
    }
    yield* flush(this.#descriptor as number);
    this.#release();
    const journals = journalsOf(this.#target);
    if (!(yield* this.#rename(isCurrent))) return false;
    // An interrupted write has gone with the old file.
    for (const path of journals) attempt(() => fs.unlinkSync(path));
    yield* flushFolder(dirname(this.#target));
    return true;
  }

  close(): void {
    attempt(() => this.#release());
    attempt(() => fs.rmSync(this.path, { force: true }));
  }

  #release(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  *#rename(isCurrent: () => boolean): Task<boolean> {
    try {
      return yield* retrying(() => {
        if (!isCurrent()) return false;
        fs.renameSync(this.path, this.#target);
        return true;
      });
    } catch (error) {
      // Another process took the lock for dead, and removed this draft, after `isCurrent` was asked.
      if (hasCode(error, 'ENOENT') && !isCurrent()) return false;
      if (!hasCode(error, 'EBUSY', 'EXDEV', 'EPERM', 'EACCES')) throw error;
      const why =
        process.platform !== 'win32' && hasCode(error, 'EBUSY', 'EXDEV')
          ? 'It is probably mounted alone, as with docker -v, so mount its folder if you can'
          : 'Another program may have it open, or only its owner may replace it';
      throw irreplaceable(why, this.#target, this.#handling, error);
    }
  }
}
