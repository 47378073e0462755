import type { Direct } from '../../core/builtin-format.ts';
import type { Rules } from '../../core/rules.ts';
import { orPlain } from '../../core/shortcuts.ts';
import type { Dialect } from '../dialect.ts';
import { Outline } from '../outline.ts';
import { DirectDecoder } from './decode.ts';
import { Plan } from './plan.ts';

/** What a fast path stands in for. */
export type Operations = Pick<Direct<Uint8Array>, 'encode' | 'decode'>;

/** The fast path for reading MessagePack and CBOR, from bytes to values. */
export function bindDecode(
  dialect: Dialect,
  rules: Rules,
  plain: Operations,
  plan = new Plan(dialect, rules),
): Operations {
  const read = orPlain((data: Uint8Array) => new DirectDecoder(plan, data).document(), plain.decode, rules);
  function decode(data: Uint8Array): unknown {
    // Its errors are final: the plain path would only repeat the check.
    Outline.check(data, dialect.heads, rules);
    return read(data);
  }
  return rules.exact ? plain : { ...plain, decode };
}
