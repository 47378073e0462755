import { CodecError } from 'typed-map-codec';
import type { Problem, Spot } from '../messages.ts';
import { MOST_READ } from './formats.ts';

/** What is said of a document that is past the playground's own limit. */
export const TOO_LARGE = `The playground reads documents of up to ${MOST_READ / 2 ** 20} MiB. The library and tmc take larger ones.`;

/** A refusal of the playground's own, as the library's is a `CodecError`. */
export class Refusal extends Error {
  readonly spot: Spot | undefined;

  constructor(message: string, spot?: Spot) {
    super(message);
    this.spot = spot;
  }
}

/** The line and column of an index into a text. */
export function spotAt(text: string, index: number): Spot {
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1) as string).length + 1 };
}

/** Words an error for the page. `spotOfByte` finds a byte of a binary document in the text that spells it. */
export function toProblem(error: unknown, spotOfByte?: (offset: number) => Spot): Problem {
  if (error instanceof Refusal) return { message: error.message, spot: error.spot };
  if (!(error instanceof CodecError)) throw error;
  const { message, line, column = 1, offset } = error;
  if (spotOfByte) return { message, spot: offset === undefined ? undefined : spotOfByte(offset) };
  return { message, spot: line === undefined ? undefined : { line, column } };
}
