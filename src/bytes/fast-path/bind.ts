import type { BuiltinFormat } from '../../builtin-format.ts';
import { needsWalk, orPlain } from '../../core/format/fast-path.ts';
import type { Rules } from '../../core/rules.ts';
import type { UntaggedIo } from '../../shapes/capability.ts';
import type { Dialect, Make, Times } from '../dialect.ts';
import { Outline } from '../items/outline.ts';
import { Plan } from './context.ts';
import { DirectDecoder } from './decode.ts';
import { DirectEncoder } from './encode.ts';

/** MessagePack or CBOR with the fast paths, which go straight between values and bytes. */
export function withFastPaths(dialect: Dialect, times: Times, make: Make): BuiltinFormat<Uint8Array> {
  const format = make(dialect);
  function untagged(rules: Rules): UntaggedIo<Uint8Array> | undefined {
    const plan = new Plan(dialect, rules, times);
    if (!plan.time || !dialect.hold('time.Time', '1970-01-01T00:00:00Z', rules)) return undefined;
    return {
      carries: 'values',
      write: (value) => new DirectEncoder(plan).document(value),
      read(data) {
        Outline.check(data, dialect.heads, rules);
        return new DirectDecoder(plan, data).document();
      },
    };
  }
  return {
    ...format,
    shapes: { ...format.shapes, untagged },
    bind(rules, plain) {
      const plan = new Plan(dialect, rules);
      const encode = orPlain((value: unknown) => new DirectEncoder(plan).document(value), plain.encode, rules);
      const read = orPlain((data: Uint8Array) => new DirectDecoder(plan, data).document(), plain.decode, rules);
      function decode(data: Uint8Array): unknown {
        // Its errors are final: the plain path would only repeat the check.
        Outline.check(data, dialect.heads, rules);
        return read(data);
      }
      return { encode: needsWalk(rules) ? plain.encode : encode, decode: rules.exact ? plain.decode : decode };
    },
  };
}
