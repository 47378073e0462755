import type { Rules } from '../../core/rules.ts';
import type { Dialect } from '../bytes/dialect.ts';
import { KeyCache } from './key-cache.ts';
import { Shortcuts } from './shortcuts.ts';

/** What the direct encoder and decoder of one binary codec share. */
export class Plan extends Shortcuts {
  readonly dialect: Dialect;
  readonly keys: KeyCache;

  constructor(dialect: Dialect, rules: Rules) {
    super(rules);
    this.dialect = dialect;
    this.keys = new KeyCache(dialect.heads, rules);
  }
}
