import type { BuiltinFormat } from '../core/format.ts';
import { jsonFormat } from './json/index.ts';
import { yamlFormat } from './yaml/index.ts';

/** The name of a built-in format. */
export type FormatName = 'json' | 'yaml';

/** The built-in formats, by name. */
export const FORMATS: Readonly<Record<FormatName, BuiltinFormat>> = { json: jsonFormat, yaml: yamlFormat };
