import type { Builtins } from '../src/core/rules.ts';
import { byteSizeAdapter } from './byte-size.ts';
import { decimalAdapter } from './decimal.ts';
import { coreAdapters } from './dependency-free.ts';
import { withFastText } from './fast/index.ts';

/** Every built-in adapter. */
export const allAdapters: Builtins = (settings) => [
  ...withFastText(coreAdapters(settings), settings),
  decimalAdapter(settings),
  byteSizeAdapter,
];
