import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { tomlSyntax } from './edit/syntax.ts';
import { tomlFormat } from './index.ts';

/** TOML with all that files need. */
export const tomlFileFormat: BuiltinFormat<string> = { ...tomlFormat, syntax: tomlSyntax };
