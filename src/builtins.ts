import { decimalAdapter } from '../adapters/decimal.ts';
import { coreAdapters } from '../adapters/index.ts';
import type { Builtins } from './core/rules.ts';

/** Every built-in adapter. */
export const allAdapters: Builtins = (settings) => [...coreAdapters(settings), decimalAdapter(settings)];
