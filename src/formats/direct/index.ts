import type { Direct } from '../../core/format.ts';
import type { Rules } from '../../core/rules.ts';
import type { Dialect } from '../bytes/dialect.ts';
import { Outline } from '../bytes/outline.ts';
import { DirectDecoder } from './decode.ts';
import { DirectEncoder } from './encode.ts';
import { Plan } from './plan.ts';
import { needsWalk, orPlain } from './shortcuts.ts';

type Operations = Pick<Direct<Uint8Array>, 'encode' | 'decode'>;

/** The fast path of MessagePack and CBOR, between values and bytes. */
export function bindDirect(dialect: Dialect, rules: Rules, plain: Operations): Operations {
  const plan = new Plan(dialect, rules);
  const encode = (value: unknown): Uint8Array => new DirectEncoder(plan).document(value);
  function decode(data: Uint8Array): unknown {
    Outline.check(data, dialect.heads, rules);
    return new DirectDecoder(plan, data).document();
  }
  return {
    encode: needsWalk(rules) ? plain.encode : orPlain(encode, plain.encode),
    decode: rules.exact ? plain.decode : orPlain(decode, plain.decode),
  };
}
