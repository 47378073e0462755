import { ByteReader } from '../../../../bytes/io/reader.ts';
import { damaged, littleEndian } from '../block-codec.ts';

// A compressed block does not say how large it becomes: twenty bytes can ask for gigabytes of copying. This adds up
// the lengths of its sequences without carrying them out (RFC 8878, sections 3.1.1.3 and 4.1).

/** A decoding table of finite state entropy. By state: the symbol, the bits to read, and what to add them to. */
interface Table {
  readonly log: number;
  readonly symbols: Uint8Array;
  readonly widths: Uint8Array;
  readonly bases: Uint16Array;
}

/** The last tables for literal lengths, offsets and match lengths, which a frame's next block may use again. */
export type Tables = (Table | undefined)[];

/** Reads a list in which `2x3` stands for three twos. */
const runs = (text: string): number[] =>
  text.split(' ').flatMap((run) => Array(Number(run.split('x')[1] ?? 1)).fill(Number.parseInt(run, 10)));

/** What each kind of symbol stands for: its extra bits and the value to add them to; and its default counts. */
function alphabet(extraBits: number[], first: number, log: number, counts: string, mostLog: number) {
  const starts = extraBits.map((_, index) => extraBits.slice(0, index).reduce((sum, bits) => sum + 2 ** bits, first));
  return { extraBits, starts, mostLog, usual: buildTable(log, runs(counts)) };
}

const makeAlphabets = () =>
  [
    alphabet(runs('0x16 1x4 2x2 3x2 4 6 7 8 9 10 11 12 13 14 15 16'), 0, 6, '4 3 2x11 1x3 2x9 3 2 1x5 -1x4', 9),
    alphabet([...Array(32).keys()], 1, 5, '1x6 2x3 1x15 -1x5', 8),
    alphabet(runs('0x32 1x4 2x2 3x2 4x2 5 7 8 9 10 11 12 13 14 15 16'), 3, 6, '1 4 3 2x6 1x37 -1x7', 9),
  ] as const;

let alphabets: ReturnType<typeof makeAlphabets> | undefined;

/** Up to 16 bits, from a position counted in bits. */
function bitsAt(bytes: Uint8Array, position: number, count: number): number {
  const at = position >> 3;
  const word = (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16);
  return (word >> (position & 7)) & ((1 << count) - 1);
}

/** Spreads symbols over the states by their counts. A count of -1 takes one of the last states. */
function buildTable(log: number, counts: readonly number[]): Table {
  const size = 1 << log;
  const table = { log, symbols: new Uint8Array(size), widths: new Uint8Array(size), bases: new Uint16Array(size) };
  let end = size;
  let state = 0;
  for (const [symbol, count] of counts.entries()) if (count < 0) table.symbols[--end] = symbol;
  for (const [symbol, count] of counts.entries()) {
    for (let left = count; left > 0; left--) {
      table.symbols[state] = symbol;
      do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1);
      while (state >= end);
    }
  }
  const next = counts.map(Math.abs);
  for (const [index, symbol] of table.symbols.entries()) {
    const order = (next[symbol] as number)++;
    const width = log - 31 + Math.clz32(order);
    table.widths[index] = width;
    table.bases[index] = (order << width) - size;
  }
  return table;
}

function readTable(reader: ByteReader, mostLog: number, symbols: number): Table {
  let position = reader.position * 8;
  const take = (count: number): number => {
    position += count;
    return bitsAt(reader.bytes, position - count, count);
  };
  const log = take(4) + 5;
  if (log > mostLog) damaged();
  const counts: number[] = [];
  for (let left = 1 << log; left > 0; ) {
    const width = 31 - Math.clz32(left + 1);
    // The smallest values take one bit fewer.
    const short = (2 << width) - 2 - left;
    let value = take(width);
    if (value >= short && take(1)) value += (1 << width) - short;
    counts.push(value - 1);
    left -= Math.abs(value - 1);
    for (let repeat = value === 1 ? 3 : 0; repeat === 3 && counts.length <= symbols; ) {
      repeat = take(2);
      counts.push(...Array(repeat).fill(0));
    }
    if (counts.length > symbols) damaged();
  }
  reader.skip(Math.ceil(position / 8) - reader.position);
  return buildTable(log, counts);
}

/** Steps over a block's literals, and gives their number. */
function skipLiterals(reader: ByteReader): number {
  const first = reader.bytes[0] ?? 0;
  const [type, format] = [first & 3, (first >> 2) & 3];
  if (type < 2) {
    const count = format & 1 ? littleEndian(reader.view(format === 1 ? 2 : 3)) >> 4 : reader.uint8() >> 3;
    reader.skip(type ? 1 : count);
    return count;
  }
  const length = Math.max(format + 2, 3);
  const sizes = Math.floor(littleEndian(reader.view(length)) / 16);
  const range = 2 ** (length * 4 - 2);
  reader.skip(Math.floor(sizes / range));
  return sizes % range;
}

/** The size of what a compressed block holds. It stops counting once past `most`. */
export function measureBlock(block: Uint8Array, tables: Tables, most: number): number {
  const reader = new ByteReader(block);
  let literals = skipLiterals(reader);
  let size = literals;
  let count = reader.uint8();
  if (count > 127) count = count === 255 ? reader.uint16(true) + 0x7f00 : ((count - 128) << 8) + reader.uint8();
  if (!count) return size;

  alphabets ??= makeAlphabets();
  const modes = reader.uint8();
  for (const [index, { extraBits, mostLog, usual }] of alphabets.entries()) {
    const mode = (modes >> (6 - index * 2)) & 3;
    if (mode === 0) tables[index] = usual;
    else if (mode === 1) tables[index] = buildTable(0, [...Array(reader.uint8()).fill(0), 1]);
    else if (mode === 2) tables[index] = readTable(reader, mostLog, extraBits.length);
    if (!((tables[index]?.symbols[0] ?? Infinity) < extraBits.length)) damaged();
  }

  // The bits are read backwards, from below the highest one that is set.
  const bytes = reader.view(reader.remaining);
  let position = bytes.length * 8 + 23 - Math.clz32(bytes.at(-1) || damaged());
  const take = (bits: number): number => {
    position -= bits;
    return bits && bitsAt(bytes, position, bits);
  };
  const step = ({ bases, widths }: Table, state: number): number =>
    (bases[state] as number) + take(widths[state] as number);
  const length = ({ starts, extraBits }: typeof forMatches, symbol: number): number =>
    (starts[symbol] as number) + take(extraBits[symbol] as number);
  const [forLiterals, , forMatches] = alphabets;
  const [literal, offset, match] = tables as [Table, Table, Table];
  let [literalState, offsetState, matchState] = [take(literal.log), take(offset.log), take(match.log)];
  while (count-- && size <= most && position >= 0) {
    position -= offset.symbols[offsetState] as number;
    size += length(forMatches, match.symbols[matchState] as number);
    literals -= length(forLiterals, literal.symbols[literalState] as number);
    if (!count) break;
    literalState = step(literal, literalState);
    matchState = step(match, matchState);
    offsetState = step(offset, offsetState);
  }
  return position || literals < 0 ? damaged() : size;
}
