import { nearest } from './errors/suggest.ts';

/** The known word that was probably meant, in any letter case. Two letters that are swapped count as two edits. */
export function meant(word: string, known: Iterable<string>): string | undefined {
  const byLowerCase = new Map([...known].map((each) => [each.toLowerCase().slice(0, 100), each]));
  const sorted = (text: string): string => [...text].sort().join('');
  const lower = word.toLowerCase();
  const near =
    nearest(lower, byLowerCase.keys(), Math.max(lower.length / 2, 1)) ??
    [...byLowerCase.keys()].find((each) => each.length === lower.length && sorted(each) === sorted(lower));
  return byLowerCase.get(near as string);
}
