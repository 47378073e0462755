import type { Rules } from '../../core/rules.ts';
import { Shortcuts } from '../../core/shortcuts.ts';
import type { Dialect } from '../dialect.ts';
import { KeyGuesses } from './key-guesses.ts';

/** What the direct encoder and decoder of one binary codec share. */
export class Plan extends Shortcuts {
  readonly dialect: Dialect;
  readonly keys: KeyGuesses;

  constructor(dialect: Dialect, rules: Rules) {
    super(rules);
    this.dialect = dialect;
    this.keys = new KeyGuesses(dialect.heads, rules);
  }
}
