import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createCodec, Duration, defineShape, typed } from '../../../src/entries/index.ts';
import { toml } from '../../../src/entries/toml.ts';
import { edited } from '../../node/support.ts';
import * as any from '../../support/arbitraries.ts';
import { checkEdits, edits } from '../../support/edits.ts';
import { conformanceDir } from '../../support/outside.ts';
import { byTomllib, byUs, hasTomllib } from './tomllib.ts';

/** The texts that the tables of cases give, for Python to read in one run. */
const results: string[] = [];
afterAll(() => judge(results));

// biome-ignore format: one case to a line
test.each<[string, string, (value: any) => unknown, string]>([
  ['a number', '# top\na   =  1 # one\n', (d) => (d.a = 2), '# top\na   =  2 # one\n'],
  ['a float, which stays one', 'a = 1.0\nb = 1e3\n', (d) => (d.a = 2), 'a = 2.0\nb = 1e3\n'],
  ['an infinity', 'a = inf\nb = 1.5\n', (d) => Object.assign(d, { a: 2, b: Infinity }), 'a = 2.0\nb = inf\n'],
  ['a radix and underscores', 'a = 0o644\nb = 0xFF\nc = 1_000\n', (d) => Object.assign(d, { a: 0o755, b: 171, c: 25000 }), 'a = 0o755\nb = 0xAB\nc = 25_000\n'],
  ['a large integer', 'id = 9007199254740993\n', (d) => (d.id += 1n), 'id = 9007199254740994\n'],
  ['quotes', `a = 'x'\nb = 'x'\nc = '''\nx\n'''\n`, (d) => Object.assign(d, { a: 'c:\\y', b: "it's", c: 'y\nz\n' }), `a = 'c:\\y'\nb = "it's"\nc = '''\ny\nz\n'''\n`],
  ['a tagged value', '"t|time.Duration" = "30s"\n"p|uint16" = 80\n', (d) => Object.assign(d, { t: Duration.seconds(45), p: 81 }), '"t|time.Duration" = "45s"\n"p|uint16" = 81\n'],
  ['dates, old and new', 'a = 2020-01-01 10:00:00Z\nl = []\n', (d) => Object.assign(d, { a: new Date(0), l: [new Date(0)], b: new Date(0) }), 'a = 1970-01-01 00:00:00Z\nl = [1970-01-01T00:00:00Z]\nb = 1970-01-01T00:00:00Z\n'],
  ['a local date', 'a = 2020-01-01 # day\n', (d) => (d.a = typed('temporal.PlainDate', '2021-02-03')), 'a = 2021-02-03 # day\n'],
  ['a key at the root, above the tables', '# head\n\n[t]\nx = 1\n', (d) => (d.a = 1), '# head\na = 1\n\n[t]\nx = 1\n'],
  ['a key in a table', '[t]\n  x = 1\n\n# next\n[u]\n', (d) => (d.t.y = 2), '[t]\n  x = 1\n  y = 2\n\n# next\n[u]\n'],
  ['a dotted key', 'a.x = 1\nb = 2\n', (d) => (d.a.y = { z: 1 }), 'a.x = 1\na.y = { z = 1 }\nb = 2\n'],
  ['the last dotted key', 'a.x = 1\nb = 2\n', (d) => delete d.a.x, 'a = {}\nb = 2\n'],
  ['a key in a table with no header', '[a.b]\nx = 1\n', (d) => (d.a.y = 2), '[a]\ny = 2\n\n[a.b]\nx = 1\n'],
  ['a table', '[a]\nx = 1\n# y = 2\n\n[z]\n', (d) => (d.a.b = { c: 1 }), '[a]\nx = 1\n# y = 2\n\n[a.b]\nc = 1\n\n[z]\n'],
  ['the name of a table', '[a] # t\nx = 1\n[b]\n[ a . c ]\n', (d) => { d.n = d.a; delete d.a; }, '[n] # t\nx = 1\n[b]\n[ n . c ]\n'],
  ['an inline table', 'a = { x.y = 1, z = 2 } # c\n', (d) => (d.a.x.w = 3), 'a = { x.y = 1, x.w = 3, z = 2 } # c\n'],
  ['a list with comments', 'a = [\n  1, # one\n  2,\n]\n', (d) => d.a.push(3), 'a = [\n  1, # one\n  2,\n  3,\n]\n'],
  ['one more of some tables', '[[a]]\nx = 1\n[a.s]\n\n[b]\n', (d) => d.a.push({ x: 2 }), '[[a]]\nx = 1\n[a.s]\n\n[[a]]\nx = 2\n\n[b]\n'],
  ['one less', '[[a]]\nx = 1\n\n[[a]]\nx = 2\n\n[b]\n', (d) => d.a.pop(), '[[a]]\nx = 1\n\n[b]\n'],
  ['their order', 'v = 1\n\n# one\n[[a]]\nx = 1\n\n# two\n[[a]]\nx = 2\n', (d) => d.a.reverse(), 'v = 1\n\n# two\n[[a]]\nx = 2\n\n# one\n[[a]]\nx = 1\n'],
  ['the only table of one with no header', 'v = 1\n\n[a]\n\n[profile.dev]\nx = 1\n\n[z]\n', (d) => delete d.profile.dev, 'v = 1\n\n[a]\n\n[profile]\n\n[z]\n'],
  ['the same, deeper and under a comment', '[[r]]\n\n# builds\n[r.a.b.c]\n\n[[r]]\n', (d) => delete d.r[0].a.b.c, '[[r]]\n\n# builds\n[r.a.b]\n\n[[r]]\n'],
  ['that table into a number', '[a]\n\n[p.dev]\nx = 1\n\n[z]\n', (d) => (d.p.dev = 1), '[a]\n\n[p]\ndev = 1\n\n[z]\n'],
  ["the root, above the first table's comment", '# about a\n[a]\n', (d) => (d.b = 1), 'b = 1\n\n# about a\n[a]\n'],
  ['the root, below a directive', '#:schema s.json\n# about a\n[a]\n', (d) => (d.b = 1), '#:schema s.json\nb = 1\n\n# about a\n[a]\n'],
  ['the root, below a licence', '# Copyright 2031\n# Acme\n[a]\n', (d) => (d.b = 1), '# Copyright 2031\n# Acme\nb = 1\n\n[a]\n'],
  ['a list whose first table opens the file', '# one\n[[a]]\nx = 1\n\n# two\n[[a]]\nx = 2\n', (d) => d.a.reverse(), '# two\n[[a]]\nx = 2\n\n# one\n[[a]]\nx = 1\n'],
  ['a table of inline maps', '[deps]\na = { v = "1" }\nb = "2"\n\n[z]\n', (d) => (d.deps.c = { v: '3' }), '[deps]\na = { v = "1" }\nb = "2"\nc = { v = "3" }\n\n[z]\n'],
  ['a table of inline lists of maps', 'a = [{ v = 1 }]\n', (d) => (d.b = [{ v: 2 }]), 'a = [{ v = 1 }]\nb = [{ v = 2 }]\n'],
  ['a table with maps of both forms', 'a = { v = 1 }\n\n[b]\n', (d) => (d.c = { v: 2 }), 'a = { v = 1 }\n\n[b]\n\n[c]\nv = 2\n'],
  ['a table whose braces show no habit', 'a = {}\nn = { "|=toml.Null" = true }\n', (d) => (d.c = { v: 2 }), 'a = {}\nn = { "|=toml.Null" = true }\n\n[c]\nv = 2\n'],
  ['tables into a mixed list', 'v = 1\n\n# one\n[[r]] # head\n"#" = "#no" # end\n\n[[r]]\n# above\nl = [ # in\n  0x10,\n]\n', (d) => d.r.push(5), 'v = 1\nr = [\n  # one\n  # head\n  # end\n  { "#" = "#no" },\n  # above\n  # in\n  { l = [0x10] },\n  5,\n]\n'],
  ['tables with no comments into a mixed list', '[[r]]\nx = 1.0\n', (d) => d.r.push(5), 'r = [{ x = 1.0 }, 5]\n'],
  ['a map whose key looks like a box', 'a = 1\n', (d) => (d.a = { '|=int': { m: { x: 1 }, n: 2 }, s: new Set() }), 'a = { "|=int" = { m = { x = 1 }, n = 2 }, "s|js.Set" = [] }\n'],
  ['null', 'a = 1\n', (d) => (d.a = null), 'a = { "|=toml.Null" = true }\n'],
  ['an empty file', '', (d) => (d.a = { b: 1 }), '[a]\nb = 1\n'],
  ['a file with no last line break', 'a = 1\r\nb = 2', (d) => (d.c = 3), 'a = 1\r\nb = 2\r\nc = 3'],
])('changing %s touches nothing else', async (_, text, change, wanted) => {
  expect(await edited('toml', text, (value) => void change(value))).toBe(wanted);
  results.push(wanted);
});

// biome-ignore format: one case to a line
test.each<[string, string, (map: Map<string, unknown>) => Iterable<[string, unknown]>, string]>([
  ['a value after a table', '[m]\na = 1\n\n# db\n[m.db]\nx = 1 # one\n', (m) => m.set('port', 2), '[m]\na = 1\n# db\n# one\ndb = { x = 1 }\nport = 2\n'],
  ['a map before a value', '[m]\na = 1\n', (m) => [['db', { x: 1 }], ...m], '[m]\ndb = { x = 1 }\na = 1\n'],
  ['a table before a table', '[m]\n\n[m.b]\nx = 1\n', (m) => [['a', { x: 2 }], ...m], '[m]\n\n[m.a]\nx = 2\n\n[m.b]\nx = 1\n'],
  ['reversed tables', '# a\n[m.a]\n\n# b\n[m.b]\n\n[z]\n', (m) => [...m].reverse(), '# b\n[m.b]\n\n# a\n[m.a]\n\n[z]\n'],
])('a shaped Map keeps its order with %s', async (_, text, change, wanted) => {
  const shape = defineShape({ m: 'js.Map' });
  expect(await edited('toml', text, (value) => ({ ...value, m: new Map(change(value.m)) }), { shape })).toBe(wanted);
  results.push(wanted);
});

const TOML = `# head
title = 'x'   # plain
"timeout|time.Duration" = "90s"
"ports|uint16" = [80, 0x1BB]
site."a.b".on = true
price = 4.50
site.depth.max = 1_000
when = [1979-05-27 07:32:00.5-08:00, 1979-05-27, 07:32:00]
point = { x.a = 1, y = [ { z = nan } ], x.b = {} }
"regions|js.Set" = [
  "eu", # home
  # away
  'us',
]
none = { "|=toml.Null" = true }

# About x
[x.y.z] # deep
text = """
one
two"""
# left = "out"

[[fruit]]
  name = "apple"
  look.color = "red"

  [fruit.look.skin]
  smooth = true

  # kinds
  [[fruit.kind]]
  name = "gala"

["budgets|time.Duration"]
# reading
read = "5s"
write = "60s"

  [[fruit.kind]]

[[fruit]]
name = "pear"
"more|int".a = "1"
"more|int".b = "2"

[x]
late = 1
[empty]
# foot
`;

/** Python must read from each edited text what we do. */
function judge(texts: string[], options: object[] = []): void {
  if (!hasTomllib) return;
  const read = byTomllib(texts);
  for (const [index, text] of texts.entries()) expect(read[index], text).toEqual(byUs(text, options[index]));
}

test.each([TOML, TOML.replaceAll('\n', '\r\n')])(
  'any edits to a file that people wrote give the wanted value (%#)',
  async (text) => {
    const texts: string[] = [];
    await fc.assert(
      fc.asyncProperty(edits, async (list) => {
        const next = await checkEdits('toml', text, list);
        expect(next).toMatch(/^# head/);
        if (text.includes('\r')) expect(next).not.toMatch(/[^\r]\n/);
        texts.push(next);
      }),
      any.seeded(120),
    );
    judge(texts);
  },
);

test('any edits to nested shaped Maps give the wanted order', async () => {
  const options = { shape: defineShape({ '.': 'js.Map', '*': 'js.Map' }) };
  const texts: string[] = [];
  await fc.assert(
    fc.asyncProperty(any.nestedMaps, edits, any.nestedMaps, async (value, list, other) => {
      const values = [...other.values()];
      const withMaps = list.map((edit, index) => ({ ...edit, value: values[index] ?? edit.value }));
      texts.push(
        await checkEdits('toml', createCodec({ ...options, format: toml() }).encode(value), withMaps, options),
      );
    }),
    any.seeded(150),
  );
  judge(texts);
});

test('any edits to any value give the wanted value', async () => {
  const texts: string[] = [];
  const settings: object[] = [];
  await fc.assert(
    fc.asyncProperty(any.value, edits, any.options, async (value, list, options) => {
      texts.push(await checkEdits('toml', createCodec({ ...options, format: toml() }).encode(value), list, options));
      settings.push(options);
    }),
    any.seeded(200),
  );
  judge(texts, settings);
});

const suite = conformanceDir('toml');
test.skipIf(!suite)('every document of toml-test can be edited, and one more key changes no other line', async () => {
  const folder = join(suite!, 'valid');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.toml'));
  const olds = names.map((name) => readFileSync(join(folder, name), 'utf8').replace(/^\ufeff/, ''));
  // Python reads TOML 1.0 only.
  const known = hasTomllib ? byTomllib(olds).map((value: any) => !value.error) : [];
  const texts: string[] = [];
  for (const [index, text] of olds.entries()) {
    const { seed, numRuns } = any.seeded(2);
    for (const list of fc.sample(edits, { seed: seed + index, numRuns })) {
      const next = await checkEdits('toml', text, list).catch((error) => expect.fail(`${names[index]}: ${error}`));
      if (known[index]) texts.push(next);
    }
    const added = await edited('toml', text, (value) => ({ ...value, added: 1 }));
    const lines = (source: string) => source.split(/\r?\n/).filter((line) => line && line.trim() !== 'added = 1');
    expect(lines(added), names[index]).toEqual(lines(text));
  }
  judge(texts);
  expect(names.length).toBeGreaterThan(200);
});
