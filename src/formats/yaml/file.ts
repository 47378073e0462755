import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { yamlSyntax } from './edit/syntax.ts';
import { yamlFormat } from './index.ts';

/** YAML with all that files need. */
export const yamlFileFormat: BuiltinFormat<string> = { ...yamlFormat, syntax: yamlSyntax };
