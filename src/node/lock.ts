import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt, besides, Draft, uniqueName } from './draft.ts';

const HEARTBEAT_MS = 1000;
/** How long a holder may be silent: one on another machine, and a running one here, which may just be busy. */
const PATIENCE_MS = { unknown: 5000, running: 30_000 };

/** Names the set of processes whose ids mean the same as ours: the machine, and on Linux the container. */
function machineName(): string {
  let name = hostname();
  attempt(() => {
    name += fs.readlinkSync('/proc/self/ns/pid');
  });
  return name.replace(/\W/g, '').slice(-80);
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process keeps its id until its parent has noticed.
    return process.platform !== 'linux' || !/\) Z [^)]*$/.test(fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes the claims of dead processes, and counts the rest. */
function countClaims(folder: string, machine: string): number {
  return fs.readdirSync(folder).filter((name) => {
    const claim = join(folder, name);
    const isHere = name.endsWith(`@${machine}`);
    const silence = Math.abs(Date.now() - (fs.statSync(claim, { throwIfNoEntry: false })?.mtimeMs ?? 0));
    const isAlive = isHere
      ? isRunning(Number.parseInt(name, 10)) && silence < PATIENCE_MS.running
      : silence < PATIENCE_MS.unknown;
    if (!isAlive) fs.rmSync(claim, { force: true });
    return isAlive;
  }).length;
}

/** Makes a claim, and keeps it if it is the only one. Two claims that see each other both withdraw. */
function claim(target: string, folder: string, machine: string): Draft | undefined {
  if (!fs.existsSync(folder)) {
    try {
      fs.mkdirSync(folder);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    // Whoever may replace the file may also clear a dead claim.
    attempt(() => fs.chmodSync(folder, fs.statSync(dirname(folder)).mode));
  }
  let draft: Draft | undefined;
  try {
    if (countClaims(folder, machine)) return undefined;
    draft = new Draft(target, join(folder, `${uniqueName()}@${machine}`));
    if (countClaims(folder, machine) === 1) return draft;
  } catch (error) {
    // The last holder removes the folder as it leaves.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') {
      draft?.close();
      throw error;
    }
  }
  draft?.close();
  return undefined;
}

/**
 * Waits until no other process is updating a file, and gives a draft of it. The lock is a folder beside the file,
 * and the draft in it is the claim. A holder that was taken for dead has lost its draft, so it can never commit.
 */
export async function lock(target: string): Promise<{ draft: Draft; unlock(): void }> {
  const folder = besides(target, 'lock');
  const machine = machineName();
  for (let round = 1; ; round++) {
    const draft = claim(target, folder, machine);
    if (draft) {
      const beat = (): void => attempt(() => fs.utimesSync(draft.path, new Date(), new Date()));
      const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
      const unlock = (): void => {
        clearInterval(heartbeat);
        draft.close();
        attempt(() => fs.rmdirSync(folder));
      };
      return { draft, unlock };
    }
    await sleep(1 + Math.random() * Math.min(round * 4, 50));
  }
}
