import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions } from '../core/options.ts';
import { yamlFile } from '../formats/yaml/file.ts';

/** The options of `yaml`. */
export interface YamlOptions {
  /** With `'1.1'`, unquoted values read as in PyYAML and Go's yaml.v2: `yes` is true and `0644` is 420. Default: `'1.2'`. */
  readonly version?: '1.1' | '1.2' | undefined;
}

/**
 * YAML, for the option `format`.
 * @example createCodec({ format: yaml({ version: '1.1' }) }).decode('debug: yes'); // { debug: true }
 */
export function yaml(options: YamlOptions = {}): Format<string> {
  const choices = traced(yaml, () => checkOptions(options, { version: (value) => value === '1.1' || value === '1.2' }));
  return yamlFile(choices) as Format as Format<string>;
}
