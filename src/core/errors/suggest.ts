/** The known word with the fewest edits from this one, if those are fewer than `fewest`: by default, half its letters. */
export function nearest(
  word: string,
  known: Iterable<string>,
  fewest = Math.min(word.length, 100) / 2,
): string | undefined {
  const letters = [...word.slice(0, 100)];
  let best: string | undefined;
  for (const candidate of known) {
    let row = letters.map((_, index) => index + 1);
    [...candidate].forEach((char, line) => {
      let left = line + 1;
      const above = row;
      row = letters.map((letter, index) => {
        const swap = (above[index - 1] ?? line) + Number(letter !== char);
        left = Math.min(swap, left + 1, (above[index] as number) + 1);
        return left;
      });
    });
    const edits = row.at(-1) as number;
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best;
}
