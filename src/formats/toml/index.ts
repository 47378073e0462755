import type { BuiltinFormat } from '../../builtin-format.ts';
import { locateInToml, readToml } from './read.ts';
import { tomlNative } from './scalars.ts';
import { writeToml } from './write.ts';

/** TOML 1.1, written so that TOML 1.0 readers agree. */
export const tomlFormat: BuiltinFormat<string> = {
  name: 'toml',
  mediaTypes: ['application/toml'],
  extensions: ['.toml'],
  // Reading keeps the place of every value, which takes far more memory than the text.
  maxBytes: 2 ** 24,
  native: tomlNative,
  write: writeToml,
  read: readToml,
  checkCost: readToml,
  locate: locateInToml,
};
