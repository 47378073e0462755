import { CodecError } from 'typed-map-codec';
import type { FormatId } from '../messages.ts';
import { FORMATS, reader } from './formats.ts';

const TOML_KEY = String.raw`(?:[\w-]+|"[^"]*"|'[^']*')(?:\s*\.\s*(?:[\w-]+|"[^"]*"|'[^']*'))*`;
const TOML_ENTRY = new RegExp(String.raw`^${TOML_KEY}\s*=`);
const TOML_TABLE = new RegExp(String.raw`^\[\[?\s*${TOML_KEY}\s*\]\]?\s*(?:#.*)?$`);

/**
 * Goes by how the text starts, not by which format can read it. YAML reads nearly anything, so broken JSON would
 * pass for YAML and its error would never be shown.
 */
export function recogniseText(text: string): FormatId {
  const lines = text
    .replace(/^[ \t]*#.*/gm, '')
    .trimStart()
    .slice(0, 20_000)
    .split(/[\r\n]+/)
    .map((line) => line.trim().slice(0, 500));
  const [first = ''] = lines;
  if (first.startsWith('<') && !first.startsWith('<<')) return 'xml';
  // `[1]` and `["a"]` could open a table, but are JSON unless an entry follows.
  const isTable = TOML_TABLE.test(first) && lines.some((line) => TOML_ENTRY.test(line));
  if (/^sep=.$/.test(first)) return 'csv';
  if (isTable || TOML_ENTRY.test(first)) return 'toml';
  if (/^(?:[[{]|\/[/*])/.test(first)) return 'json';
  if (/^(?:---|%|[-?](?:\s|$))|:(?:\s|$)/.test(first)) return 'yaml';
  if (/^(?:"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*|true|false|null)$/i.test(first) && !lines[1]) return 'json';
  if (first.includes('\t')) return 'tsv';
  return /[,;]/.test(first) || (first.includes('|') && lines[1]) ? 'csv' : 'yaml';
}

function holdsCollection(id: FormatId, bytes: Uint8Array): boolean {
  try {
    const value = reader(FORMATS[id]).decode(bytes);
    return typeof value === 'object' && value !== null && Object.keys(value).length + Number(value instanceof Map) > 0;
  } catch (error) {
    if (error instanceof CodecError) return false;
    throw error;
  }
}

/** The formats that these bytes could be, the likeliest first. Most have no mark, so each is tried. */
export function recogniseBytes(bytes: Uint8Array): FormatId[] {
  if (String.fromCharCode(...bytes.subarray(0, 4)) === 'Obj\x01') return ['avro'];
  const length = bytes.length < 5 ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getInt32(0, true);
  const found = (['bson', 'msgpack', 'cbor', 'protobuf', 'binc'] as const).filter((id) => holdsCollection(id, bytes));
  // A dump of several BSON documents starts with the length of the first, which ends with a zero.
  return !found.length && length >= 5 && bytes[length - 1] === 0 ? ['bson'] : found;
}
