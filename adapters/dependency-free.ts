import type { Adapter } from '../src/core/adapters/adapter.ts';
import type { AdapterSettings } from '../src/core/rules.ts';
import { arrayBufferAdapter, bytesAdapter, viewAdapters } from './bytes.ts';
import { complex64Adapter, complex128Adapter } from './complex.ts';
import { durationAdapter } from './duration.ts';
import { errorAdapter } from './error.ts';
import { float32Adapter, float64Adapter } from './float.ts';
import { integerAdapters } from './integer.ts';
import { mapAdapter } from './map.ts';
import { ratAdapter } from './rat.ts';
import { regExpAdapter } from './regexp.ts';
import { setAdapter } from './set.ts';
import { timeAdapter } from './time.ts';
import { undefinedAdapter } from './undefined.ts';
import { searchParamsAdapter, urlAdapter } from './url.ts';

/** The built-in adapters that need no dependency. Guards are asked in this order, so primitives come first. */
export function coreAdapters(settings: AdapterSettings): Adapter[] {
  return [
    ...integerAdapters(settings),
    undefinedAdapter,
    float64Adapter,
    timeAdapter,
    bytesAdapter,
    durationAdapter,
    ratAdapter(settings),
    complex128Adapter,
    setAdapter,
    mapAdapter,
    errorAdapter,
    urlAdapter,
    searchParamsAdapter,
    regExpAdapter,
    arrayBufferAdapter,
    ...viewAdapters,
    float32Adapter,
    complex64Adapter,
  ];
}
