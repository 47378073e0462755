import fc from 'fast-check';
import * as any from '../../support/arbitraries.ts';

/** Text that is drawn to collide with quotes, delimiters, formulas, boxes and the kinds of columns. */
export const cell = fc.oneof(
  any.text,
  fc
    .array(fc.constantFrom(...'\',;\t"\r\n =|-+@.1a', 'null', '|=', '|int=', '|number', '|string', 'sep=', '\0'), {
      maxLength: 3,
    })
    .map((pieces) => pieces.join('')),
);

const value = fc.oneof({ weight: 3, arbitrary: cell }, fc.double(), fc.constantFrom(null, 1, true, 1n), any.value);

/** Rows that have some of the same keys. */
export const table = fc
  .array(cell, { minLength: 1, maxLength: 3 })
  .chain((names) => fc.array(fc.array(fc.tuple(fc.constantFrom(...names), value), { maxLength: 5 }), { maxLength: 4 }))
  .map((rows) => rows.map((entries): Record<string, unknown> => Object.fromEntries(entries)));

export const dialects = fc.record(
  {
    delimiter: fc.constantFrom(',', ';', '\t', '|', '\\', ']'),
    decimal: fc.constantFrom('.' as const, ',' as const),
    escapeFormulas: fc.boolean(),
    skipLines: fc.nat(2),
    bom: fc.boolean(),
  },
  { requiredKeys: [] },
);
