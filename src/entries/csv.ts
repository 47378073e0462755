import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { tableFileFormat } from '../formats/csv/file.ts';
import { type CsvOptions, toSettings } from '../formats/csv/options.ts';

export type { CsvOptions };

// The mark `~table` exists only for TypeScript. By it, `createCodec` types a document as a list of a schema's rows.

/**
 * CSV, for the option `format`. A document is a list of maps, and a stream gives the rows.
 * @example createCodec({ format: csv() }).encode([{ id: 7n, name: 'Ada' }]);
 */
export function csv(options: CsvOptions = {}): Format<string> & { readonly '~table'?: true } {
  return tableFileFormat(traced(csv, () => toSettings(options, ','))) as Format as Format<string>;
}

/**
 * The same as `csv`, with tabs between the cells.
 * @example createCodec({ format: tsv() }).decode('name\tcity\nAda\tLondon\n');
 */
export function tsv(options: CsvOptions = {}): Format<string> & { readonly '~table'?: true } {
  return tableFileFormat(traced(tsv, () => toSettings(options, '\t'))) as Format as Format<string>;
}
