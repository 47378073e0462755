import { CodecError, createCodec, defineShape, guessShape, shapeOf } from 'typed-map-codec';
import { FORMATS, LIMITS as limits, reader, withoutComments } from './formats.ts';
import { Refusal, spotAt } from './problems.ts';
import { dataOf, type Source } from './source.ts';

/** A shape as data: a type for each path. */
export type Types = Record<string, string>;

// A path may well hold `|`, which must not be taken for the start of a tag.
const plainJson = createCodec({ separator: '\0', limits });

/** The library's reason for refusing some types, if it has one. */
function faultIn(entries: [string, string][]): string | undefined {
  try {
    reader(FORMATS.json, defineShape(Object.fromEntries(entries)));
    return undefined;
  } catch (error) {
    if (error instanceof CodecError) return error.reason;
    throw error;
  }
}

/** Reads and checks a shape. An error has the line of the entry that is wrong. */
export function readShape(given: string): Types {
  const text = withoutComments(given);
  const types = plainJson.decode<Types>(text);
  if (typeof types !== 'object' || types === null || Array.isArray(types)) {
    const message = 'A shape is a map from paths to types, such as { "timeout": "time.Duration" }.';
    throw new Refusal(message, spotAt(text, text.search(/\S/)));
  }
  let suspects = Object.entries(types);
  if (!faultIn(suspects)) return types;
  // The library's error does not say which entry it means, so that is found by halving.
  while (suspects.length > 1) {
    const half = suspects.slice(0, suspects.length / 2);
    suspects = faultIn(half) ? half : suspects.slice(half.length);
  }
  const path = suspects.map(([key]) => key);
  const place = FORMATS.json.locate?.(text, path, { indent: undefined, sortKeys: false, limits });
  throw new Refusal(faultIn(suspects) as string, place && 'line' in place ? place : undefined);
}

/** The shape of a value, as JSON. */
export function writeShape(value: unknown): string {
  const shape = shapeOf(value);
  // A shape learns the tags of adapters that are not built in, here BSON's, from the first codec that gets it.
  reader(FORMATS.json, shape);
  return `${JSON.stringify(shape, null, 2)}\n`;
}

const OPTIONS_NOTE = 'Here such an option follows the type, as in "temporal.PlainDate; dateFormat=DD/MM/YYYY".';

/** The guessed shape of a document, as JSON, and why any column stays text. A stream is shown as a list. */
export async function writeGuess(source: Source, isStream: boolean): Promise<{ text: string; notices: string[] }> {
  const notices: string[] = [];
  const data = dataOf(source);
  const onNotice = (notice: string): number => notices.push(`${notice}.`);
  const shape = await guessShape(isStream ? [data] : data, { format: FORMATS[source.format], limits, onNotice });
  const fromList = (path: string): string => `[*]${path === '.' ? '' : path.replace(/^(?!\[)/, '.')}`;
  const types = Object.entries(shape.toJSON()).map(([path, type]) => [isStream ? fromList(path) : path, type]);
  const text = `${JSON.stringify(Object.fromEntries(types), null, 2)}\n`;
  return { text, notices: notices.length ? [...notices, OPTIONS_NOTE] : [] };
}
