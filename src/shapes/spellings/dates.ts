/** A date and perhaps its time of day, each part as ISO 8601 writes it. */
export interface DateParts {
  /** `2024-03-01` */
  readonly date: string;
  /** `10:00:00`, with any fraction. */
  readonly time: string | undefined;
  /** `Z` or `+01:00` */
  readonly offset: string | undefined;
}

/** Reads one spelling of dates. For other text, and for a day that does not exist, it gives nothing. */
export type DateReader = (text: string) => DateParts | undefined;

/** The format of ISO 8601. */
export const ISO_DATE = 'YYYY-MM-DD';

const MONTHS =
  /* @__PURE__ */ 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}';
const CLOCK = '(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?(?:\\s?([ap])\\.?m\\.?)?';
const OFFSET = '(?: ?(z|utc|gmt)| ?(?:utc|gmt)?([-+])([01]\\d|2[0-3])(?::?([0-5]\\d))?(?: utc)?)?';
let timeOfDay: RegExp | undefined;

const twoDigits = (digits: string | number): string => `${digits}`.padStart(2, '0');

const STRFTIME: Readonly<Record<string, string>> = {
  Y: 'YYYY',
  y: 'YY',
  m: 'MM',
  b: 'MMM',
  B: 'MMM',
  d: 'DD',
  a: 'EEE',
};

/** A format in letters, also if it was one of `strftime`, and without its time of day, which is read in any usual form. */
const datePart = (format: string): string =>
  format.replace(/(?:'?T'?|,? )(?:%-?[HIT]|h).*/i, '').replace(/%-?(.)/g, (all, letter) => STRFTIME[letter] ?? all);

/** The parts of a format: runs of one letter, and the characters between them. Letter case does not matter. */
const tokensOf = (format: string): string[] =>
  datePart(format)
    .toUpperCase()
    .match(/\d\dYY|([A-Z])\1*|./gs) ?? [];
const orderOf = (tokens: readonly string[]): string => tokens.map((token) => /[YMD]/.exec(token)?.[0] ?? '').join('');

/** Whether a value is a format of a year, a month and a day. `YYYY-DD-MM` is none, since ISO 8601 is always read too. */
export function isDateFormat(value: unknown): boolean {
  const tokens = typeof value === 'string' ? tokensOf(value) : [];
  const areKnown = tokens.every((token) => /^(?:YY|YYYY|\d\dYY|M{1,4}|DD?|E{3,4}|[^A-Z\d])$/.test(token));
  return areKnown && /^(?:YMD|DMY|MDY)$/.test(orderOf(tokens));
}

/** The time in the five groups of `CLOCK`, which start at `at`. */
function timeIn(match: RegExpExecArray, at: number): string | undefined {
  const minute = match[at + 1] as string;
  const second = match[at + 2] ?? '00';
  const fraction = match[at + 3]?.replace(/0+$/, '');
  const half = match[at + 4];
  const hour = Number(match[at]);
  if (hour > (half ? 12 : 23) || minute > '59' || second > '59') return undefined;
  const ofDay = half ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  return `${twoDigits(ofDay)}:${minute}:${second}${fraction ? `.${fraction}` : ''}`;
}

/** Respells a time of day such as `9:30 PM`. */
export function readTimeOfDay(text: string): string | undefined {
  timeOfDay ??= new RegExp(`^${CLOCK}$`, 'i');
  const match = timeOfDay.exec(text);
  return match ? timeIn(match, 1) : undefined;
}

function dateOf(yearText: string, monthText: string, dayText: string, century?: string): string | undefined {
  // As in POSIX, two digits stand for 1969 to 2068, unless the format has the century, as `19YY` does.
  const fullYear = yearText.length > 2 ? yearText : (century ?? (yearText < '69' ? '20' : '19')) + yearText;
  const [year, day] = [Number(fullYear), Number(dayText)];
  const month = Number(monthText) || MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase())) + 1;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? 28 + Number(isLeap) : 30 + ((month + (month >> 3)) & 1);
  const exists = year > 0 && month > 0 && month <= 12 && day > 0 && day <= days;
  return exists ? `${fullYear}-${twoDigits(month)}-${twoDigits(day)}` : undefined;
}

/** The reader of a format. A month or a day needs no leading zero, unless no character sets it apart. */
export function dateReader(format: string): DateReader {
  const tokens = tokensOf(format);
  const digits = /YM|MY|MD|DM/i.test(tokens.join('').replace(/M{3,}/, ' ')) ? '(\\d\\d)' : '(\\d\\d?)';
  const source = tokens.map((token) => {
    if (token.endsWith('Y')) return `(\\d{${token === 'YYYY' ? 4 : 2}})`;
    if (token[0] === 'E') return WEEKDAY;
    if (token.startsWith('MMM')) return '([a-z]{3,9})\\.?';
    return /[MD]/.test(token) ? digits : token === ' ' ? ' {1,2}' : `\\${token}`;
  });
  const pattern = new RegExp(`^${source.join('')}(?:(?:t|,? {1,3})${CLOCK}${OFFSET})?$`, 'i');
  const [year, month, day] = [...'YMD'].map((letter) => orderOf(tokens).indexOf(letter) + 1) as [
    number,
    number,
    number,
  ];
  const century = /\d\d/.exec(format)?.[0];
  return (text) => {
    const match = pattern.exec(text);
    const date = match && dateOf(match[year] as string, match[month] as string, match[day] as string, century);
    if (!match || !date) return undefined;
    if (match[4] === undefined) return { date, time: undefined, offset: undefined };
    const time = timeIn(match, 4);
    const size = match[10] && `${match[11]}:${match[12] ?? '00'}`;
    const offset = match[9] || size === '00:00' ? 'Z' : size && match[10] + size;
    return time === undefined ? time : { date, time, offset };
  };
}

const THREE_PARTS =
  /^([a-z]{3,9},? )??(\d{1,4}|[a-z]{3,9}\.?)([-/]|\. ?| +)(\d\d?|[a-z]{3,9}\.?)([-/]|[.,]? +|\.)(\d{1,4})(?:$|[t, ])/i;

/** The formats that a text is laid out in, whether or not each gives a day that exists. */
export function formatsLike(text: string): string[] {
  const match = THREE_PARTS.exec(text);
  if (!match) return [];
  const [, weekday = '', first = '', gap = '', second = '', lastGap = '', last = ''] = match;
  const [one, two] = [gap, lastGap].map((each) => each.replace(/ +/, ' '));
  const format = (a: string, b: string, c: string): string => weekday.replace(/\w+/, 'EEE') + a + one + b + two + c;
  const year = last.length === 4 ? 'YYYY' : 'YY';
  const month = /^\d/.test(second) ? 'MM' : 'MMM';
  if (!/^\d/.test(first)) return [format('MMM', 'DD', year)];
  // These are no dates: `47 22 33`, `1-2/2024`, and a version such as `1.2.10`.
  const isVersion = one === '.' && year === 'YY' && first.length + second.length < 4;
  if (month === 'MM' && (one !== two || one === ' ' || isVersion)) return [];
  if (first.length === 4) return [format('YYYY', month, 'DD')];
  if (month === 'MMM') return [format('DD', month, year)];
  const yearFirst = year === 'YY' ? [format('YY', 'MM', 'DD')] : [];
  return [format('DD', 'MM', year), format('MM', 'DD', year), ...yearFirst];
}
