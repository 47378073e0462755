import { FORMAT_LABELS, type FormatId, type Input } from '../messages.ts';
import { FORMATS, formatOfFile, MOST_READ, withoutComments } from './formats.ts';
import { Refusal, TOO_LARGE } from './problems.ts';
import { recogniseBytes, recogniseText } from './recognise.ts';
import { readSpeltBytes, type SpeltBytes } from './spelt-bytes.ts';

/** A document whose format is known. */
export interface Source {
  readonly format: FormatId;
  readonly data: string | Uint8Array;
  readonly spelt?: SpeltBytes;
  /** Other formats that read the same bytes. */
  readonly rivals?: readonly FormatId[];
}

function recogniseSpelt(text: string): Source | undefined {
  const isHexDump = /^\s*(?:[\da-f]{2}\s+){3}/i.test(text);
  let spelt: SpeltBytes;
  try {
    spelt = readSpeltBytes(text);
  } catch (error) {
    if (error instanceof Refusal && !(isHexDump && !/[:=,]/.test(text))) return undefined;
    throw error;
  }
  if (spelt.bytes.length > MOST_READ) throw new Refusal(TOO_LARGE);
  // A short number or word is also hex or base64, and may be a list in some format by chance.
  const isBytes = isHexDump || !/^\s*(?:\d+|[A-Z]?[a-z]+)\s*$/.test(text);
  const [format, ...rivals] = isBytes ? recogniseBytes(spelt.bytes) : [];
  if (format) return { format, data: spelt.bytes, spelt, rivals };
  if (!isHexDump) return undefined;
  throw new Refusal(
    'No format reads these bytes as one list or map. Choose their format to see what it makes of them.',
  );
}

/** Settles the format: the one that was chosen, or else that of the file's name, or else that of the content. */
export function toSource({ text, format, fileName }: Input): Source {
  const known = format ?? formatOfFile(fileName);
  let source: Source;
  if (known && FORMATS[known].binary) {
    const spelt = readSpeltBytes(text);
    source = { format: known, data: spelt.bytes, spelt };
  } else if (known) source = { format: known, data: text };
  else source = recogniseSpelt(text) ?? { format: recogniseText(text), data: text };
  if (sizeOf(source) > MOST_READ) throw new Refusal(TOO_LARGE);
  return source;
}

/** What the codec is given. JSON may have comments, as it may in a file. */
export function dataOf({ format, data }: Source): string | Uint8Array {
  return format === 'json' && typeof data === 'string' ? withoutComments(data) : data;
}

function sizeOf({ data }: Source): number {
  return typeof data === 'string' ? new Blob([data]).size : data.length;
}

/** Says how a document is read. */
export function describeSource(source: Source, isChosen: boolean, records?: number): string {
  const { format, spelt, rivals = [] } = source;
  const size = sizeOf(source);
  const facts = [
    `${isChosen ? 'Read' : 'Recognised'} as ${FORMAT_LABELS[format]}${spelt ? ` in ${spelt.spelling}` : ''}`,
    `${size.toLocaleString('en')} ${size === 1 ? 'byte' : 'bytes'}`,
    records !== undefined && `a stream of ${records.toLocaleString('en')} records, shown as a list`,
  ];
  const others = rivals.length ? ` It could also be ${rivals.map((id) => FORMAT_LABELS[id]).join(' or ')}.` : '';
  return `${facts.filter(Boolean).join(', ')}.${others}`;
}
