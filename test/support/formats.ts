import { FORMATS, type FormatName } from '../../src/formats/index.ts';

/** Every built-in format. The shared tables and properties run through each. */
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

export const isBinary = (format: FormatName): boolean => !!FORMATS[format].binary;
