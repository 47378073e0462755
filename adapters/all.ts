import type { Builtins } from '../src/core/rules.ts';
import { decimalAdapter } from './decimal.ts';
import { coreAdapters } from './dependency-free.ts';

/** Every built-in adapter. */
export const allAdapters: Builtins = (settings) => [...coreAdapters(settings), decimalAdapter(settings)];
