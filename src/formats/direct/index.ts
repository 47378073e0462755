import type { Direct } from '../../core/format.ts';
import type { Rules } from '../../core/rules.ts';
import type { Dialect } from '../bytes/dialect.ts';
import { Outline } from '../bytes/outline.ts';
import { DirectDecoder } from './decode.ts';
import { DirectEncoder } from './encode.ts';
import { makePlan } from './plan.ts';

type Operations = Pick<Direct<Uint8Array>, 'encode' | 'decode'>;

/** Whether a call is under way. One from an adapter takes the plain path, so that retries cannot multiply. */
let busy = false;

/**
 * The fast path of MessagePack and CBOR, between values and bytes with no tree. It reports no errors: whatever stops
 * it, `plain` does the document again and has the last word.
 */
export function bindDirect(dialect: Dialect, rules: Rules, plain: Operations): Operations {
  const plan = makePlan(dialect, rules);

  function encode(value: unknown): Uint8Array {
    if (busy) return plain.encode(value);
    busy = true;
    try {
      return new DirectEncoder(plan).document(value);
    } catch {
      return plain.encode(value);
    } finally {
      busy = false;
    }
  }

  function decode(data: Uint8Array): unknown {
    if (busy) return plain.decode(data);
    Outline.check(data, dialect.heads, rules);
    busy = true;
    try {
      return new DirectDecoder(plan, data).document();
    } catch {
      return plain.decode(data);
    } finally {
      busy = false;
    }
  }

  const needsWalk = rules.references || rules.sortKeys || rules.intIsNumber || rules.registry.claimsPlainData;
  return { encode: needsWalk ? plain.encode : encode, decode: rules.exact ? plain.decode : decode };
}
