import { CodecError, relocate } from '../../core/errors/error.ts';
import { isPlainObject, toObject } from '../../core/model/objects.ts';
import { encodingOf } from '../../node/files/encoding.ts';
import type { FileCodec } from '../../node/files/file-codec.ts';
import { DIALECT_FLAGS, SPELLING_FLAGS } from '../arguments/table-flags.ts';
import type { Context } from '../context.ts';
import { toPlain } from '../values/views.ts';
import type { Input } from './input.ts';
import type { FileKind } from './kinds.ts';
import { peek } from './peek.ts';

// To the command a table is one document, a list of maps. Only `convert` takes it a row at a time.

/** Up to this size, a table is read whole. */
const SMALL = 2 ** 22;
/** How much of a table is searched for its header. */
const HEADER_SIZE = 2 ** 18;
/** How many rows are seen before the header is written. */
const LOOKAHEAD = 10_000;

/** Whether each row of a table becomes a record of the other kind, as in JSON Lines, and not an item of one list. */
export function takesRows(table: FileKind, { format, isSequence }: FileKind): boolean {
  return !!table.format.rows && (isSequence || !!format.schemas || !!format.conversion?.isDump);
}

/** Whether a table is converted row by row: the target takes records, or the table is large and the output the same. */
export function goesByRow(from: FileKind, size: number | undefined, to: FileKind): boolean {
  const isAlike = !!(to.format.rows ?? to.format.conversion?.list?.writeItem) && to.format !== from.format;
  return takesRows(from, to) || (!!from.format.rows && isAlike && (size ?? 0) > SMALL);
}

/**
 * The kind to convert to. From one table to another, the columns stay, and `--delimiter` and the like apply to the
 * input only.
 */
export async function asTarget(to: FileKind, input: Input, { flags, options }: Context): Promise<FileKind> {
  const { format } = input.kind;
  const rewrites = ['columns', 'plain', ...DIALECT_FLAGS, ...SPELLING_FLAGS].some((flag) => flag in flags);
  const isCopy = to.format === format && !rewrites && !options.shape;
  if (!format.rows || !to.format.rows || isCopy) return to;
  const first = flags.columns?.split(',') ?? [];
  const { separator } = input.file.rules.keys;
  const rest = (await columnsOf(input))
    .filter(({ nullWire }) => !first.some((title) => `${title}${separator}`.startsWith(nullWire + separator)))
    // Under `--plain` or a shape the tags may change, so a column is named without its tag.
    .map(({ title, nullWire }) => (flags.plain || options.shape ? nullWire : title));
  const columns = [...first, ...rest];
  return {
    ...to,
    format:
      to.format.files?.configure?.({ table: { columns, escapeFormulas: !flags['no-escape-formulas'] } }) ?? to.format,
  };
}

async function columnsOf(input: Input): Promise<readonly { title: string; nullWire: string }[]> {
  const { format, options, rules } = input.file;
  const head = await input.head(HEADER_SIZE);
  try {
    const text = new TextDecoder(encodingOf(head, options.encoding).name).decode(head, { stream: true });
    const lines = head.length < HEADER_SIZE ? text : text.slice(0, text.lastIndexOf('\n') + 1);
    return format.conversion?.table?.columns(lines, rules) ?? [];
  } catch {
    // Reading the rows says what is wrong, and where.
    return [];
  }
}

/** Writes records as one table. A record is a row, or a list of rows. */
export async function* writeTable(
  records: AsyncIterable<unknown>,
  file: FileCodec,
  isPlain: boolean,
): AsyncGenerator<string | Uint8Array> {
  let seen = 0;
  const [head, all] = await peek(records, (record) => {
    seen += Array.isArray(record) ? record.length : 1;
    return seen > LOOKAHEAD && !!file.format.conversion?.table;
  });
  // A list that is the whole table is not copied, since a reference may lead to it.
  const first = head.length === 1 && Array.isArray(head[0]) ? (head[0] as unknown[]) : head.flat();
  const plain = (row: unknown): unknown => toPlain(row, file.rules);
  const names = isPlain ? new Set(first.flatMap((row) => Object.keys(Object(plain(row))))) : undefined;
  const empty = file.format.conversion?.table?.hasMarker ? null : '';
  const prepare = (row: unknown): unknown => (names ? toTexts(plain(row), names, empty) : row);
  const start = file.codec.encode(names ? first.map(prepare) : first);
  yield start;

  async function* rest(): AsyncGenerator<unknown> {
    let index = 0;
    for await (const record of all) if (index++ >= head.length) yield* [record].flat().map(prepare);
  }
  try {
    yield* file.with({}, file.format.conversion?.table?.after(start as string)).codec.encodeStream(rest());
  } catch (error) {
    const isWriters = error instanceof CodecError && error.record && !error.file;
    throw isWriters ? relocate(error, { record: (error.record as number) + first.length }) : error;
  }
}

/** A row for `--plain`: every cell is text, so that the header has only names. `null` becomes `empty`. */
function toTexts(row: unknown, names: ReadonlySet<string>, empty: '' | null): unknown {
  if (!isPlainObject(row)) return row;
  const cells = new Map<string, string | null>([...names].map((name) => [name, empty]));
  for (const [name, value] of Object.entries(row)) cells.set(name, value === null ? empty : toText(value, false));
  return toObject(cells);
}

/** JSON, in which a number keeps the digits that it came with. Text is quoted only inside a list or map. */
function toText(value: unknown, isInside = true): string {
  if (Array.isArray(value)) return `[${value.map((item) => toText(item))}]`;
  if (isPlainObject(value))
    return `{${Object.entries(value).map(([name, item]) => `${JSON.stringify(name)}:${toText(item)}`)}}`;
  return typeof value === 'string' && isInside ? JSON.stringify(value) : String(value);
}
