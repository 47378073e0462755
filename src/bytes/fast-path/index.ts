import type { Direct } from '../../core/builtin-format.ts';
import type { Rules } from '../../core/rules.ts';
import { needsWalk, orPlain } from '../../core/shortcuts.ts';
import type { Dialect } from '../dialect.ts';
import { Outline } from '../outline.ts';
import { DirectDecoder } from './decode.ts';
import { DirectEncoder } from './encode.ts';
import { Plan } from './plan.ts';

type Operations = Pick<Direct<Uint8Array>, 'encode' | 'decode'>;

/** The fast path of MessagePack and CBOR, between values and bytes. */
export function bindDirect(dialect: Dialect, rules: Rules, plain: Operations): Operations {
  const plan = new Plan(dialect, rules);
  const encode = (value: unknown): Uint8Array => new DirectEncoder(plan).document(value);
  const read = orPlain((data: Uint8Array) => new DirectDecoder(plan, data).document(), plain.decode);
  function decode(data: Uint8Array): unknown {
    // Its errors are final: the plain path would only repeat the check.
    Outline.check(data, dialect.heads, rules);
    return read(data);
  }
  return {
    encode: needsWalk(rules) ? plain.encode : orPlain(encode, plain.encode),
    decode: rules.exact ? plain.decode : decode,
  };
}
