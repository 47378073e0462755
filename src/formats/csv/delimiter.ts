import { fail, type Reason } from '../../core/errors/error.ts';
import { positionAt } from '../../core/text/text.ts';

/** The delimiters that a header is searched for. */
export const DELIMITERS = ',;\t';

/**
 * Tells the delimiter from the header at `start`, if that has one outside quotes. Where both commas and semicolons
 * occur, those that no space follows decide, as in `Name;Price, net`.
 */
export function findDelimiter(text: string, start: number): string | undefined {
  const scores = new Map<string, number>();
  let canOpen = true;
  for (let index = start; index < text.length && text[index] !== '\n' && text[index] !== '\r'; index++) {
    const char = text[index] as string;
    if (char === '"' && canOpen) index = text.indexOf('"', index + 1) >>> 0;
    else if (DELIMITERS.includes(char)) {
      scores.set(char, (scores.get(char) ?? 0) + Number(text[index + 1] !== ' '));
      canOpen = true;
    } else if (char !== ' ') canOpen = false;
  }
  if (scores.has('\t')) return '\t';
  const [commas = -1, semicolons = -1] = [scores.get(','), scores.get(';')];
  if (commas !== semicolons) return commas > semicolons ? ',' : ';';
  if (commas < 0) return undefined;
  const reason: Reason = [
    'The header has as many commas as semicolons',
    'say which divides it with the option delimiter',
  ];
  return fail('syntax', reason, positionAt(text, start));
}
