const DAY = 86_400_000;
const FIXED = /^(?:utc|z|([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)$/i;
/** How many days' offsets one zone remembers. Asking `Intl` takes some microseconds. */
const CACHED_DAYS = 20_000;

/** Gives a function from an instant to the zone's offset then, both in milliseconds. */
function offsetsOf(timeZone: string): (instant: number) => number {
  const size = (hours = '0', minutes = '0', seconds = '0'): number =>
    (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
  const fixed = FIXED.exec(timeZone);
  if (fixed) return () => (fixed[1] === '-' ? -1 : 1) * size(fixed[2], fixed[3]);
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  return (instant) => {
    const [, sign, ...parts] = /GMT([-+\u2212])(\d+):(\d+)(?::(\d+))?/.exec(format.format(instant)) ?? ['', '+'];
    return (sign === '+' ? 1 : -1) * size(...parts);
  };
}

/** Whether a value names a zone of the IANA database, or is an offset such as `+01:00`. */
export function isTimeZone(value: unknown): boolean {
  try {
    return typeof value === 'string' && !!offsetsOf(value);
  } catch {
    return false;
  }
}

/**
 * Gives a function from a zone's local time to the instants at which its clocks show that, in UTC and in order. There
 * are none in the hour that the clocks skip in spring, and two in the hour that they repeat in autumn.
 */
export function zoneReader(timeZone: string): (date: string, time: string) => string[] {
  const offsetAt = offsetsOf(timeZone);
  const offsetsByDate = new Map<string, number[]>();
  return (date, time) => {
    const local = Date.parse(`${date}T${time.slice(0, 8)}Z`);
    let offsets = offsetsByDate.get(date);
    if (!offsets) {
      const midnight = Date.parse(date);
      offsets = [...new Set([offsetAt(midnight - DAY), offsetAt(midnight + 2 * DAY)])];
      if (offsetsByDate.size >= CACHED_DAYS) offsetsByDate.clear();
      offsetsByDate.set(date, offsets);
    }
    const fitting = offsets.length > 1 ? offsets.filter((offset) => offsetAt(local - offset) === offset) : offsets;
    return fitting.map((offset) => `${new Date(local - offset).toISOString().slice(0, -5)}${time.slice(8)}Z`);
  };
}
