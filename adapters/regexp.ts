import { type Builtin, refuseProperties } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { isBuiltin } from '../src/core/model/objects.ts';

/**
 * The engine parses a pattern at once, and builds the set of each Unicode property. Under the flag `v` a property may
 * be thousands of emoji, and each class or operator goes over its sets again.
 */
function budgetCost(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const once = INSTANCE * 2 + text.length * 64 + count(/\\p/gi) * 2 ** 15;
  return /v[a-z]*$/.test(text.slice(-9))
    ? (once + count(/\{RGI_|\{Basic_/g) * 2 ** 22 + 2 ** 16) * (1 + count(/\[|--|&&/g) / 4)
    : once;
}

/** `RegExp` as `js.RegExp`. */
export const regExpAdapter: Builtin<RegExp> = {
  tag: 'js.RegExp',
  class: RegExp,
  test: isBuiltin(RegExp, 'RegExp'),
  budgetCost,
  toText: (pattern) =>
    pattern.lastIndex
      ? fail('invalid-value', ['its lastIndex would be lost', 'set it to 0'])
      : String(refuseProperties(pattern)),
  fromText(text) {
    const end = text.lastIndexOf('/');
    if (text[0] !== '/' || end === 0) fail('invalid-payload', 'expected /pattern/flags');
    return new RegExp(text.slice(1, end), text.slice(end + 1));
  },
};
