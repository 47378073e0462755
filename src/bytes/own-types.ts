import type { BuiltinFormat } from '../core/format/builtin-format.ts';
import type { Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import { type Hold, toNative } from './native/to-native.ts';

/** The members of a format that always writes a value in its own type, where `hold` has one for it. */
export function withOwnTypes(
  hold: Hold,
  finish: BuiltinFormat<Uint8Array>['write'],
): Required<Pick<BuiltinFormat<Uint8Array>, 'hold' | 'steps' | 'write'>> {
  const untag = (tree: Node, rules: Rules): Node => toNative(tree, hold, rules);
  return {
    // A shape asks this for a plain number. Under `exact`, one that took a float's type would come back pinned.
    hold: (tag, payload, rules) => (rules.exact && tag.startsWith('float') ? undefined : hold(tag, payload, rules)),
    steps: [untag, finish],
    write: (tree, rules) => finish(untag(tree, rules), rules),
  };
}
