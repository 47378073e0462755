import type { BuiltinFormat } from '../../builtin-format.ts';
import { staysBigint } from '../../core/model/numbers.ts';
import { Box, Literal } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { locateInYaml } from './locate.ts';
import { MAX_BYTES } from './parse.ts';
import { readYaml } from './read.ts';
import { type Resolver, resolve12, scalarValue, type YamlNative, yamlTagOf } from './scalars.ts';
import { yamlStreams } from './streams.ts';
import { writeYaml, writeYamlNumber } from './write.ts';

const ANY_DIGITS = { maxDepth: 1, maxBytes: 1, maxDigits: Infinity };

function read(given: string, rules: Rules): unknown {
  // Where files have been joined into a stream, their byte-order marks stand beside the markers.
  const text = given.includes('\ufeff') ? given.replace(/(?<=^---\r?\n)\ufeff|(?<=\n)\ufeff$/g, '') : given;
  return readYaml(text, rules);
}

/** What YAML holds with no tag of ours, when `resolve` reads its unquoted scalars. */
export function nativeOf(resolve: Resolver, spell = writeYamlNumber): YamlNative {
  return {
    resolve,
    number: (value) => typeof value === 'number' || staysBigint(value),
    spell,
    hasBareFloats: true,
    literal: (text, value) => Object.is(scalarValue(resolve(text, ANY_DIGITS)), value),
    box: (tag, payload) =>
      yamlTagOf(tag) !== undefined &&
      (typeof payload === 'string' ||
        (typeof payload === 'object' && payload !== null && !(payload instanceof Box || payload instanceof Literal))),
  };
}

/** YAML 1.2, written so that YAML 1.1 readers agree. */
export const yamlFormat: BuiltinFormat<string> = {
  name: 'yaml',
  mediaTypes: ['application/yaml', 'application/x-yaml', 'text/yaml', 'text/x-yaml'],
  extensions: ['.yaml', '.yml'],
  maxBytes: MAX_BYTES,
  write: (tree, { indent, native }: Rules) => writeYaml(tree, indent, undefined, native?.spell),
  streams: yamlStreams,
  native: /* @__PURE__ */ nativeOf(resolve12),
  read,
  checkCost: read,
  locate: locateInYaml,
};
