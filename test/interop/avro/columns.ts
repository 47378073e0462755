import fc from 'fast-check';
import { Decimal, Duration, Time, typed } from '../../../src/entries/index.ts';

/** A value, and what engines.py should print for it. */
export type Cell = [value: unknown, seen: unknown];

/** A kind of column: its type in Spark, a cell that shows all of that type, and any cell. */
export interface Column {
  type: string;
  full: Cell;
  cells: fc.Arbitrary<Cell>;
}

const column = <T>(type: string, full: T, source: fc.Arbitrary<T>, cell: (from: T) => Cell): Column => ({
  type,
  full: cell(full),
  cells: source.map(cell),
});
const same = (value: unknown): Cell => [value, value];
const integer = (value: number | bigint): Cell => [value, `integer ${value}`];
const long = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const milliseconds = fc.integer({ min: -2e12, max: 7e12 });
const text = fc.string({ unit: 'binary', maxLength: 8 });

/** A mixed column's first cell is a list of unlike things, and a later one may be anything. */
const MIXED: Cell[] = [
  [1, '1'],
  ['a', '"a"'],
  [{ at: new Date(0) }, '{"at|time.Time":"1970-01-01T00:00:00Z"}'],
  [5n, '{"|=int":"5"}'],
  [[true, null], '[true,null]'],
];

const SCALARS = [
  column('boolean', true, fc.boolean(), same),
  column('string', 'a', text, same),
  column('bigint', 1, fc.maxSafeInteger(), integer),
  column('bigint', 1n, long, integer),
  column('double', 0.5, fc.double({ noNaN: true, noDefaultInfinity: true }), same),
  column('int', 1, fc.nat(65_535), (port) => [typed('uint16', port), `integer ${port}`]),
  column('binary', new Uint8Array(), fc.uint8Array(), (bytes) => [
    bytes,
    `bytes ${Buffer.from(bytes).toString('hex')}`,
  ]),
  column('timestamp', 0, milliseconds, (time) => [new Date(time), `time ${BigInt(time) * 1000n}`]),
  column('timestamp', 0, milliseconds, (time) => [
    Time.from(new Date(time).toISOString().replace('Z', '007Z')),
    `time ${BigInt(time) * 1000n + 7n}`,
  ]),
  column('decimal(38,9)', 1, fc.integer(), (cents) => {
    const price = new Decimal(`${cents}e-2`);
    return [price, `decimal ${price.toFixed()}`];
  }),
  column('bigint', 1n, long, (nanoseconds) => [new Duration(nanoseconds), `integer ${nanoseconds}`]),
  column('string', 'https://example.com/', fc.webUrl(), (href) => [new URL(href), new URL(href).href]),
  { type: 'array<string>', full: listOf(MIXED), cells: fc.subarray(MIXED).map(listOf) },
];

function listOf(cells: Cell[]): Cell {
  return [cells.map(([value]) => value), cells.map(([, seen]) => seen)];
}

const orNull = ({ cells }: Column) => fc.oneof({ weight: 4, arbitrary: cells }, fc.constant<Cell>([null, null]));

/** Keys, and the names that their columns should have when all the earlier keys are there too. */
const KEYS = Object.entries({ id: 'id', ID: 'ID_2', 'max-age': 'max_age', größe: 'groudfe', userName: 'userName' });

/** A record, whose keys may each be missing. */
function struct(columns: Column[]): Column & { types: Record<string, string> } {
  const keys = KEYS.slice(0, columns.length);
  const row = (cells: (Cell | undefined)[]): Cell => [
    Object.fromEntries(keys.flatMap(([key], index) => (cells[index] ? [[key, cells[index][0]]] : []))),
    Object.fromEntries(keys.map(([, name], index) => [name, cells[index]?.[1] ?? null])),
  ];
  const types = Object.fromEntries(keys.map(([, name], index) => [name, columns[index]!.type]));
  return {
    type: `struct<${Object.entries(types).map((pair) => pair.join(':'))}>`,
    types,
    full: row(columns.map(({ full }) => full)),
    cells: fc.tuple(...columns.map((each) => fc.option(orNull(each), { nil: undefined }))).map(row),
  };
}

function mapOf(entries: [string, Cell][]): Cell {
  const part = (index: 0 | 1) => entries.map(([key, cell]) => [key, cell[index]] as const);
  return [new Map(part(0)), Object.fromEntries(part(1))];
}

const anyColumn = fc.letrec<{ column: Column }>((tie) => ({
  column: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: fc.constantFrom(...SCALARS) },
    tie('column').map((item) =>
      column(`array<${item.type}>`, [item.full], fc.array(orNull(item), { maxLength: 3 }), listOf),
    ),
    tie('column').map((item) =>
      column<[string, Cell][]>(
        `map<string,${item.type}>`,
        [['k', item.full]],
        fc.array(fc.tuple(text, orNull(item)), { maxLength: 3 }),
        mapOf,
      ),
    ),
    fc.array(tie('column'), { minLength: 1, maxLength: 5 }).map(struct),
  ),
})).column;

/** A table, with the type that each column should have and the rows that should be seen. */
export const table = fc
  .array(anyColumn, { minLength: 5, maxLength: 5 })
  .map(struct)
  .chain(({ types, full, cells }) =>
    fc.array(cells, { minLength: 5, maxLength: 12 }).map((rows) => {
      const [values, seen] = listOf([full, ...rows]) as [unknown[], unknown[]];
      return { types, values, seen };
    }),
  );
