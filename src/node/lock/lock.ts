import * as fs from 'node:fs';
import { printable } from '../../core/errors/describe.ts';
import type { Draft } from '../atomic-write/draft.ts';
import { type Handling, isUnwritableFolder, siblingError, TIMEOUT_MS, timedOut } from '../files/handling.ts';
import { attempt, clearInterval, clockFrom, now, pause, retrying, setInterval, type Task } from '../task.ts';
import { Contender } from './contender.ts';
import { makeFolder } from './lock-folder.ts';

const HEARTBEAT_MS = 1000;

/** A lock that is held. */
export interface Lock {
  readonly draft: Draft;
  /** Shows that the holder is alive, during work that keeps timers from running. */
  beat(): void;
  unlock(): void;
}

/** Touches a claim every second, which shows others that it is alive, until it is unlocked. */
function keepAlive(draft: Draft, folder: string): Lock {
  // The claim is new, so its stamp is the time on the disk.
  const diskTime = clockFrom(fs.statSync(draft.path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  const beat = (): void => attempt(() => fs.utimesSync(draft.path, diskTime() / 1000, diskTime() / 1000));
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  const unlock = (): void => {
    clearInterval(heartbeat);
    draft.close();
    attempt(() => fs.rmdirSync(folder));
  };
  return { draft, beat, unlock };
}

/**
 * Waits until no other process is updating a file, and gives a draft of it. The lock is a folder beside the file,
 * and the draft in it is the claim. A holder that was taken for dead has lost its draft, so it can never commit.
 * A write in place goes without a lock where the folder allows none.
 */
export function* lock(target: string, handling: Handling): Task<Lock | undefined> {
  const contender = new Contender(target, handling);
  const { folder } = contender;
  const start = now();
  for (let round = 1; ; round++) {
    try {
      yield* retrying(() => makeFolder(folder, target));
    } catch (error) {
      if (handling.inPlace && isUnwritableFolder(error)) return undefined;
      throw siblingError(error, target, handling);
    }
    const draft = contender.claim();
    if (draft) return keepAlive(draft, folder);
    // The first round may only have cleared a dead claim, so even a timeout of 0 gets a second one.
    if (round > 1 && now() - start >= (handling.timeout ?? TIMEOUT_MS)) {
      throw timedOut(`The lock ${printable(folder)} has been held by ${contender.holder}`, handling);
    }
    yield* pause(round);
  }
}
