// The costly inputs of TOML, CSV and XML, in the form of `costly-inputs.mjs`.
import { csv } from 'typed-map-codec/csv';
import { toml } from 'typed-map-codec/toml';
import { xml } from 'typed-map-codec/xml';

const SIZE = 2 ** 20 - 2048;

/** A text that is full of one piece, or of what a function gives for each index. */
function full(head, piece, tail = '') {
  let text = head;
  for (let index = 0; text.length + tail.length < SIZE; index++)
    text += piece.call?.(null, index.toString(36)) ?? piece;
  return text + tail;
}
const names = (count, name) => Array.from({ length: count }, (_, index) => name(index)).join();

/** Those that are dense, but cheap once they are read with care. */
export const readTextInputs = {
  tomlDigits: () => [toml(), full('a=[', '1,', ']')],
  tomlKeys: () => [toml(), full('', (id) => `k${id} = 10\n`)],
  tomlIndexKeys: () => [toml(), full('', '[[a]]\n1000=1\n')],
  tomlDates: () => [toml(), full('a=[', '2020-01-01T00:00Z,', ']')],
  tomlEscapes: () => [toml(), full('a="""', '\\n"\n', '"""')],
  tomlLongIntegers: () => [toml(), full('a=[', `${'9'.repeat(1999)},`, ']')],
  csvShortRows: () => [csv(), full('a|int\n', '11\n')],
  csvBlankLines: () => [csv(), full('', '\n', 'a\n')],
  csvBlankRows: () => [csv(), full('a\n', '\n')],
  csvEmptyCells: () => [csv(), full(`${names(2000, (index) => `c${index}`)}\n`, `x${','.repeat(1999)}\n`)],
  csvQuotes: () => [csv(), full('a\n"', '""', '"')],
  csvApostrophes: () => [csv(), full('a|string\n', "'", ' ')],
  xmlEmptyMaps: () => [xml(), full('<objects>', '<object/>', '</objects>')],
  xmlKeys: () => [xml(), full('<object>', (id) => `<a${id}/>`, '</object>')],
  xmlIndexKeys: () => [xml(), full('<objects>', '<object><_x0031_000/></object>', '</objects>')],
  xmlEntities: () => [xml(), full('<object><a>', '&#10;', 'x</a></object>')],
};

export const costlyTextInputs = {
  ...readTextInputs,
  tomlLocalTimes: () => [toml(), full('a=[', '00:00,', ']')],
  tomlShortKeys: () => [toml(), full('', (id) => `${id}=1\n`)],
  tomlDeepHeaders: () => [toml(), full('', (id) => `[${id}${'.a'.repeat(200)}]\n`)],
  tomlNestedLists: () => [toml(), full('a=[', `${'['.repeat(100)}${']'.repeat(100)},`, ']')],
  tomlEmptyTables: () => [toml(), full('a=[', '{},', ']')],
  csvWideHeader: () => [csv(), full('', (id) => `${id},`, '\n')],
  csvLongName: () => [csv(), full(`${'a'.repeat(500_000)}\n`, '1\n')],
  csvIndexKeys: () => [csv(), full('1000|int\n', '1\n')],
  csvNestedJson: () => [csv(), full('a|json\n', `${'['.repeat(100)}${']'.repeat(100)}\n`)],
};
