import type { Adapter } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';

/** `undefined` as `js.Undefined`. */
export const undefinedAdapter: Adapter<undefined> = {
  tag: 'js.Undefined',
  test: (value) => value === undefined,
  toText: () => '',
  fromText: (text) => (text ? fail('invalid-payload', 'expected empty text') : undefined),
};
