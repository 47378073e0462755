import { clip } from './describe.ts';

/** How many letters must be added, removed or replaced to turn one word into the other (Levenshtein's distance). */
function editDistance(letters: readonly string[], other: string): number {
  let row = letters.map((_, index) => index + 1);
  [...other].forEach((char, line) => {
    let left = line + 1;
    const above = row;
    row = letters.map((letter, index) => {
      const replaced = (above[index - 1] ?? line) + Number(letter !== char);
      left = Math.min(replaced, left + 1, (above[index] as number) + 1);
      return left;
    });
  });
  return row.at(-1) as number;
}

/**
 * The known word that a misspelt one most likely stands for: in any letter case, with under half its letters wrong or
 * with its letters in another order. With `maxEdits`, only a word within so many edits counts, and letter case matters.
 */
export function suggest(word: string, known: Iterable<string>, maxEdits?: number): string | undefined {
  const isLoose = maxEdits === undefined;
  const fold = (text: string): string => (isLoose ? text.toLowerCase() : text).slice(0, 100);
  const sorted = (text: string): string => [...text].sort().join('');
  const candidates = new Map([...known].map((each) => [fold(each), each]));
  const letters = [...fold(word)];
  let bound = isLoose ? Math.max(word.length / 2, 1) : maxEdits + 1;
  let best: string | undefined;
  for (const [folded, each] of candidates) {
    const edits = editDistance(letters, folded);
    if (edits < bound) [best, bound] = [each, edits];
  }
  if (best !== undefined || !isLoose) return best;
  return [...candidates].find(
    ([folded]) => folded.length === word.length && sorted(folded) === sorted(fold(word)),
  )?.[1];
}

/** Words to end a message with, if something near is known. */
export function didYouMean(word: string, known: Iterable<string>, prefix = ''): string {
  const near = suggest(word, known);
  return near === undefined ? '' : `; did you mean ${prefix}${clip(near)}?`;
}

/** What people call the types whose tags have other names. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  date: 'time.Time',
  datetime: 'time.Time',
  timestamp: 'time.Time',
  bigint: '*big.Int',
  integer: 'int',
  float: 'float64',
  double: 'float64',
  bytes: '[]uint8',
  '[]byte': '[]uint8',
  regex: 'js.RegExp',
};

/** Tags by what people call them, in lower case: `time.Time` is there as `time.time`, `time` and `date`. */
export function tagsByName(tags: Iterable<string>): Map<string, string> {
  const names = new Map(Object.entries(OTHER_NAMES));
  // `int` comes before `*big.Int`, and keeps its name.
  for (const tag of [...tags].reverse()) {
    for (const name of [tag, tag.replace(/.*\./, '')]) names.set(name.toLowerCase(), tag);
  }
  return names;
}
