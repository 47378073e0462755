import { clip } from '../core/errors/describe.ts';
import { meant } from '../core/meant.ts';

/** Words to end a message with, if something near is known. */
export function didYouMean(word: string, known: Iterable<string>, prefix = ''): string {
  const near = meant(word, known);
  return near === undefined ? '' : `; did you mean ${prefix}${clip(near)}?`;
}
