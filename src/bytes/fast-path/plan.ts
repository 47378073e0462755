import { Shortcuts } from '../../core/format/fast-path.ts';
import type { Rules } from '../../core/rules.ts';
import type { Dialect, Times } from '../dialect.ts';
import { KeyGuesses } from './key-guesses.ts';

/** What the direct encoder and decoder of one binary codec share. */
export class Plan extends Shortcuts {
  readonly dialect: Dialect;
  readonly keys: KeyGuesses;
  /** Where there are to be no tags at all, as under a shape: how times are written. */
  readonly bare: Times | undefined;

  constructor(dialect: Dialect, rules: Rules, bare?: Times) {
    super(rules);
    this.bare = bare;
    this.dialect = dialect;
    this.keys = new KeyGuesses(dialect.heads, rules);
  }
}
