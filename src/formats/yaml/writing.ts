import type { BuiltinFormat } from '../../core/format.ts';
import { Box, Literal, staysBigint } from '../../core/tree.ts';
import { yamlFraming } from './framing.ts';
import { resolvePlain, yamlTagOf } from './scalars.ts';
import { writeYaml, writeYamlNumber } from './write.ts';

/** The default of `limits.maxBytes`. The `yaml` package's syntax tree takes 60 times the memory of ordinary text. */
export const MAX_BYTES = 2 ** 24;

/** All of the format but reading, so that a command which only writes need not load the `yaml` package. */
export const yamlWriting: Omit<BuiltinFormat<string>, 'read'> = {
  name: 'yaml',
  mediaTypes: ['application/yaml', 'application/x-yaml', 'text/yaml', 'text/x-yaml'],
  extensions: ['.yaml', '.yml'],
  maxBytes: MAX_BYTES,
  write: (tree, { indent }) => writeYaml(tree, indent),
  framing: yamlFraming,
  native: {
    bytes: false,
    number: (value) => typeof value === 'number' || staysBigint(value),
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
