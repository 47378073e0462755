import type { Limits } from '../../../core/limits/limits.ts';

/** What a container file starts with. */
export const MAGIC: readonly number[] = [0x4f, 0x62, 0x6a, 1];

/** The length of a sync marker. */
export const SYNC_SIZE = 16;

/** The limits of a header or a block. `maxBytes` is for one record, so a block of the usual size always passes. */
export function blockLimits(limits: Limits): Limits {
  return { ...limits, maxBytes: limits.maxBytes + 2 ** 17 };
}
