import type { BuiltinFormat } from '../../core/format.ts';
import { locateInYaml } from './locate.ts';
import { readYaml } from './read.ts';
import { readSimpleYaml } from './simple.ts';
import { yamlWriting } from './writing.ts';

/** YAML 1.2, written so that YAML 1.1 readers agree. */
export const yamlFormat: BuiltinFormat<string> = {
  ...yamlWriting,
  read: (text, rules) => readSimpleYaml(text, rules.limits) ?? readYaml(text, rules),
  locate: locateInYaml,
};
