import { quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import type { Rules } from '../../core/rules.ts';
import { type DateParts, dateReader, formatsLike, ISO_DATE, readTimeOfDay } from './dates.ts';
import type { Spelling } from './spelling.ts';
import { zoneReader } from './zones.ts';

/** The tag of an instant. */
export const INSTANT = 'time.Time';
/** The tag of a date. */
export const DATE = 'temporal.PlainDate';
/** The tag of a date and time that have no offset. */
export const LOCAL_TIME = 'temporal.PlainDateTime';
/** The tag of a time of day. */
export const TIME_OF_DAY = 'temporal.PlainTime';

const MIDNIGHT = '00:00:00';
const EXAMPLES: Readonly<Record<string, string>> = {
  [INSTANT]: 'a time such as 2031-04-05T10:00:00Z',
  [DATE]: 'a date such as 2031-04-05',
  [LOCAL_TIME]: 'a time with no offset, such as 2031-04-05 10:00',
  [TIME_OF_DAY]: 'a time of day such as 10:00',
};

/** Whether a type's text can be respelt by `timeReader`. */
export const isTimeType = (type: string | undefined): type is string => Object.hasOwn(EXAMPLES, type as string);

/** A date, or a time in UTC and whole seconds, as its type spells it. Every month has the days up to the 28th. */
const USUAL = /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?:T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ)?$/;

/** A quick test that most cells of `DATE` and `INSTANT` pass. Such a text is valid, and needs no respelling. */
export const isUsualSpelling = (type: string, text: string): boolean =>
  type === (text.length > 10 ? INSTANT : DATE) && USUAL.test(text);

/** Gives a function that respells a date or a time as the text of its type. */
export function timeReader(type: string, { dateFormat, timeZone }: Spelling, rules: Rules): (text: string) => string {
  const readIso = dateReader(ISO_DATE);
  const readOwn = dateFormat ? dateReader(dateFormat) : undefined;
  const instantsAt = timeZone && type === INSTANT ? zoneReader(timeZone) : undefined;

  function respell({ date, time, offset }: DateParts, text: string): string | undefined {
    if (type === DATE) return (time ?? MIDNIGHT) === MIDNIGHT && !offset ? date : undefined;
    if (type === LOCAL_TIME) return offset ? undefined : `${date}T${time ?? MIDNIGHT}`;
    if (offset) return `${date}T${time}${offset}`;
    if (instantsAt) {
      const [first] = instantsAt(date, time ?? MIDNIGHT);
      return first ?? fail('invalid-payload', `The clocks of ${timeZone} skip the time ${quote(text)}`);
    }
    const advice = "set the option timeZone to 'UTC', or to a zone such as 'Europe/Oslo'";
    return time ? fail('invalid-payload', [`The time ${quote(text)} has no offset`, advice]) : date;
  }

  function unread(text: string): string {
    const formats =
      type === TIME_OF_DAY || readIso(text) ? [] : formatsLike(text).filter((each) => dateReader(each)(text));
    if (formats.length) {
      const advice = `set the option dateFormat to ${formats.map((format) => `'${format}'`).join(' or ')}`;
      fail('invalid-payload', [`The date ${quote(text)} is not written as ${dateFormat ?? ISO_DATE}`, advice]);
    }
    // An adapter reads more, such as a year of six digits, and has its own words for the rest.
    if (rules.registry.byTag.has(type) || /^[-+]\d{6}-|\]$/.test(text)) return text;
    return fail('invalid-payload', `Expected ${EXAMPLES[type]}, found ${quote(text)}`);
  }

  if (type === TIME_OF_DAY) return (text) => readTimeOfDay(text) ?? unread(text);
  return (text) => {
    if (!readOwn && isUsualSpelling(type, text)) return text;
    const parts = readOwn?.(text) ?? readIso(text);
    return (parts && respell(parts, text)) ?? unread(text);
  };
}
