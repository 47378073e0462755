import { expect, test } from 'vitest';
import { Duration } from '../../src/entries/index.ts';
import { edited } from '../node/support.ts';

// biome-ignore format: one case to a line
const CASES: [name: string, before: string, change: (c: any) => unknown, after: string][] = [
  ['a value, and nothing else', '{ "a" : 4.50, /* c */ "b":"\\u0041", "c": 1e2 } // end', (c) => ({ ...c, c: 1 }), '{ "a" : 4.50, /* c */ "b":"\\u0041", "c": 1 } // end'],
  ['pins', '{"a|uint16": 1, "b|uint16": "1", "c|uint16": 1}', () => ({ a: 2, b: 2, c: -1 }), '{"a|uint16": 2, "b|uint16": "2", "c": -1}'],
  ['a new tag', '{"t": 1}', () => ({ t: Duration.seconds(1) }), '{"t|time.Duration": "1s"}'],
  ['an added key, with tabs', '{\n\t"a": 1 // one\n}\n', (c) => ({ ...c, b: { c: [1] } }), '{\n\t"a": 1, // one\n\t"b": {\n\t\t"c": [\n\t\t\t1\n\t\t]\n\t}\n}\n'],
  ['an added key, compact', '{"a":1}', (c) => ({ ...c, b: [1, 2] }), '{"a":1,"b":[1,2]}'],
  ['a key added first', '{\n  "b": 1\n}', (c) => ({ a: 0, ...c }), '{\n  "a": 0,\n  "b": 1\n}'],
  ['a trailing comma', '[\r\n  1,\r\n]', (c) => [...c, 2], '[\r\n  1,\r\n  2,\r\n]'],
  ['the last key removed', '{\n  "a": 1, // one\n  "b": 2 // two\n}', ({ a }) => ({ a }), '{\n  "a": 1 // one\n}'],
  ['the first key removed', '{\n  // top\n  "a": 1, // one\n  "b": 2\n}', ({ b }) => ({ b }), '{\n  // top\n  "b": 2\n}'],
  ['a section after a removed key', '{\n  "a": 1,\n  "b": 2,\n\n  // C\n  "c": 3\n}', ({ a, c }) => ({ a, c }), '{\n  "a": 1,\n\n  // C\n  "c": 3\n}'],
  ['every key removed', '{"a": {\n  "b": 1\n}}', () => ({ a: {} }), '{"a": {}}'],
  ['an empty map filled', '{\n    "a": {}\n}', () => ({ a: { b: 1 } }), '{\n    "a": {\n        "b": 1\n    }\n}'],
  ['a map with only a comment filled', '{\n  // none yet\n}', () => ({ a: 1 }), '{\n  "a": 1\n  // none yet\n}'],
  ['a renamed key', '{"a": 1.0 /* c */, "z": 2}', ({ a, z }) => ({ z, b: a }), '{"b": 1.0 /* c */, "z": 2}'],
  ['a reversed list', '[\n  1.0, // one\n  2 // two\n]', (c) => c.reverse(), '[\n  2, // two\n  1.0 // one\n]'],
  ['items on one line each', '[\n  {"a": 1}\n]', (c) => [...c, { a: 2 }], '[\n  {"a": 1},\n  {"a": 2}\n]'],
  ['the root replaced', '// top\n1\n', () => ({ a: 1 }), '// top\n{\n  "a": 1\n}\n'],
  ['comment marks in strings', '{"a": "//x", "b": "/*,]"}', (c) => ({ ...c, c: -0 }), '{"a": "//x", "b": "/*,]", "c": -0}'],
  ['a key of prototypes', '{"__proto__": {"a": 1}}', (c) => void Object.values<any>(c)[0].a++, '{"__proto__": {"a": 2}}'],
];

test.each(CASES)('%s', async (_, before, change, after) => {
  expect(await edited('json', before, change)).toBe(after);
});
