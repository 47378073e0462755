const DAY = 86_400_000;

// The calendar repeats every 400 years, which are 146,097 days. Years are counted from March, so that a leap day
// comes last; 719,468 days lie between 0000-03-01 and 1970-01-01. This is several times as fast as Date's methods.

/** Days from 1970-01-01 to a date of the Gregorian calendar. */
function daysFromDate(year: number, month: number, day: number): number {
  const fromMarch = month > 2 ? year : year - 1;
  const leapDays = Math.floor(fromMarch / 4) - Math.floor(fromMarch / 100) + Math.floor(fromMarch / 400);
  return fromMarch * 365 + leapDays + (((153 * ((month + 9) % 12) + 2) / 5) | 0) + day - 719_469;
}

/** The date that lies some days after 1970-01-01, packed as `year * 512 + month * 32 + day`. */
export function dateFromDays(days: number): number {
  const era = Math.floor((days + 719_468) / 146_097);
  const ofEra = (days + 719_468 - era * 146_097) | 0;
  const year = ((ofEra - ((ofEra / 1460) | 0) + ((ofEra / 36_524) | 0) - ((ofEra / 146_096) | 0)) / 365) | 0;
  const ofYear = ofEra - (365 * year + (year >> 2) - ((year / 100) | 0));
  const fromMarch = ((5 * ofYear + 2) / 153) | 0;
  const day = ofYear - (((153 * fromMarch + 2) / 5) | 0) + 1;
  return (year + era * 400 + (fromMarch > 9 ? 1 : 0)) * 512 + (((fromMarch + 2) % 12) + 1) * 32 + day;
}

/** Milliseconds from 1970 to a date and a time of day, or NaN if there is no such day or time. */
export function toMilliseconds(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  const days = daysFromDate(year, month, day);
  const dayExists =
    month >= 1 &&
    month <= 12 &&
    day >= 1 &&
    (day <= 28 || ((dateFromDays(days) & 511) === month * 32 + day && day < 32));
  return dayExists && hour < 24 && minute < 60 && second < 60
    ? days * DAY + (hour * 3600 + minute * 60 + second) * 1000
    : NaN;
}
