import { FILES } from '../../src/entries/common/file-formats.ts';
import { FORMATS, type FormatName } from '../../src/entries/common/named-formats.ts';
import { formatOfFile } from '../../src/node/files/detect-format.ts';

/** Every built-in format. The shared tables and properties run through each. */
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

export const isBinary = (format: FormatName): boolean => !!FORMATS[format].binary;

/** The format that the file functions take for a file, or by a name. */
export const fileTypeOf = (file: string, option: unknown) => formatOfFile(file, option, FILES);
