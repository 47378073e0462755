import { binc } from '../../../src/entries/binc.ts';
import { bson } from '../../../src/entries/bson.ts';
import { csv, tsv } from '../../../src/entries/csv.ts';
import { Decimal, Duration } from '../../../src/entries/index.ts';
import { protobuf } from '../../../src/entries/protobuf.ts';
import { toml } from '../../../src/entries/toml.ts';
import { xml } from '../../../src/entries/xml.ts';

declare const DOCUMENTS: Record<string, string>;

/** The formats that go by name. */
export const NAMED = ['json', 'yaml', 'msgpack', 'cbor', 'avro'] as const;

/** Every format, as the option `format` takes it. */
export const FORMATS: Record<string, any> = Object.fromEntries([
  ...NAMED.map((name) => [name, name]),
  ...[toml(), csv(), tsv(), xml(), bson(), protobuf(), binc()].map((format) => [format.name, format]),
]);

/** Its text is long enough for every writer to leave its loop for short strings. */
export const ORDER = {
  id: 2n ** 60n,
  at: new Date(5),
  wait: Duration.seconds(90),
  price: new Decimal('19.99'),
  tags: new Set(['é']),
  bytes: Uint8Array.of(0, 255),
  note: 'größe 港口 😀'.repeat(40),
};

/** The bytes of a text whose characters each stand for one. */
export const latin1 = (text: string) => Uint8Array.from(text, (char) => char.charCodeAt(0));

/** Text as UTF-8, and back, with no `TextEncoder`. */
export const utf8 = (text: string) => latin1(unescape(encodeURIComponent(text)));
export const textOf = (bytes: Uint8Array) =>
  decodeURIComponent(escape(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')));

/** One of the documents of ../documents.ts. */
export const stored = (name: string) => latin1(atob(DOCUMENTS[name]!));
