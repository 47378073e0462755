import type { BuiltinFormat } from '../../builtin-format.ts';
import { needsWalk, orPlain } from '../../core/format/fast-path.ts';
import type { Rules } from '../../core/rules.ts';
import type { UntaggedIo } from '../../shapes/capability.ts';
import type { Dialect, Make, Times } from '../dialect.ts';
import { Context } from './context.ts';
import { DirectDecoder } from './decode.ts';
import { DirectEncoder } from './encode.ts';

/** MessagePack or CBOR with the fast paths, which go straight between values and bytes. */
export function withFastPaths(dialect: Dialect, times: Times, make: Make): BuiltinFormat<Uint8Array> {
  const format = make(dialect);
  function untagged(rules: Rules): UntaggedIo<Uint8Array> | undefined {
    const context = new Context(dialect, rules, times);
    if (!context.time || !dialect.toNative('time.Time', '1970-01-01T00:00:00Z', rules)) return undefined;
    return {
      carries: 'values',
      write: (value) => new DirectEncoder(context).document(value),
      read: (data) => new DirectDecoder(context, data).document(),
    };
  }
  return {
    ...format,
    shapes: { ...format.shapes, untagged },
    bind(rules, plain) {
      const context = new Context(dialect, rules);
      const encode = orPlain((value: unknown) => new DirectEncoder(context).document(value), plain.encode, rules);
      const decode = orPlain((data: Uint8Array) => new DirectDecoder(context, data).document(), plain.decode, rules);
      return { encode: needsWalk(rules) ? plain.encode : encode, decode: rules.exact ? plain.decode : decode };
    },
  };
}
