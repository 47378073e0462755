import { CodecError, relocate } from '../core/error.ts';
import { isPlainObject, toObject } from '../core/realm.ts';
import type { FileCodec } from '../node/file-codec.ts';
import type { Kind } from './kinds.ts';
import { peek } from './peek.ts';
import { toPlain } from './views.ts';

// To the command a table is one document, a list of maps. Only `convert` takes it a row at a time.

/** Up to this size, a table is read whole. */
const SMALL = 2 ** 22;
/** How many rows are seen before the header is written. */
const LOOKAHEAD = 10_000;

/** Whether converting a table implies `--split`: the target holds records, or is written alike either way. */
export function goesByRow(from: Kind, size: number | undefined, { format, isSequence }: Kind): boolean {
  if (!from.format.rows) return false;
  const isAlike = !!(format.rows ?? format.file?.listItem) && format !== from.format;
  return isSequence || !!format.file?.containers || (isAlike && (size ?? 0) > SMALL);
}

/** The kind to convert to. Between two kinds of table, the options for a dialect speak of the input. */
export function asTarget(to: Kind, from: Kind, columns: string | undefined): Kind {
  if (!from.format.rows || !to.format.rows || (to.format === from.format && columns === undefined)) return to;
  return { ...to, format: to.format.file?.configure?.({ table: { columns: columns?.split(',') } }) ?? to.format };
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
    return seen > LOOKAHEAD && !!file.format.file?.after;
  });
  // A list that is the whole table stays itself, as a reference may lead to it.
  const first = head.length === 1 && Array.isArray(head[0]) ? (head[0] as unknown[]) : head.flat();
  const plain = (row: unknown): unknown => toPlain(row, file.rules);
  const names = isPlain ? new Set(first.flatMap((row) => Object.keys(Object(plain(row))))) : undefined;
  const prepare = (row: unknown): unknown => (names ? toTexts(plain(row), names) : row);
  const start = file.codec.encode(names ? first.map(prepare) : first);
  yield start;

  async function* rest(): AsyncGenerator<unknown> {
    let index = 0;
    for await (const record of all) if (index++ >= head.length) yield* [record].flat().map(prepare);
  }
  try {
    yield* file.with({}, file.format.file?.after?.(start as string)).codec.encodeStream(rest());
  } catch (error) {
    const isWriters = error instanceof CodecError && error.record && !error.file;
    throw isWriters ? relocate(error, { record: (error.record as number) + first.length }) : error;
  }
}

/** A row for `--plain`: every cell is text, so that the header has only names. `null` is an empty cell. */
function toTexts(row: unknown, names: ReadonlySet<string>): unknown {
  if (!isPlainObject(row)) return row;
  const cells = new Map<string, string>([...names].map((name) => [name, '']));
  for (const [name, value] of Object.entries(row)) cells.set(name, value === null ? '' : toText(value, false));
  return toObject(cells);
}

/** JSON, in which a number keeps the digits that it came with. Text is quoted only inside a list or map. */
function toText(value: unknown, isInside = true): string {
  if (Array.isArray(value)) return `[${value.map((item) => toText(item))}]`;
  if (isPlainObject(value))
    return `{${Object.entries(value).map(([name, item]) => `${JSON.stringify(name)}:${toText(item)}`)}}`;
  return typeof value === 'string' && isInside ? JSON.stringify(value) : String(value);
}
