import { type Adapter, refuseProperties } from '../src/core/adapter.ts';
import { fail } from '../src/core/error.ts';
import { isBuiltin } from '../src/core/realm.ts';

/** `RegExp` as `js.RegExp`. */
export const regExpAdapter: Adapter<RegExp> = {
  tag: 'js.RegExp',
  class: RegExp,
  test: isBuiltin(RegExp, 'RegExp'),
  toText: (pattern) =>
    pattern.lastIndex
      ? fail('invalid-value', 'its lastIndex would be lost; set it to 0')
      : String(refuseProperties(pattern)),
  fromText(text) {
    const end = text.lastIndexOf('/');
    if (text[0] !== '/' || end === 0) fail('invalid-payload', 'expected /pattern/flags');
    return new RegExp(text.slice(1, end), text.slice(end + 1));
  },
};
