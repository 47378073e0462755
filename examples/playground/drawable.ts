/** A browser takes seconds to lay out one letter that has thousands of accents. */
const PILE_OF_MARKS = /[\p{M}\p{Cf}]{64}/u;

/** As much of a text's start as can be drawn at once. */
export function drawable(text: string, mostCharacters: number): string {
  const start = text.slice(0, mostCharacters);
  const pile = start.search(PILE_OF_MARKS);
  return pile < 0 ? start : start.slice(0, pile);
}
