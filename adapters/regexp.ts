import { type Builtin, refuseProperties } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { isBuiltin } from '../src/core/model/objects.ts';

/** What can make a class span much of Unicode, such as `\W`, `[^a]` or a range that ends outside ASCII. */
const WIDE_CLASS = /[^ -~]|\\[DPSWpu]|\[\^/;

/**
 * The engine parses a pattern at once, and builds the set of each Unicode property. Under the flag `v` a property may
 * be thousands of emoji, `i` folds the case of all that a class spans, and each class or operator goes over its sets
 * again. The engine keeps the result, so the same pattern is cheap from then on.
 */
function costOfParsing(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const flags = text.slice(text.lastIndexOf('/') + 1);
  const properties = count(/\\p/gi) * 2 ** 14;
  const once = INSTANCE + text.length * 16 + count(/\\w/gi) * 128 + properties;
  if (!flags.includes('v')) return once;
  const folding = flags.includes('i') && WIDE_CLASS.test(text) ? 2 ** 16 : 0;
  return (once + properties + count(/\{RGI_|\{Basic_/g) * 2 ** 22 + folding) * (1 + count(/\[|--|&&/g) / 4);
}

/** `RegExp` as `js.RegExp`. */
export const regExpAdapter: Builtin<RegExp> = {
  tag: 'js.RegExp',
  class: RegExp,
  test: isBuiltin(RegExp, 'RegExp'),
  budgetCost: (text: string) => INSTANCE / 2 + text.length * 4,
  firstCost: costOfParsing,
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
