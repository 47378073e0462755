import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions } from '../core/options.ts';
import { tomlFileFormat } from '../formats/toml/file.ts';

/**
 * TOML, with its syntax for editing, for the option `format`. It has no options of its own.
 * @example createCodec({ format: toml() }).decode('port = 8080');
 */
export function toml(options: Record<string, never> = {}): Format<string> {
  traced(toml, () => checkOptions(options, {}));
  return tomlFileFormat as Format as Format<string>;
}
