import { DIGITS } from '../../core/format/fast-path.ts';
import { type LargeNumbers, NEEDS_DIGITS, orBigint, readNumber } from '../../core/model/numbers.ts';
import type { Rules } from '../../core/rules.ts';

// `JSON.parse` rounds an integer beyond 2^53. Finding its digits in the text is much cheaper than parsing that again.

/** Every number inside a list or map that can be beyond 2^53. It may also match inside a string. */
const LARGE_NUMBER = /[:,[]\s*(-?\d(?:\d{15}|\d*(?:\.\d+)?[eE])[-+.\deE]*)/g;
const LONGEST = 40;
const MOST_SPELLINGS = 2 ** 20;

/** The spelling of each large double, by the way that it prints. One that has several spellings has the empty one. */
function spellingsIn(text: string): Map<string, string> {
  const spellings = new Map<string, string>();
  LARGE_NUMBER.lastIndex = 0;
  for (let match = LARGE_NUMBER.exec(text); match; match = LARGE_NUMBER.exec(text)) {
    const spelling = match[1] as string;
    const printed = `${Number(spelling)}`;
    spellings.set(printed, (spellings.get(printed) ?? spelling) === spelling ? spelling : '');
    if (spellings.size > MOST_SPELLINGS) throw NEEDS_DIGITS;
  }
  return spellings;
}

/** Looks a text's large numbers up. It searches the text when the first is asked for. */
export function largeNumbers(text: string, { limits, unsafeAsBigint }: Rules): LargeNumbers {
  let spellings: Map<string, string> | undefined;
  return (rounded) => {
    spellings ??= spellingsIn(text);
    const printed = `${rounded}`;
    const spelling = spellings.get(printed);
    if (!spelling || spelling.length > Math.min(LONGEST, limits.maxDigits) || !Number.isFinite(rounded))
      throw NEEDS_DIGITS;
    const node = orBigint(spelling === printed ? rounded : readNumber(spelling, limits), unsafeAsBigint);
    return typeof node === 'number' ? node : (node.value as number | bigint);
  };
}

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;

/** The digits of a long integer in a list or map. */
const LONG_INTEGER = /(?<=[:,[]\s{0,40}-?)[1-9]\d{15,}(?=\s*[,\]}])/y;

/**
 * Turns each integer of 16 digits or more into a string that starts with `DIGITS`. A match inside a string, as in
 * `"a:1234567890123456,"`, gains quotes that break the JSON.
 */
export function quoteLongIntegers(text: string): string {
  let out = '';
  let copied = 0;
  // A run of 16 digits that starts at `start` is looked for from its end, so most characters need no look.
  for (let start = 0; start + 16 <= text.length; ) {
    let end = start + 16;
    while (end > start && isDigit(text.charCodeAt(end - 1))) end--;
    if (end === start) {
      end += 16;
      while (end < text.length && isDigit(text.charCodeAt(end))) end++;
      LONG_INTEGER.lastIndex = start;
      if (LONG_INTEGER.test(text)) {
        const from = text[start - 1] === '-' ? start - 1 : start;
        out += `${text.slice(copied, from)}"${DIGITS}${text.slice(from, end)}"`;
        copied = end;
      }
    }
    start = end;
  }
  return out + text.slice(copied);
}
