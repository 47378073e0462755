import { Duration } from '../../../adapters/duration.ts';
import {
  type DateParts,
  type DateReader,
  dateReader,
  formatsLike,
  ISO_DATE,
  readTimeOfDay,
} from '../spellings/dates.ts';
import { keepsDigits, NOT_FINITE, NUMBER, numberReader } from '../spellings/numbers.ts';
import { type Spelling, USUAL_MARKERS } from '../spellings/spelling.ts';
import { DATE, INSTANT, isUsualSpelling } from '../spellings/times.ts';
import { zoneReader } from '../spellings/zones.ts';

/**
 * What a number needs. `long` is a whole number of 64 bits that a double would change, `huge` one of more, and
 * `precise` a fraction with more digits than a double has.
 */
export type Size = 'whole' | 'long' | 'huge' | 'fraction' | 'precise';

/** The ways to write a number. The first of each decimal mark has no mark between the thousands. */
export const NOTATIONS: readonly Pick<Spelling, 'decimal' | 'thousands'>[] = [
  { decimal: '.' },
  { decimal: '.', thousands: ',' },
  { decimal: '.', thousands: ' ' },
  { decimal: '.', thousands: "'" },
  { decimal: ',' },
  { decimal: ',', thousands: '.' },
  { decimal: ',', thousands: ' ' },
];

/** All that a value could be. Values that are alike share one look, so a column of any length has only a few. */
export interface Look {
  /** The text, if it may stand for a missing value. */
  readonly marker?: string;
  /** As a number: its size in each of `NOTATIONS`, or `null` where it is none. */
  readonly sizes?: readonly (Size | null)[];
  /** The point or comma of a number that has just one. */
  readonly mark?: string | undefined;
  readonly sign?: string | undefined;
  /** Whether it is a number that may as well be a code, as `123 456 789` is. */
  readonly mayBeCode?: boolean;
  /** Whether its digits start with a zero that a number would lose. */
  readonly isPadded?: boolean;
  /** As a boolean: its word in lower case. */
  readonly word?: string;
  /** As a date: the formats that read it. */
  readonly formats?: readonly string[];
  /** What follows the date. `repeated` is a local time that the named zone has twice. */
  readonly clock?: 'local' | 'repeated' | 'utc' | 'offset' | undefined;
  /** Whether it is a date or a time that its type reads with no format. */
  readonly isStandard?: boolean;
  /** What else it is. A `quantity` may be a duration, but also metres, millions or a decade: `5m`, `80s`. */
  readonly kind?: 'timeOfDay' | 'duration' | 'quantity' | 'url' | 'other';
  /** Whether the format itself says that it is a number or a boolean. */
  readonly isNative?: boolean;
}

/** A longer text is no number and no date. */
const LONGEST = 400;
const SHORT_WHOLE = /^(?:0|-?[1-9]\d{0,14})$/;
/** A fraction whose point cannot divide thousands. */
const PLAIN_FRACTION = /^-?(?:0\.\d+|[1-9]\d*\.(?:\d\d?|\d{4,}))$/;
const STANDARD_TIME = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d*[1-9])?(?:Z|[-+]\d\d:\d\d)?)?$/;
const TEXT: Look = {};

function sizeOf(digits: string): Size | null {
  if (!/^[-+]?\d+$/.test(digits) || digits === '-0') {
    // As a decimal, `1e999` would be a thousand digits. It is more likely a code.
    return keepsDigits(digits) ? 'fraction' : /e[-+]?\d{3}/i.test(digits) ? null : 'precise';
  }
  if (Number.isSafeInteger(Number(digits))) return 'whole';
  return BigInt.asIntN(64, BigInt(digits)) === BigInt(digits) ? 'long' : 'huge';
}

type Common = 'whole' | 'negative' | 'fraction' | 'nativeWhole' | 'nativeFraction' | 'date' | 'instant';

/** Tells the looks of values. */
export class Looks {
  readonly #spelling: Spelling;
  readonly #known = new Map<string, Look>([['{}', TEXT]]);
  readonly #numberReaders = NOTATIONS.map(({ decimal = '.', thousands }) => numberReader(decimal, thousands));
  readonly #dateReaders = new Map<string, DateReader>();
  readonly #instantsAt: ReturnType<typeof zoneReader> | undefined;
  /** The looks of the commonest values, which are found with one test. */
  readonly #common: Readonly<Record<Common, Look>>;

  constructor(spelling: Spelling) {
    this.#spelling = spelling;
    this.#instantsAt = spelling.timeZone ? zoneReader(spelling.timeZone) : undefined;
    this.#common = {
      whole: this.#shared(this.#asNumber('1')),
      negative: this.#shared(this.#asNumber('-1')),
      fraction: this.#shared(this.#asNumber('0.5')),
      nativeWhole: this.#native('whole'),
      nativeFraction: this.#native('fraction'),
      date: this.#asTime('2000-01-01'),
      instant: this.#asTime('2000-01-01T00:00:00Z'),
    };
  }

  /** The look of a number in a format that has numbers. `text` is its spelling, if the value prints in another way. */
  ofNumber(value: number | bigint, text?: string): Look {
    if (text === undefined && typeof value === 'number' && Math.abs(value) < 2 ** 53)
      return Number.isInteger(value) && !Object.is(value, -0) ? this.#common.nativeWhole : this.#common.nativeFraction;
    if (typeof value === 'number' && !Number.isFinite(value)) return this.#common.nativeFraction;
    const isDecimal = text !== undefined && NUMBER.test(text) && Number(text) === Number(value);
    return this.#native(sizeOf(isDecimal ? text : String(value)) ?? 'fraction');
  }

  ofBoolean(value: boolean): Look {
    return this.#shared({ word: `${value}`, isNative: true });
  }

  /** The look of a cell, where every value is text. */
  ofCell(cell: string): Look {
    const { missing, dateFormat } = this.#spelling;
    if (!missing?.length && !dateFormat) {
      if (SHORT_WHOLE.test(cell)) return cell[0] === '-' ? this.#common.negative : this.#common.whole;
      if (PLAIN_FRACTION.test(cell) && (cell.length <= 15 || keepsDigits(cell))) return this.#common.fraction;
      if (isUsualSpelling(DATE, cell)) return this.#common.date;
      if (isUsualSpelling(INSTANT, cell)) return this.#common.instant;
    }
    const text = cell.trim();
    if (text.length > LONGEST) return TEXT;
    const marker = this.#asMarker(text);
    if (NOT_FINITE.test(text) && !missing?.includes(text))
      return this.#shared({ ...marker, sizes: NOTATIONS.map(() => 'fraction'), kind: 'other' });
    if (marker) return this.#shared(marker);
    if (/^(?:true|false|yes|no|[tfyn])$/i.test(text))
      return this.#shared({ word: text.toLowerCase() }, text.toLowerCase());
    if (!/\d/.test(text)) return TEXT;
    const [number, time] = [this.#asNumber(text), this.#asTime(text)];
    return number === TEXT ? time : this.#shared({ ...number, ...time });
  }

  /** The look of text in a format that has numbers and booleans. Its writer chose text, so `"7"` is none of those. */
  ofText(text: string): Look {
    const look =
      this.#asMarker(text.trim()) ?? (text.length <= LONGEST && /\d/.test(text) ? this.#asTime(text.trim()) : TEXT);
    if (look !== TEXT) return this.#shared(look);
    if (/^[a-z][a-z\d+.-]*:\/\/[^\s{}$]+$/.test(text) && isOwnHref(text)) return this.#shared({ kind: 'url' });
    if (text.length > LONGEST || !isDuration(text)) return TEXT;
    return this.#shared({ kind: /^-?[\d.]+ ?m$|^\d+0s$/.test(text) ? 'quantity' : 'duration' });
  }

  /** The look of a value that has a type already. */
  ofOther(): Look {
    return this.#shared({ kind: 'other' });
  }

  /** The one look that is equal to this. Where it saves time, the caller gives a `key` that tells it from all others. */
  #shared(look: Look, key = JSON.stringify(look)): Look {
    if (!this.#known.has(key)) this.#known.set(key, look);
    return this.#known.get(key) as Look;
  }

  #native(size: Size): Look {
    return this.#shared({ sizes: NOTATIONS.map(() => size), isNative: true });
  }

  #asMarker(text: string): Look | undefined {
    return !text || USUAL_MARKERS.has(text) || this.#spelling.missing?.includes(text) ? { marker: text } : undefined;
  }

  #asNumber(text: string): Look {
    if (!/^[-+]?[\d.,][\d.,' \u00a0\u202f\u2019]*(?:e[-+]?\d+)?$/i.test(text)) return TEXT;
    const readings = this.#numberReaders.map((read) => read(text));
    if (!readings.some(Boolean)) return TEXT;
    if (/^[-+]?0\d/.test(text)) return { isPadded: true };
    const sizes = new Map([...new Set(readings)].map((digits) => [digits, digits ? sizeOf(digits) : null]));
    return {
      sizes: readings.map((digits) => sizes.get(digits) as Size | null),
      mark: /^[^.,]*([.,])[^.,]*$/.exec(text)?.[1],
      sign: /^[-+]/.exec(text)?.[0],
      mayBeCode: /^\d{3}(?:(?: \d{3})+|(?:\.\d{3}){2,})$/.test(text),
    };
  }

  #read(format: string, text: string): DateParts | undefined {
    if (!this.#dateReaders.has(format)) this.#dateReaders.set(format, dateReader(format));
    return this.#dateReaders.get(format)?.(text);
  }

  #asTime(text: string): Look {
    // With neither seconds nor two digits for the hour, `3:45` is more often minutes, a score or a verse.
    if (!/^\d:\d\d$/.test(text) && readTimeOfDay(text))
      return this.#shared({ kind: 'timeOfDay', isStandard: readTimeOfDay(text) === text });
    const { dateFormat } = this.#spelling;
    const stated = dateFormat && this.#read(dateFormat, text);
    const iso = stated ? undefined : this.#read(ISO_DATE, text);
    const formats = stated
      ? [dateFormat]
      : iso
        ? [ISO_DATE]
        : formatsLike(text).filter((each) => this.#read(each, text));
    const parts = stated || iso || (formats[0] && this.#read(formats[0], text));
    if (!parts) return TEXT;
    const { date, time, offset } = parts;
    const instants = time && !offset ? (this.#instantsAt?.(date, time).length ?? 1) : 1;
    if (!instants) return TEXT;
    const clock = offset ? (offset === 'Z' ? 'utc' : 'offset') : instants > 1 ? 'repeated' : 'local';
    const look: Look = { formats, clock: time ? clock : undefined, isStandard: !!iso && STANDARD_TIME.test(text) };
    return this.#shared(look, `${formats} ${look.clock} ${look.isStandard}`);
  }
}

/** Whether a URL comes back as it is written. `https://example.com` would gain a slash. */
function isOwnHref(text: string): boolean {
  try {
    return new URL(text).href === text;
  } catch {
    return false;
  }
}

function isDuration(text: string): boolean {
  try {
    return /^-?\d[\da-z\u00b5. ]*[a-z]$|^P(?:T|\d)/.test(text) && !!Duration.parse(text);
  } catch {
    return false;
  }
}
