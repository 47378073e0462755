import { describe, test } from 'vitest';
import { z } from 'zod';
import * as core from '../../src/entries/core.ts';
import {
  Complex,
  createCodec,
  Duration,
  defineAdapter,
  defineShape,
  query,
  Rat,
  shapeOf,
  Time,
  temporalAdapters,
} from '../../src/entries/index.ts';
import { collect } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

describe.each(FORMAT_NAMES)('in %s, a trace starts at the call of', (format) => {
  const codec = createCodec({ format });
  const deep = { a: [{ b: new Set([{ c: [[{ d: Symbol() }]] }]) }] };

  test.each<[string, () => unknown]>([
    ['encode', () => codec.encode(deep)],
    ['decode', () => codec.decode(Uint8Array.of(0xc1, 0xff, 0x1c))],
    ['decode with a schema', () => codec.decode(codec.encode(1), z.string())],
    ['serialize', () => codec.serialize(deep)],
    ['deserialize', () => codec.deserialize({ 'a|int': 'x' })],
    ['encodeStream', () => collect(codec.encodeStream([deep]))],
    ['decodeStream', () => collect(codec.decodeStream([Uint8Array.of(0xc1, 0xff, 0x1c)]))],
  ])('%s', (_, call) => expectTraceAtCaller(call));
});

const wrong: any = 'wrong';

test.each<() => unknown>([
  () => createCodec({ format: wrong }),
  () => core.createCodec({ shape: defineShape({ a: wrong }) }),
  () => defineAdapter(wrong),
  () => defineAdapter({ tag: 'a.B', class: Duration, subclasses: wrong }),
  () => defineShape({ '[': 'int' }),
  () => shapeOf(Symbol()).toJSON(),
  () => query({}, '['),
  () => temporalAdapters(wrong),
  () => new Duration(wrong),
  () => Duration.parse(wrong),
  () => Duration.days(1e9),
  () => Duration.days(1).add(wrong),
  () => new Rat(1n, 0n),
  () => Rat.parse(wrong),
  () => new Rat(1n).compare(wrong),
  () => new Complex(wrong),
  () => Complex.parse(wrong),
  () => new Time(NaN),
  () => Time.from(wrong),
  () => new Time(0).setTime(1),
])('the trace of %s starts at that call', expectTraceAtCaller);
