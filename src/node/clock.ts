import * as timers from 'node:timers';

/** Taken once, since a test's fake timers replace the global ones and those of this module, and then never fire. */
export const { setTimeout, clearTimeout, setInterval, clearInterval } = timers;

/** Milliseconds that really pass. Fake timers stop `Date`, `performance.now` and `hrtime`, but not this. */
export function now(): number {
  return process.uptime() * 1000;
}

/** A clock that shows `time` at this moment, and runs on. */
export function clockFrom(time: number): () => number {
  const offset = time - now();
  return () => now() + offset;
}
