// Each built-in adapter on its own, for `/mini` and `/core`. Every export is a pure call, so that a bundle holds only
// those that it imports.
import type { Decimal } from 'decimal.js';
import { type ByteSize, byteSizeAdapter as byteSize } from '../../adapters/byte-size.ts';
import {
  arrayBufferAdapter as arrayBuffer,
  bytesAdapter as bytes,
  viewAdapters as views,
} from '../../adapters/bytes.ts';
import {
  type Complex,
  complex64Adapter as complex64,
  complex128Adapter as complex128,
} from '../../adapters/complex.ts';
import { decimalAdapter as decimal } from '../../adapters/decimal.ts';
import { type Duration, durationAdapter as duration } from '../../adapters/duration.ts';
import { errorAdapter as error } from '../../adapters/error.ts';
import { float32Adapter as float32, float64Adapter as float64 } from '../../adapters/float.ts';
import { integerAdapters } from '../../adapters/integer.ts';
import { mapAdapter as map } from '../../adapters/map.ts';
import { type Rat, ratAdapter as rat } from '../../adapters/rat.ts';
import { regExpAdapter as regExp } from '../../adapters/regexp.ts';
import { setAdapter as set } from '../../adapters/set.ts';
import { timeAdapter as time } from '../../adapters/time.ts';
import { undefinedAdapter as nothing } from '../../adapters/undefined.ts';
import { searchParamsAdapter as searchParams, urlAdapter as url } from '../../adapters/url.ts';
import type { Adapter } from '../core/adapters/adapter.ts';
import { DEFAULT_LIMITS } from '../core/limits/limits.ts';
import type { AdapterSettings } from '../core/rules.ts';

export { temporalAdapters } from '../../adapters/temporal.ts';

/** An adapter for the default settings. A codec with other limits makes it again, by `asBuiltin`. */
function exported<T>(make: (settings: AdapterSettings) => Adapter<T>): Adapter<T> {
  const adapter = { ...make({ limits: DEFAULT_LIMITS, intIsNumber: false }) };
  // The property is not enumerable, so a changed copy, `{ ...adapter, toText }`, counts as the user's own.
  return Object.defineProperty(adapter, 'asBuiltin', { value: make, writable: true });
}

function integer<T>(tag: string): Adapter<T> {
  return exported((settings) => {
    const all = integerAdapters(settings);
    const adapter = all.find((each) => each.tag === tag) as Adapter<T>;
    if (tag !== '*big.Int') return adapter;
    // In any order of adapters, `int` keeps the bigints that it can hold.
    return { ...adapter, test: (value: unknown) => typeof value === 'bigint' && !all[0]?.test?.(value) } as Adapter<T>;
  });
}

/**
 * decimal.js's `Decimal`, as `decimal.Decimal`.
 * @example createCodec({ adapters: [decimalAdapter] }).decode('{"price|decimal.Decimal": "19.99"}');
 */
export const decimalAdapter: Adapter<Decimal> = /* @__PURE__ */ exported(decimal);

/** `ByteSize`, as `typedmap.ByteSize`. */
export const byteSizeAdapter: Adapter<ByteSize> = /* @__PURE__ */ exported(() => byteSize);

// `/core` has all that follow.

/** `Duration`, as `time.Duration`. */
export const durationAdapter: Adapter<Duration> = /* @__PURE__ */ exported(() => duration);

/** `Date` and `Time`, as `time.Time`. `/mini` needs it for an offset, or for a fraction of a millisecond. */
export const timeAdapter: Adapter<Date> = /* @__PURE__ */ exported(() => time);

/** `Rat`, as `*big.Rat`. */
export const ratAdapter: Adapter<Rat> = /* @__PURE__ */ exported(rat);

/** `Complex`, as `complex128`. */
export const complexAdapter: Adapter<Complex> = /* @__PURE__ */ exported(() => complex128);

/** Reads `complex64` as a `Complex`. */
export const complex64Adapter: Adapter<Complex> = /* @__PURE__ */ exported(() => complex64);

/** Reads `float32` as a number. */
export const float32Adapter: Adapter<number> = /* @__PURE__ */ exported(() => float32);

/** Reads `int8` as a number. */
export const int8Adapter: Adapter<number> = /* @__PURE__ */ integer('int8');

/** Reads `int16` as a number. */
export const int16Adapter: Adapter<number> = /* @__PURE__ */ integer('int16');

/** Reads `int32` as a number. */
export const int32Adapter: Adapter<number> = /* @__PURE__ */ integer('int32');

/** Reads `int64` as a bigint. */
export const int64Adapter: Adapter<bigint> = /* @__PURE__ */ integer('int64');

/** Reads `uint` as a bigint. */
export const uintAdapter: Adapter<bigint> = /* @__PURE__ */ integer('uint');

/** Reads `uint8` as a number. */
export const uint8Adapter: Adapter<number> = /* @__PURE__ */ integer('uint8');

/** Reads `uint16` as a number. */
export const uint16Adapter: Adapter<number> = /* @__PURE__ */ integer('uint16');

/** Reads `uint32` as a number. */
export const uint32Adapter: Adapter<number> = /* @__PURE__ */ integer('uint32');

/** Reads `uint64` as a bigint. */
export const uint64Adapter: Adapter<bigint> = /* @__PURE__ */ integer('uint64');

// `/mini` has all that follow too. They are for a codec with `defaults: false`.

/** A bigint of 64 bits, as `int`. */
export const intAdapter: Adapter<bigint> = /* @__PURE__ */ integer('int');

/** Any other bigint, as `*big.Int`. */
export const bigIntAdapter: Adapter<bigint> = /* @__PURE__ */ integer('*big.Int');

/** `NaN` and the infinities, as `float64`. */
export const float64Adapter: Adapter<number> = /* @__PURE__ */ exported(() => float64);

/** `undefined`, as `js.Undefined`. */
export const undefinedAdapter: Adapter<undefined> = /* @__PURE__ */ exported(() => nothing);

/** `Set`, as `js.Set`. */
export const setAdapter: Adapter<Set<unknown>> = /* @__PURE__ */ exported(() => set);

/** `Map`, as `js.Map`. */
export const mapAdapter: Adapter<Map<unknown, unknown>> = /* @__PURE__ */ exported(() => map);

/** Any `Error`, as `js.Error`. */
export const errorAdapter: Adapter<Error> = /* @__PURE__ */ exported(() => error);

/** `URL`, as `*url.URL`. */
export const urlAdapter: Adapter<URL> = /* @__PURE__ */ exported(() => url);

/** `URLSearchParams`, as `js.URLSearchParams`. */
export const searchParamsAdapter: Adapter<URLSearchParams> = /* @__PURE__ */ exported(() => searchParams);

/** `RegExp`, as `js.RegExp`. */
export const regExpAdapter: Adapter<RegExp> = /* @__PURE__ */ exported(() => regExp);

/** `Uint8Array` and `Buffer`, as `[]uint8`. */
export const bytesAdapter: Adapter<Uint8Array> = /* @__PURE__ */ exported(() => bytes);

/** `ArrayBuffer`, as `js.ArrayBuffer`. */
export const arrayBufferAdapter: Adapter<ArrayBuffer> = /* @__PURE__ */ exported(() => arrayBuffer);

/** `DataView` and the other typed arrays, each as `js.` and its name. */
export const viewAdapters: readonly Adapter<ArrayBufferView>[] = /* @__PURE__ */ exportedViews();

function exportedViews(): Adapter<ArrayBufferView>[] {
  return views.map((view) => exported(() => view));
}
