import { withFastText } from '../../../adapters/fast/index.ts';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { DIGITS, GIVE_UP, needsWalk, orPlain, Shortcuts } from '../../core/format/fast-path.ts';
import type { Rules } from '../../core/rules.ts';
import type { UntaggedIo } from '../../shapes/capability.ts';
import { DirectWriter } from './direct-writer.ts';
import { largeNumbers, quoteLongIntegers } from './large-numbers.ts';
import { jsonLinesFormat } from './lines.ts';
import { checkIfCrowded } from './read.ts';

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
  read(text) {
    if (text.includes(DIGITS) || text.includes('\\u007')) throw GIVE_UP;
    return JSON.parse(quoteLongIntegers(checkIfCrowded(text, rules)));
  },
});

/** JSON with its fast paths. `/core` does without them, to stay small. */
export const fastJsonFormat: BuiltinFormat<string> = {
  ...jsonLinesFormat,
  extendAdapters: withFastText,
  shapes: { untagged },
  viaDoubles: jsonLinesFormat.viaDoubles && { ...jsonLinesFormat.viaDoubles, largeNumbers },
  bind(rules, plain) {
    if (rules.indent || needsWalk(rules)) return {};
    const writer = new DirectWriter(new Shortcuts(rules));
    return { encode: orPlain((value: unknown) => writer.document(value), plain.encode, rules) };
  },
};
