import type { Path } from '../../core/errors/describe.ts';
import type { Rules } from '../../core/rules.ts';
import { cachedShaper } from '../type-at.ts';
import type { Spelling } from './spelling.ts';

/** What a shaper adds if its shape has spellings. */
export interface SpellingLookup {
  spellingAt?(path: Path): Spelling | undefined;
}

/** The spelling that a codec's shape gives a path, for a format that respells its own values. */
export function shapedSpellingAt(path: Path, rules: Rules): Spelling | undefined {
  return (cachedShaper(rules) as SpellingLookup | undefined)?.spellingAt?.(path);
}
