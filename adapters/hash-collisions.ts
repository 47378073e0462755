import { CONTAINER } from '../src/core/limits/budget.ts';

const BUCKETS = 4096;

/**
 * What a Set or Map of these keys costs. V8 hashes numbers with no seed, a bigint by its lowest 64 bits and a long
 * string by its length, so keys can be chosen to fall into one bucket, where each is compared with all the others.
 */
export function costOfKeys(keys: unknown, keyOf = (item: unknown): unknown => item): number {
  let cost = CONTAINER * 3;
  if (!Array.isArray(keys) || keys.length < 256) return cost;
  const counts = new Uint32Array(BUCKETS);
  keys.forEach((item, index) => {
    const key = keyOf(item);
    const isLong = typeof key === 'string' && key.length >= 2 ** 14;
    if (!isLong && typeof key !== 'number' && typeof key !== 'bigint') return;
    const bucket = (isLong ? key.length : hash(key as number | bigint)) & (BUCKETS - 1);
    // Twice what chance would put there is free.
    cost += Math.max((counts[bucket] as number)++ - (2 * index) / BUCKETS - 8, 0) * (isLong ? key.length / 32 : 4);
  });
  return cost;
}

/** The low bits of V8's `ComputeUnseededHash` and `ComputeLongHash`, which are Thomas Wang's integer hashes. */
function hash(key: number | bigint): number {
  if (key === (Number(key) | 0)) {
    let small = ~key + (key << 15);
    small = Math.imul(small ^ (small >>> 12), 5);
    small = Math.imul(small ^ (small >>> 4), 2057);
    return small ^ (small >>> 16);
  }
  const bits =
    typeof key === 'bigint' ? (key < 0n ? -key : key) : (new BigUint64Array(Float64Array.of(key).buffer)[0] as bigint);
  const step = (value: bigint, shift: bigint): bigint =>
    BigInt.asUintN(64, value) ^ (BigInt.asUintN(64, value) >> shift);
  return Number(step(step(step(~bits + (bits << 18n), 31n) * 21n, 11n) * 65n, 22n) & 0xffffn);
}
