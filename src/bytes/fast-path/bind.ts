import type { Rules } from '../../core/rules.ts';
import { needsWalk, orPlain } from '../../core/shortcuts.ts';
import type { Dialect } from '../dialect.ts';
import { bindDecode, type Operations } from './bind-decode.ts';
import { DirectEncoder } from './encode.ts';
import { Plan } from './plan.ts';

/** The fast paths of MessagePack and CBOR, both ways. */
export function bindDirect(dialect: Dialect, rules: Rules, plain: Operations): Operations {
  const plan = new Plan(dialect, rules);
  const encode = orPlain((value: unknown) => new DirectEncoder(plan).document(value), plain.encode, rules);
  return bindDecode(dialect, rules, needsWalk(rules) ? plain : { ...plain, encode }, plan);
}
