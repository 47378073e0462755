import fc from 'fast-check';
import { Duration, typed } from '../../src/entries/index.ts';
import * as any from './arbitraries.ts';

const key = fc.oneof({ weight: 3, arbitrary: fc.constantFrom('a', 'b', 'db', '0', '1', '2') }, any.key);
const listOf = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
const entriesOf = <T>(item: fc.Arbitrary<T>) => listOf(fc.tuple(key, item));

const seconds = fc.nat(99).map((count) => Duration.seconds(count));
const bigint = fc.nat(99).map(BigInt);
const date = fc.nat(99).map((count) => new Date(count * 1000));
const mixed = fc.oneof(seconds, bigint, date, fc.nat(99), fc.constantFrom('x', null, undefined, Number.NaN));

/** Lists and Maps in each other, and now and then a Set or an object. */
const nest = (leaf: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> =>
  fc.letrec((tie) => ({
    item: fc.oneof({ maxDepth: 3 }, leaf, tie('collection'), tie('collection')),
    collection: fc.oneof(
      { weight: 12, arbitrary: entriesOf(tie('item')).map((entries) => new Map(entries)) },
      { weight: 5, arbitrary: listOf(tie('item')) },
      entriesOf(tie('item')).map(Object.fromEntries),
      listOf(tie('item')).map((items) => new Set(items)),
    ),
  })).collection;

/** Nested Maps, most of them with leaves of one type. */
export const nested = fc.oneof(
  ...[seconds, bigint, date, fc.nat(99), fc.uint8Array({ maxLength: 2 }), mixed, mixed].map(nest),
  nest(any.value),
);

/** The same with pins, on the leaves or on the whole. */
export const pinned = fc.oneof(
  nest(fc.nat(99).map((port) => typed('uint16', port))),
  entriesOf(listOf(fc.oneof(fc.nat(99), fc.constant(null)))).map((entries) => typed('uint16', new Map(entries))),
);

/** Options under which law 1 must hold, with either style or none. */
export const styledOptions = fc
  .tuple(any.options, fc.constantFrom('keys' as const, 'keys' as const, 'pairs' as const, undefined))
  .map(([options, mapStyle]) => ({ ...options, mapStyle }));
