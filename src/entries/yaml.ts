import type { Format } from '../core/format.ts';
import { checkOptions } from '../core/rules.ts';
import { yamlFileFormat } from '../formats/yaml/file.ts';

/** YAML, for the option `format`. It has no options of its own. */
export function yaml(options: Record<string, never> = {}): Format<string> {
  checkOptions(options, {});
  return yamlFileFormat as Format as Format<string>;
}
