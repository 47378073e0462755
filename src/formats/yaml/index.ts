import type { BuiltinFormat } from '../../core/format.ts';
import { locateInYaml } from './locate.ts';
import { readYaml } from './read.ts';
import { readSimpleYaml } from './simple.ts';
import { yamlWriting } from './writing.ts';

/** YAML 1.2, written so that YAML 1.1 readers agree. */
export const yamlFormat: BuiltinFormat<string> = {
  ...yamlWriting,
  read(given, rules) {
    // Where files have been joined into a stream, their byte-order marks stand beside the markers.
    const text = given.includes('\ufeff') ? given.replace(/(?<=^---\r?\n)\ufeff|(?<=\n)\ufeff$/g, '') : given;
    return readSimpleYaml(text, rules.limits) ?? readYaml(text, rules);
  },
  locate: locateInYaml,
};
