import { defineShape } from 'typed-map-codec';
import type { Entry, Input, Problem, Report } from '../messages.ts';
import { toOutputs, toSchema } from './outputs.ts';
import { toProblem } from './problems.ts';
import { type Reading, read } from './read.ts';
import { readShape, type Types, writeGuess, writeShape } from './shape.ts';
import { describeSource, type Source, toSource } from './source.ts';
import { toRows } from './tree.ts';
import { unmatchedPaths } from './unmatched.ts';

interface Loaded {
  source?: Source;
  /** The shape, if it is right and the document fits it. */
  types?: Types | undefined;
  unshaped?: Reading | undefined;
  shaped?: Reading;
  documentProblem?: Problem;
  shapeProblem?: Problem;
}

/** Reads as much as can be read: a wrong shape still leaves the value as it is without one. */
export async function load(input: Input): Promise<Loaded> {
  const loaded: Loaded = {};
  let types: Types | undefined;
  try {
    if (input.shape.trim()) types = readShape(input.shape);
  } catch (error) {
    loaded.shapeProblem = toProblem(error);
  }
  if (!input.text.trim()) return loaded;
  try {
    loaded.source = toSource(input);
    // Some documents can be read only under their shape, such as one with 1e999 as a decimal.
    loaded.unshaped = types ? await read(loaded.source).catch(() => undefined) : await read(loaded.source);
    if (types) Object.assign(loaded, { shaped: await read(loaded.source, types), types });
  } catch (error) {
    loaded.documentProblem = toProblem(error, loaded.source?.spelt?.spotOf);
  }
  return loaded;
}

/** Works out all that the page shows. */
export async function report(input: Input): Promise<Report> {
  const { source, types, unshaped, shaped, documentProblem, shapeProblem } = await load(input);
  const best = shaped ?? unshaped;
  const unread = documentProblem ? 'Not read.' : 'The document is empty.';
  const aside = best && !shaped && input.shape.trim() ? ' The value is shown without the shape.' : '';
  const areRows = best?.records !== undefined || source?.format === 'csv' || source?.format === 'tsv';
  return {
    reading: source ? describeSource(source, !!input.format, best?.records) + aside : unread,
    documentProblem,
    shapeProblem,
    shapeNotices: types && unmatchedPaths(Object.keys(types), [shaped?.value, unshaped?.value], areRows),
    result: best && {
      rows: toRows(best.value, shaped && unshaped),
      outputs: toOutputs(best.value, types && defineShape(types)),
      schema: toSchema(best.value),
    },
  };
}

/** The shape of the value that is shown. */
export async function takeShape(input: Input): Promise<Entry> {
  const { shaped, unshaped } = await load(input);
  const best = shaped ?? unshaped;
  if (!best) return { problem: { message: 'There is no value to take a shape from.' } };
  try {
    return { text: writeShape(best.value) };
  } catch (error) {
    return { problem: toProblem(error) };
  }
}

/** The shape that the document's values suggest. */
export async function guessTypes(input: Input): Promise<Entry> {
  const { source, unshaped } = await load({ ...input, shape: '' });
  if (!source || !unshaped) return { problem: { message: 'There is no value to guess the types of.' } };
  try {
    return await writeGuess(source, unshaped.records !== undefined);
  } catch (error) {
    return { problem: toProblem(error) };
  }
}
