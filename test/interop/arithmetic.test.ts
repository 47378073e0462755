import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CodecError, Duration, Rat, Time } from '../../src/entries/index.ts';
import { seededAtLeast } from '../support/arbitraries.ts';
import { GO_ENV, hasGo } from '../support/outside.ts';

const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
const int64 = fc.oneof(
  fc.constantFrom(LEAST, LEAST + 1n, MOST, 0n, 1n, -1n, 2n, 1000n, 10n ** 9n),
  fc.bigInt(-20n, 20n),
  fc.tuple(fc.bigInt(LEAST, MOST), fc.bigInt(0n, 62n)).map(([value, shift]) => value >> shift),
);
const factor = fc
  .oneof(fc.double({ min: -1000, max: 1000, noNaN: true }), fc.constantFrom(0.5, -0.5, 1.5, 0.1, 1 / 3))
  .filter((value) => !Number.isInteger(value));
// Go prints years of four digits, and a duration moves a time by up to 292 years.
const time = fc
  .tuple(
    fc.oneof(
      fc.integer({ min: -4e13, max: 2e14 }),
      fc.integer({ min: -9e12, max: 9e12 }),
      fc.integer({ min: -2, max: 2 }),
    ),
    fc.integer({ min: 0, max: 999_999 }),
    fc.integer({ min: -1439, max: 1439 }),
  )
  .map((parts) => new Time(...parts));
const rat = fc
  .tuple(fc.oneof(fc.bigInt(), fc.bigInt(-9n, 9n)), fc.oneof(fc.bigInt({ min: 1n }), fc.bigInt(1n, 9n)))
  .map((parts) => new Rat(...parts));

/** Gives our answer and Go's for each of many random pairs. */
function answers(question, first, second, compute) {
  const pairs = fc.sample(fc.tuple(first, second), seededAtLeast(1000));
  const input = pairs.map(([a, b]) => `${question} ${a} ${b}\n`).join('');
  const go = execFileSync('go', ['run', 'test/interop/arithmetic/main.go'], { input, env: GO_ENV, maxBuffer: 1e9 });
  const lines = go.toString().trimEnd().split('\n');
  return pairs.map(([a, b], index) => {
    const given = `${a} and ${b}`;
    try {
      return { given, ours: String(compute(a, b)), theirs: lines[index] };
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      return { given, ours: 'error', theirs: lines[index] };
    }
  });
}

const differing = (results) => results.filter(({ ours, theirs }) => ours !== theirs);

describe.skipIf(!hasGo('time', 'math/big'))('arithmetic agrees with Go', () => {
  test.each([
    ['add', true],
    ['subtract', true],
    ['multiply', true],
    ['divide', true],
    ['negate', true],
    ['abs', true],
    ['round', true],
    ['truncate', false],
  ])('Duration.%s', (name, canFail) => {
    const operand = (value) => (name === 'multiply' || name === 'divide' ? value : new Duration(value));
    const results = answers(`duration ${name}`, int64, int64, (a, b) => new Duration(a)[name](operand(b)));
    expect(differing(results)).toEqual([]);
    expect(results.some(({ ours }) => ours === 'error')).toBe(canFail);
  });

  test.each(['multiply', 'divide'])('Duration.%s by a fraction', (name) => {
    expect(differing(answers(`float ${name}`, int64, factor, (a, b) => new Duration(a)[name](b)))).toEqual([]);
  });

  // Go rounds the whole part and the fraction separately, so its last digit may differ from the nearest number's.
  test.each(['toSeconds', 'toMinutes', 'toHours'])('Duration.%s', (name) => {
    const results = answers(`duration ${name}`, int64, int64, (a) => new Duration(a)[name]());
    const isNear = ({ ours, theirs }) => Math.abs(ours - theirs) <= Math.abs(theirs) * Number.EPSILON;
    expect(results.filter((result) => !isNear(result))).toEqual([]);
  });

  test.each(['add', 'subtract', 'toUtc'])('Time.%s', (name) => {
    expect(differing(answers(`time ${name}`, time, int64, (a, b) => a[name](new Duration(b))))).toEqual([]);
  });

  test('the time between two times', () => {
    expect(differing(answers('time since', time, time, (a, b) => a.subtract(b)))).toEqual([]);
    expect(differing(answers('time since', time, time, (a, b) => Duration.between(b, a)))).toEqual([]);
  });

  test('Time.compare', () => {
    const results = answers('time compare', time, time, (a, b) => a.compare(b));
    expect(results.filter(({ ours, theirs }) => Number(ours) !== Math.sign(Number(theirs)))).toEqual([]);
  });

  test.each(['add', 'subtract', 'multiply', 'divide'])('Rat.%s', (name) => {
    expect(differing(answers(`rat ${name}`, rat, rat, (a, b) => a[name](b)))).toEqual([]);
  });
});
