import type { BuiltinFormat } from '../../builtin-format.ts';
import { locateInXml, readXml } from './read.ts';
import { xmlNative } from './scalars.ts';
import { writeXml } from './write.ts';

/** Maps as elements under `<object>`, as Go's stretchr/codecs writes them. Without `types`, text says no type. */
export function xmlFormat(types: boolean): BuiltinFormat<string> {
  return {
    name: 'xml',
    mediaTypes: ['application/xml', 'text/xml'],
    extensions: ['.xml'],
    untyped: !types,
    // Reading holds every element, which takes far more memory than the text.
    maxBytes: 2 ** 26,
    native: xmlNative,
    write: (tree, rules) => writeXml(tree, rules, types),
    read: (text, rules) => readXml(text, rules),
    checkCost: (text, rules) => readXml(text, rules),
    locate: locateInXml,
  };
}
