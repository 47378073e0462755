import { printable } from '../../core/errors/describe.ts';
import type { Io } from '../context.ts';
import type { Input } from './input.ts';

const CLEAR_LINE = '\r\x1b[K';
const PROGRESS_EVERY_MS = 100;
const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 };

/** A colour or weight of text. */
export type Colour = keyof typeof COLOURS;

/** Escapes what a terminal would act on, in text of several lines. */
export function printableLines(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}

/** Wraps text in a colour, or leaves it as it is. */
type Paint = (colour: Colour | undefined, text: string) => string;

/** Paints with ANSI colours if a stream, by default standard output, is a terminal that wants them (see no-color.org). */
export function painter({ stdout, env }: Io, stream = stdout): Paint {
  const isOn = stream.isTTY && !env.NO_COLOR && env.TERM !== 'dumb';
  return (colour, text) => (isOn && colour && text ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text);
}

/** The colour of a single value of a type. */
export function colourOf(type: string): Colour {
  return type === 'string' ? 'green' : /^(?:number|boolean|null)$/.test(type) ? 'yellow' : 'magenta';
}

/** Colours the keys, quoted texts, numbers and constants of a document, much as most text formats write them. */
export function highlight(text: string, paint: Paint): string {
  const token =
    /("(?:[^"\\\n]|\\.)*"|(?<=^[ -]*)[^\s"-][^\s:]*(?=:\s))(?=(:)?)|(?<=[\s:,[]|^)(?:-?\d[\d.e+-]*|true|false|null)(?=[\s,\]}]|$)/gm;
  if (text.length > 2 ** 20) return text;
  return text.replace(token, (found, word?: string, colon?: string) =>
    paint(colon ? 'cyan' : word ? 'green' : 'yellow', found),
  );
}

/** Passes an input's records on, and meanwhile shows on a terminal how far they have come. */
export function withProgress(input: Input, label: string, io: Io): AsyncGenerator<unknown> {
  return io.stderr.isTTY && io.env.TERM !== 'dumb' && input.hasRecords ? showing(input, label, io) : input.values();
}

async function* showing(input: Input, label: string, { stderr }: Io): AsyncGenerator<unknown> {
  const { size, progress } = input;
  let shownAt: number | undefined;
  try {
    for await (const value of input.values()) {
      // A file of one record is done before there is anything to tell.
      if (progress.records > 1 && (shownAt === undefined || Date.now() - shownAt >= PROGRESS_EVERY_MS)) {
        shownAt = Date.now();
        const records = String(progress.records).replace(/\B(?=(?:\d{3})+$)/g, ',');
        const share = size ? ` (${Math.floor((progress.bytes / size) * 100)}%)` : '';
        const line = `${label}: ${records} records, ${(progress.bytes / 1e6).toFixed(1)} MB${share}`;
        stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
      }
      yield value;
    }
  } finally {
    if (shownAt !== undefined) stderr.write(CLEAR_LINE);
  }
}
