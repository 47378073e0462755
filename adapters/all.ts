import type { Builtins } from '../src/core/rules.ts';
import { decimalAdapter } from './decimal.ts';
import { coreAdapters } from './dependency-free.ts';
import { quicken } from './fast/index.ts';

/** Every built-in adapter. */
export const allAdapters: Builtins = (settings) => [
  ...quicken(coreAdapters(settings), settings),
  decimalAdapter(settings),
];
