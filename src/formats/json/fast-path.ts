import { withFastText } from '../../../adapters/fast/index.ts';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { DIGITS, GIVE_UP, needsWalk, orPlain, Shortcuts } from '../../core/format/fast-path.ts';
import type { Rules } from '../../core/rules.ts';
import type { UntaggedIo } from '../../shapes/capability.ts';
import { DirectWriter, MOST_CHARACTERS } from './direct-writer.ts';
import { jsonLinesFormat } from './lines.ts';
import { checkNesting } from './read.ts';

const LONG_INTEGER = /([:,[]\s{0,40})(-?[1-9]\d{15,})(?=\s*[,\]}])/g;

/** Under a shape, long integers pass through `JSON.stringify` and `JSON.parse` as strings, and lose or gain their quotes here. */
const untagged = (rules: Rules): UntaggedIo<string> => ({
  carries: 'digits',
  write(data, count) {
    const text = JSON.stringify(data, null, rules.indent);
    if (!count) return text;
    const pieces = text.split(`"${DIGITS}`);
    if (pieces.length !== count + 1) throw GIVE_UP;
    let out = pieces[0] as string;
    for (let index = 1; index <= count; index++) {
      const piece = pieces[index] as string;
      const end = piece.indexOf('"');
      out += piece.slice(0, end) + piece.slice(end + 1);
    }
    return out;
  },
  // A match inside a string, as in `"a:1234567890123456,"`, gains quotes that break the JSON, so the plain reader takes over.
  read(text) {
    if (text.includes(DIGITS) || text.includes('\\u007')) throw GIVE_UP;
    return JSON.parse(checkNesting(text, rules).replace(LONG_INTEGER, `$1"${DIGITS}$2"`));
  },
});

/** JSON with its fast paths. `/core` does without them, to stay small. */
export const fastJsonFormat: BuiltinFormat<string> = {
  ...jsonLinesFormat,
  extendAdapters: withFastText,
  shapes: { untagged },
  bind(rules, plain) {
    if (rules.indent || needsWalk(rules)) return {};
    const writer = new DirectWriter(new Shortcuts(rules));
    const direct = orPlain((value: unknown) => writer.document(value), plain.encode, rules);
    let lastWasLong = false;
    return {
      encode(value) {
        const text = lastWasLong ? plain.encode(value) : direct(value);
        lastWasLong = text.length > Math.min(MOST_CHARACTERS, rules.limits.maxBytes);
        return text;
      },
    };
  },
};
