import type { BuiltinFormat } from '../../core/format.ts';
import { Box, Literal } from '../../core/tree.ts';
import { yamlFraming } from './framing.ts';
import { locateInYaml } from './locate.ts';
import { MAX_BYTES } from './parse.ts';
import { readYaml } from './read.ts';
import { resolvePlain, yamlTagOf } from './scalars.ts';
import { readSimpleYaml } from './simple.ts';
import { writeYaml, writeYamlNumber } from './write.ts';

/** YAML 1.2, written so that YAML 1.1 readers agree. */
export const yamlFormat: BuiltinFormat<string> = {
  name: 'yaml',
  mediaTypes: ['application/yaml', 'application/x-yaml', 'text/yaml', 'text/x-yaml'],
  extensions: ['.yaml', '.yml'],
  maxBytes: MAX_BYTES,
  write: (tree, { indent }) => writeYaml(tree, indent),
  read: (text, rules) => readSimpleYaml(text, rules.limits) ?? readYaml(text, rules),
  locate: locateInYaml,
  framing: yamlFraming,
  native: {
    bytes: false,
    number: () => true,
    spell: writeYamlNumber,
    literal(text, value) {
      const again = resolvePlain(text, false, { maxDepth: 1, maxBytes: 1, maxDigits: Infinity });
      return Object.is(again instanceof Literal ? again.value : again, value);
    },
    box: (tag, payload) =>
      yamlTagOf(tag) !== undefined &&
      (typeof payload === 'string' ||
        (typeof payload === 'object' && payload !== null && !(payload instanceof Box || payload instanceof Literal))),
  },
};
