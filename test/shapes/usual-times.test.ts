import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dateReader, ISO_DATE } from '../../src/shapes/spellings/dates.ts';
import { DATE, INSTANT, isUsualSpelling } from '../../src/shapes/spellings/times.ts';

test('a text that passes the quick test for times is read as itself', () => {
  const read = dateReader(ISO_DATE);
  const digits = (max: number, length = 2) => fc.nat(max).map((number) => `${number}`.padStart(length, '0'));
  const parts = fc.tuple(digits(3000, 4), digits(13), digits(32), digits(25), digits(61), digits(61));
  let passed = 0;
  fc.assert(
    fc.property(parts, ([year, month, day, hour, minute, second]) => {
      const [date, time] = [`${year}-${month}-${day}`, `${hour}:${minute}:${second}`];
      const instant = `${date}T${time}Z`;
      expect([isUsualSpelling(INSTANT, date), isUsualSpelling(DATE, instant)]).toEqual([false, false]);
      if (isUsualSpelling(DATE, date)) expect(read(date)).toEqual({ date });
      if (!isUsualSpelling(INSTANT, instant)) return;
      passed++;
      expect(read(instant)).toEqual({ date, time, offset: 'Z' });
    }),
    { seed: 28, numRuns: 2000 },
  );
  expect(passed).toBeGreaterThan(200);
});
