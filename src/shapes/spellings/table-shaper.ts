import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail } from '../../core/errors/error.ts';
import type { Rules } from '../../core/rules.ts';
import type { Shaper } from '../../core/shaper.ts';
import { type Definition, type ShapeNode, ShapeTree } from '../patterns.ts';
import { createShaper, type Extras } from '../shaper.ts';
import type { SpellingLookup } from './lookup.ts';
import { bareTypes, type Spelling, spellingIn } from './spelling.ts';

/** A definition, taken apart. */
interface Parts {
  /** It applies the types, and tells a table the spellings. */
  readonly shaper: Shaper & SpellingLookup;
  /** The spelling of each entry, in the definition's order. */
  readonly spellings: readonly (Spelling | undefined)[];
  /** The type at a place of this tree is the index of its entry. There is none if no entry has a spelling. */
  readonly root?: ShapeNode | undefined;
}

/** Parts a definition's types from their spellings. */
export function partsOf(definition: Definition, own: Rules, extras: Extras): Parts {
  const shaper = createShaper(bareTypes(definition), own, extras);
  const spellings = Object.values(definition).map(spellingIn);
  if (!spellings.some(Boolean)) return { shaper, spellings };
  const { root } = new ShapeTree(Object.fromEntries(Object.keys(definition).map((path, index) => [path, `${index}`])));
  const spellingAt: SpellingLookup['spellingAt'] = (path) =>
    spellings[Number(path.reduce((place, step) => place?.child(step), root)?.type)];
  return { shaper: { ...shaper, spellingAt }, spellings, root };
}

/** Applies a definition's spellings only to tables, which bring the code for them. That keeps `/core` small. */
export function createTableShaper(definition: Definition, own: Rules, extras: Extras): Shaper {
  const { shaper, root } = partsOf(definition, own, extras);
  const bind: Shaper['bind'] = (format, rules) =>
    format.rows || (format as BuiltinFormat).shapes?.isTyped
      ? shaper.bind(format, rules)
      : fail('invalid-option', [
          `The shapes of /core take parameters such as "missing" only for CSV, not for ${format.name}`,
          "import defineShape from 'typed-map-codec'",
        ]);
  return root ? { ...shaper, bind } : shaper;
}
