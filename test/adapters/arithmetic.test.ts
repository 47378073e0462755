// The cases that Go has no counterpart for. test/interop/arithmetic.test.ts compares the rest with Go.
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { Duration, Rat, Time } from '../../src/entries/index.ts';
import { errorOf } from '../support/assert.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

const { parse } = Duration;
const longest = new Duration(2n ** 63n - 1n);
const noon = Time.from('2031-04-05T12:00:00+01:00');

test.each([
  [() => parse('1s').multiply(0.3), '300ms'],
  [() => parse('3s').multiply(1 / 3), '1s'],
  [() => parse('1h').multiply(-2), '-2h0m0s'],
  [() => longest.multiply(1), '2562047h47m16.854775807s'],
  [() => parse('2s').divide(3), '666.666666ms'],
  [() => parse('1s').divide(0.1), '10s'],
  [() => parse('90s').divide(parse('1m')), '1.5'],
  [() => parse('-90s').round(parse('1m')), '-2m0s'],
  [() => parse('-90s').truncate(parse('1m')), '-1m0s'],
  [() => parse('-90s').abs().negate(), '-1m30s'],
  [() => parse('1.118s').toSeconds(), '1.118'],
  [() => parse('1500ns').toMicroseconds(), '1.5'],
  [() => parse('36h').toDays(), '1.5'],
  [() => Duration.between(new Date(1500), runInNewContext('new Date(0)')), '-1.5s'],
  [() => Time.from('1970-01-01T00:00:00Z').subtract(parse('1ns')), '1969-12-31T23:59:59.999999999Z'],
  [() => noon.add(parse('1d')), '2031-04-06T12:00:00+01:00'],
  [() => noon.subtract(new Date('2031-04-05T10:00:00Z')), '1h0m0s'],
  [() => noon.toUtc(), '2031-04-05T11:00:00Z'],
  [() => Rat.parse('1/2').add(Rat.parse('1/3')).divide(Rat.parse('-5')), '-1/6'],
])('%s is %s', (compute, text) => expect(String(compute())).toBe(text));

test.each([
  [() => longest.multiply(2), /within 292 years/],
  [() => longest.round(parse('1h')), /within 292 years/],
  [() => longest.negate().subtract(parse('1ns')).abs(), /within 292 years/],
  [() => Duration.between(new Date(0), new Date('2400-01-01')), /within 292 years/],
  [() => Duration.between(new Date(NaN), noon), /a Time or a valid Date/],
  [() => Duration.between(0, noon), /a Time or a valid Date, found 0/],
  [() => parse('1s').multiply(NaN), /finite number or a bigint, found NaN/],
  [() => parse('1s').multiply('2'), /finite number or a bigint, found "2"/],
  [() => parse('1s').multiply(parse('1s')), /finite number or a bigint/],
  [() => parse('1s').divide(0), /divided by zero/],
  [() => parse('1s').divide(parse('0s')), /divided by zero/],
  [() => parse('1s').round('1s'), /Expected a Duration.*Duration.parse/],
  [() => noon.add(5), /Expected a Duration, found 5/],
  [() => noon.add(noon), /Expected a Duration/],
  [() => noon.subtract(null), /Expected a Duration, found null/],
  [() => new Time(8.64e15).add(parse('1s')), /beyond the range of Date/],
  [() => new Rat(1n).add(1), /Expected a Rat, found 1/],
  [() => new Rat(1n).divide(new Rat(0n)), /divided by zero/],
])('%s is refused', async (compute, message) => {
  expect(errorOf(compute)).toMatchObject({ code: 'invalid-value', message: expect.stringMatching(message) });
  await expectTraceAtCaller(compute);
});
