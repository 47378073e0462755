import { describe, quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { toObject } from '../../core/model/objects.ts';
import type { Definition } from '../patterns.ts';
import { isDateFormat } from './dates.ts';
import { isTimeZone } from './zones.ts';

/** How another program spells its numbers, its times and its missing values. */
export interface Spelling {
  /** The texts that stand for a missing value, such as `NA`. They read as `null`. Default: none. */
  readonly missing?: readonly string[] | undefined;
  /** The decimal mark of numbers. Default: a point; in a table with semicolons, a comma, and a point where that is certain. */
  readonly decimal?: '.' | ',' | undefined;
  /** The mark between the thousands of a number. Default: none; in a table with decimal commas, a point or a space. */
  readonly thousands?: ',' | '.' | ' ' | "'" | undefined;
  /** How dates are written, such as `DD/MM/YYYY` or `MMM DD, YY`. A time of day may follow. Default: `YYYY-MM-DD`. */
  readonly dateFormat?: string | undefined;
  /** The zone of times that have no offset, such as `UTC` or `Europe/Oslo`. Default: none. */
  readonly timeZone?: string | undefined;
}

const refuse = (what: string, value: unknown, example: string): never =>
  fail('invalid-option', [`The ${what} cannot be ${describe(value)}`, `give one such as ${example}`]);

/** The checks of those options. */
export const SPELLING_CHECKS: Readonly<Record<keyof Spelling, (value: unknown) => boolean>> = {
  missing: (value) => Array.isArray(value) && value.every((marker) => typeof marker === 'string'),
  decimal: (value) => value === '.' || value === ',',
  thousands: (value) => typeof value === 'string' && /^[,. ']$/.test(value),
  dateFormat: (value) => isDateFormat(value) || refuse('date format', value, 'DD/MM/YYYY'),
  timeZone: (value) => isTimeZone(value) || refuse('time zone', value, 'UTC, +01:00 or Europe/Oslo'),
};

/** What R, pandas, spreadsheets, databases and statistical offices write for a missing value. */
export const USUAL_MARKERS: ReadonlySet<string> = /* @__PURE__ */ new Set(
  /* @__PURE__ */ "NA N/A n/a #N/A <NA> NaN nan NaT NULL null Null None nil \\N - '- -- --- \u2013 \u2014 ? . .. ...".split(
    ' ',
  ),
);

/** Refuses marks that contradict each other. */
export function checkMarks<T extends Spelling>(spelling: T): T {
  const { decimal, thousands } = spelling;
  if (decimal && decimal === thousands) fail('invalid-option', 'The decimal mark cannot also divide the thousands');
  return spelling;
}

/** Lays one spelling over another. The markers of both count. */
export function joinSpellings(base: Spelling, own: Spelling = {}): Spelling {
  const { decimal, thousands } = own.decimal || own.thousands ? own : base;
  return {
    missing: [...new Set([...(own.missing ?? []), ...(base.missing ?? [])])],
    decimal,
    thousands,
    dateFormat: own.dateFormat ?? base.dateFormat,
    timeZone: own.timeZone ?? base.timeZone,
  };
}

// In a shape a spelling follows its type, as the parameters of a media type do: `number; decimal=,; missing=NA`.
const BEFORE_PARAMETER = /;\s*(?=\w+=)/;

/** A shape's entry for a type and its spelling. */
export function withSpelling(type: string, { missing = [], ...others }: Spelling): string {
  const parameters = [...Object.entries(others), ...missing.map((marker) => ['missing', marker])];
  return [type, ...parameters.flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`))].join('; ');
}

/** The spelling in a shape's entry, if it has one. */
export function spellingIn(entry: string): Spelling | undefined {
  const [, ...parameters] = entry.split(BEFORE_PARAMETER);
  const spelling: Record<string, unknown> & { missing?: string[] } = {};
  for (const parameter of parameters) {
    const [name = '', text = ''] = parameter.split(/=(.*)/s);
    if (!Object.hasOwn(SPELLING_CHECKS, name)) {
      const advice = `use ${Object.keys(SPELLING_CHECKS).join(', ')}`;
      fail('invalid-option', [`The type ${quote(entry)} has the unknown parameter ${quote(name)}`, advice]);
    }
    spelling[name] = name === 'missing' ? [...(spelling.missing ?? []), text] : text;
    if (!SPELLING_CHECKS[name as keyof Spelling](spelling[name]))
      fail('invalid-option', `The parameter ${name} cannot be ${quote(text)}`);
  }
  return parameters.length ? checkMarks(spelling as Spelling) : undefined;
}

/** A definition without its spellings, which are checked. */
export function bareTypes(definition: Definition): Definition {
  return toObject(
    Object.entries(definition).map(([path, entry]) => [
      path,
      typeof entry === 'string' && spellingIn(entry) ? (entry.split(BEFORE_PARAMETER)[0] as string) : entry,
    ]),
  );
}
