import fc from 'fast-check';
import { arrayOf, field, logical, record } from '../support.ts';

export const SCALARS: unknown[] = ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'];

// biome-ignore format: a table
export const LOGICALS = [
  logical('bytes', 'decimal', { precision: 6, scale: 2 }), logical('fixed', 'decimal', { name: '?', size: 2, precision: 4, scale: 4 }),
  logical('bytes', 'big-decimal'), logical('string', 'uuid'), logical('fixed', 'uuid', { name: '?', size: 16 }),
  logical('int', 'date'), logical('int', 'time-millis'), logical('long', 'time-micros'), logical('string', 'no-such-thing'),
  logical('fixed', 'duration', { name: '?', size: 12 }),
  ...['millis', 'micros', 'nanos'].flatMap((unit) => ['', 'local-'].map((lead) => logical('long', `${lead}timestamp-${unit}`))),
];

/** Gives each type that is called `?` a name of its own. */
export function named(schema: unknown): any {
  let count = 0;
  return JSON.parse(JSON.stringify(schema).replaceAll('"?"', () => `"T${count++}"`));
}

/** Random schemas. Those that can be sorted have no maps and no logical types, and their fields have an order. */
export function schemas(sortable = false): fc.Arbitrary<any> {
  const leaves = [
    ...SCALARS,
    { type: 'fixed', name: '?', size: 2 },
    { type: 'enum', name: '?', symbols: ['Z', 'A', 'M'] },
  ];
  const order = fc.constantFrom('ascending', 'descending', 'ignore', 'ascending');
  return fc
    .letrec<{ any: any; single: any }>((tie) => ({
      any: fc.oneof(
        tie('single'),
        fc.uniqueArray(tie('single'), { minLength: 1, maxLength: 3, selector: (type) => type.type ?? type }),
      ),
      single: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...leaves, ...(sortable ? [] : LOGICALS)),
        tie('any').map(arrayOf),
        tie('any').map((values) => (sortable ? arrayOf(values) : { type: 'map', values })),
        fc
          .array(fc.tuple(tie('any'), order), { maxLength: 4 })
          .map((parts) =>
            record(
              '?',
              Object.fromEntries(parts.map(([type, way], index) => [`f${index}`, field(type, { order: way })])),
            ),
          ),
      ),
    }))
    .any.map(named);
}

export const TREE = record('Tree', {
  label: 'string',
  left: ['null', 'Tree'],
  others: arrayOf('Tree'),
  byName: { type: 'map', values: 'Tree' },
});

export function take<T>(values: Iterator<T>, count: number): T[] {
  return Array.from({ length: count }, () => values.next().value);
}
