import { csv, tsv } from '../../src/entries/csv.ts';
import { type CodecOptions, createCodec, type Format } from '../../src/entries/index.ts';
import { toml } from '../../src/entries/toml.ts';
import { xml } from '../../src/entries/xml.ts';

/** The text formats that the main entry has no name for. */
export const TEXT_FORMATS = { toml: toml(), csv: csv(), tsv: tsv(), xml: xml() };

export const isTable = (format: Format): boolean => !!format.rows;

/** A value as a document of a format holds it. A table takes only a list of maps. */
export function asDocument(format: Format, value: unknown): unknown {
  if (!isTable(format)) return value;
  const prototype = value && Object.getPrototypeOf(value);
  return [value && (prototype === Object.prototype || prototype === null) ? value : { value }];
}

export const codecOf = (format: Format<string>, options?: Omit<CodecOptions, 'format'>) =>
  createCodec({ ...options, format });
