import type { Limits } from '../../../core/limits/limits.ts';

/** What a container file starts with. */
export const MAGIC: readonly number[] = [0x4f, 0x62, 0x6a, 1];

/** Whether some bytes start as a container file does. */
export const hasMagic = (bytes: Uint8Array): boolean => MAGIC.every((byte, index) => bytes[index] === byte);

/** The length of a sync marker. */
export const SYNC_SIZE = 16;

/** The limits of a header or a block. `maxBytes` is for one record, so a block of the usual size always passes. */
export function blockLimits({ maxDepth, maxBytes, maxDigits }: Limits): Limits {
  return { maxDepth, maxBytes: maxBytes + 2 ** 17, maxDigits };
}

// Tools split a file by searching for its sync marker, so that is random unless `sortKeys` asks for repeatable bytes.

/** Asking for random bytes takes longer than writing a small file, so they are fetched for many. */
const pool = /* @__PURE__ */ new Uint8Array(SYNC_SIZE * 64);
let taken = Infinity;

/** A new random marker. */
export function randomSync(): Uint8Array {
  if (taken >= pool.length) {
    crypto.getRandomValues(pool);
    taken = 0;
  }
  taken += SYNC_SIZE;
  return pool.slice(taken - SYNC_SIZE, taken);
}

/** A marker that looks random, and depends on the seed alone. */
export function seededSync(seed: number): Uint8Array {
  let state = seed;
  return new Uint8Array(SYNC_SIZE).map(() => {
    state = Math.imul(state, 1664525) + 1013904223;
    return state >>> 24;
  });
}
