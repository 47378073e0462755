import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { Draft } from '../atomic-write/draft.ts';
import { siblingPath } from '../atomic-write/paths.ts';
import type { Handling } from '../files/handling.ts';
import { attempt, clockFrom, hasCode } from '../task.ts';
import { claimantOf, claimName, claimsIn, isAlive } from './claims.ts';
import { setAside, timeOnDisk } from './lock-folder.ts';

/** How long a folder that cannot be read must stay the same to count as left behind. */
const UNREADABLE_MS = 5000;

/** One writer's attempts to get a lock. */
export class Contender {
  /** Who held the lock at the last attempt, for the error after a timeout. */
  holder = 'another update';
  readonly folder: string;
  readonly #target: string;
  readonly #handling: Handling;
  #clock: (() => number) | undefined;

  constructor(target: string, handling: Handling) {
    this.folder = siblingPath(target, 'lock');
    this.#target = target;
    this.#handling = handling;
  }

  /** Makes a claim, and keeps it if it is the only one. Two claims that see each other both withdraw. */
  claim(): Draft | undefined {
    let draft: Draft | undefined;
    try {
      if (this.#countLiving()) return undefined;
      draft = new Draft(this.#target, join(this.folder, claimName()), this.#handling);
      if (claimsIn(this.folder).join() === basename(draft.path)) return draft;
    } catch (error) {
      draft?.close();
      if (hasCode(error, 'EACCES', 'EPERM')) attempt(() => this.#clearForeign());
      // The last holder removes the folder as it leaves.
      else if (!hasCode(error, 'ENOENT')) throw error;
    }
    draft?.close();
    return undefined;
  }

  readonly #diskTime = (): number => {
    this.#clock ??= clockFrom(timeOnDisk(this.#target) ?? Date.now());
    return this.#clock();
  };

  /** Counts the claims that are alive. If there is none, it removes the dead. */
  #countLiving(): number {
    const claims = claimsIn(this.folder);
    const living = claims.filter((name) => isAlive(this.folder, name, this.#diskTime));
    if (living[0]) this.holder = claimantOf(living[0]);
    else for (const name of claims) fs.unlinkSync(join(this.folder, name));
    return living.length;
  }

  /** Removes another user's lock folder, in which this user may not write, unless it is in use. */
  #clearForeign(): void {
    const { uid, ctimeMs } = fs.statSync(this.folder);
    this.holder = `user ${uid}, whose lock this user may not remove,`;
    try {
      fs.rmdirSync(this.folder);
    } catch {
      let isDead = this.#diskTime() - ctimeMs > UNREADABLE_MS;
      attempt(() => {
        const claims = claimsIn(this.folder);
        if (claims.length) isDead = !claims.some((name) => isAlive(this.folder, name, this.#diskTime));
      });
      if (isDead) setAside(this.folder, this.#target);
    }
  }
}
