import type { BuiltinFormat } from '../../builtin-format.ts';
import { staysBigint } from '../../core/model/numbers.ts';
import { positionAt } from '../../core/text/text.ts';
import { checkIfCrowded, checkNesting, isJsonNumber, parseJson } from './read.ts';
import { writeJson } from './write.ts';

/** JSON (RFC 8259). The engine's own functions do the work, unless a number needs more than a double. */
export const jsonFormat: BuiltinFormat<string> = {
  name: 'json',
  mediaTypes: ['application/json', 'text/json'],
  extensions: ['.json'],
  write: (tree, { indent }) => writeJson(tree, indent),
  read: (text, rules) => parseJson(checkNesting(text, rules), rules.limits, undefined, rules.unsafeAsBigint),
  checkCost: checkNesting,
  viaDoubles: {
    write: (tree, { indent }) => JSON.stringify(tree, null, indent),
    read: (text, rules) => JSON.parse(checkIfCrowded(text, rules)),
  },
  native: {
    number: (value) => (typeof value === 'bigint' ? staysBigint(value) : Number.isFinite(value)),
    hasBareFloats: true,
    literal: isJsonNumber,
  },
  // JSON Lines. A raw line break in JSON is never inside a string, so any indentation can be cut out.
  streams: {
    splitter: () => ({ scan: (chunk, start) => chunk.indexOf(0x0a, start) + 1 || -1 }),
    frame: (document) => `${document.replace(/\n */g, '')}\n`,
    isBlank: (record) => !/\S/.test(record),
  },
  locate(text, wirePath, { limits }) {
    let found = 0;
    try {
      parseJson(text, limits, (path, index) => {
        if (path.length <= wirePath.length && path.every((step, depth) => step === wirePath[depth])) found = index;
      });
    } catch {
      // Past a limit, the last value found on the path is as near as we get.
    }
    return positionAt(text, found);
  },
};
