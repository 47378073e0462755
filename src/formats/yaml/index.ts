import { fail } from '../../core/error.ts';
import type { BuiltinFormat } from '../../core/format.ts';
import { positionAt } from '../../core/text.ts';
import { Box, Literal } from '../../core/tree.ts';
import { yamlFraming } from './framing.ts';
import { locateInYaml } from './locate.ts';
import { parseYaml } from './parse.ts';
import { readYamlDocument } from './read.ts';
import { resolvePlain, yamlTagOf } from './scalars.ts';
import { writeYaml, writeYamlNumber } from './write.ts';

/** YAML 1.2, written so that YAML 1.1 readers agree. */
export const yamlFormat: BuiltinFormat<string> = {
  name: 'yaml',
  mediaTypes: ['application/yaml', 'application/x-yaml', 'text/yaml', 'text/x-yaml'],
  extensions: ['.yaml', '.yml'],
  // The `yaml` package's syntax tree takes many times the memory of the text.
  maxBytes: 2 ** 24,
  write: (tree, { indent }) => writeYaml(tree, indent),
  read(text, rules) {
    const [first, second] = parseYaml(text, rules.limits);
    if (second) {
      fail('syntax', 'The YAML holds several documents; read it with decodeStream', positionAt(text, second.range[0]));
    }
    return first ? readYamlDocument(first, text, rules) : null;
  },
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
