import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { uniqueName } from '../atomic-write/paths.ts';
import { attempt, hasCode } from '../task.ts';

/**
 * How long a claim lasts without a heartbeat. A process that is known to run here gets longer, as it may just be busy.
 */
const STALE_AFTER_MS = { unknown: 5000, running: 30_000 };
const CLAIM = /^(\d+)-\w*@(\w*)$/;

/** Names the set of processes whose ids mean the same as ours: the machine, and on Linux the container. */
function machineName(): string {
  const name = hostname() + (attempt(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '');
  return name.replace(/\W/g, '').slice(-80);
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    // Another user's process gives EPERM.
    if (hasCode(error, 'ESRCH')) return false;
  }
  // A killed process keeps its id, in the state Z for zombie, until its parent has noticed.
  const stat = process.platform === 'linux' ? attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1')) : '';
  return !/\) Z [^)]*$/.test(stat ?? '');
}

/** A name for a claim of this process: `PID-RANDOM@MACHINE`. */
export function claimName(): string {
  return `${uniqueName()}@${machineName()}`;
}

/** The names of the claims in a lock. */
export function claimsIn(folder: string): string[] {
  return fs.readdirSync(folder).filter((name) => CLAIM.test(name));
}

/**
 * Whether the process that made a claim is still at work. `diskTime` is the time by the clock that stamps the files.
 */
export function isAlive(folder: string, name: string, diskTime: () => number): boolean {
  const [, pid, machine] = CLAIM.exec(name) ?? [];
  const isHere = machine === machineName();
  const stats = fs.lstatSync(join(folder, name), { throwIfNoEntry: false });
  // The claim has only just been withdrawn, and its process may be about to make another.
  if (!stats) return true;
  if (isHere && !isRunning(Number(pid))) return false;
  return Math.abs(diskTime() - stats.mtimeMs) < STALE_AFTER_MS[isHere ? 'running' : 'unknown'];
}

/** Who made a claim, for an error. */
export function claimantOf(name: string): string {
  const [, pid, machine] = CLAIM.exec(name) ?? [];
  return `process ${pid}${machine === machineName() ? '' : ` of another machine or container (${machine})`}`;
}
