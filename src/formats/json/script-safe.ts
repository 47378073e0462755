import type { BuiltinFormat } from '../../builtin-format.ts';
import { escapeUnit } from '../../core/errors/describe.ts';

/** `</script` ends the element and `<!--` can hide its end. XHTML also acts on `&` and `]]>`, and old engines on U+2028. */
const UNSAFE = /[<>&\u2028\u2029]/g;

/** JSON has these characters only inside strings, where an escape means the same. Escaping twice changes nothing more. */
function escaping<Args extends unknown[]>(write: (...args: Args) => string): (...args: Args) => string {
  return (...args) => write(...args).replace(UNSAFE, escapeUnit);
}

/** JSON whose text can stand inside a `<script>` element. Each of the format's ways to write is wrapped. */
export function scriptSafe(format: BuiltinFormat<string>): BuiltinFormat<string> {
  const { viaDoubles, syntax, shapes } = format;
  return {
    ...format,
    write: escaping(format.write),
    viaDoubles: viaDoubles && { ...viaDoubles, write: escaping(viaDoubles.write) },
    syntax: syntax && { ...syntax, scalar: escaping(syntax.scalar) },
    shapes: {
      untagged(rules) {
        const io = shapes?.untagged?.(rules);
        return io && { ...io, write: escaping(io.write) };
      },
    },
    bind(rules, plain) {
      const direct = format.bind?.(rules, plain);
      return { ...direct, encode: escaping(direct?.encode ?? plain.encode) };
    },
  };
}
