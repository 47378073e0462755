import { CodecError, createCodec, defineShape, shapeOf } from 'typed-map-codec';
import { FORMATS, MOST_READ, reader } from './formats.ts';
import { Refusal, spotAt } from './problems.ts';

/** A shape as data: a type for each path. */
export type Types = Record<string, string>;

const limits = { maxBytes: MOST_READ, maxDepth: 256, maxDigits: 10_000 };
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
export function readShape(text: string): Types {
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
