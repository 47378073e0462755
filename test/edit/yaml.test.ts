import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Decimal, Duration, typed } from '../../src/entries/index.ts';
import { edited } from '../node/support.ts';

type Case = [name: string, before: string, change: (c: any) => unknown, after: string, options?: object];
const s = Duration.seconds;
const set = (path: string, value: unknown) => (c: any) => {
  const steps = path.split('.');
  steps.slice(0, -1).reduce((at, step) => at[step], c)[steps.at(-1)!] = value;
};
const drop = (path: string) => (c: any) => {
  const steps = path.split('.');
  delete steps.slice(0, -1).reduce((at, step) => at[step], c)[steps.at(-1)!];
};
const BASE = 'base: &b\n  t|time.Duration: 90s # slow\n  n: 1\n';

// biome-ignore format: one case to a line
const CASES: Case[] = [
  ['a value, and nothing else', '# top\n\na:   4.50  # price\nb|time.Duration: 90s\nc: 0x1F   # c\n', set('c', 2), '# top\n\na:   4.50  # price\nb|time.Duration: 90s\nc: 2   # c\n'],
  ['an equal value', 'a: 4.50\nb|time.Duration: 90s\n', () => ({ b: s(90), a: 4.5 }), 'a: 4.50\nb|time.Duration: 90s\n'],
  ['quoting', `a: 'x'\nb: "x"\nc: x\nd: 'x'\n`, () => ({ a: "it's", b: 'y', c: 'no', d: 'a\tb' }), `a: 'it''s'\nb: "y"\nc: "no"\nd: "a\\tb"\n`],
  ['a pin that fits', 'p|uint16: 8080 # port\nq|uint16: "1"\n', () => ({ p: 9090, q: 2 }), 'p|uint16: 9090 # port\nq|uint16: "2"\n'],
  ['a pin that does not fit', 'p|uint16: 8080 # port\n', set('p', 70000), 'p: 70000 # port\n'],
  ['a pin that would change the type', 'p|int64: 1\nq|int64: 1\n', () => ({ p: 2, q: 2n }), 'p: 2\nq|int64: 2\n'],
  ["the caller's pin", 'p|uint16: 1\n', set('p', typed('uint32', 1)), 'p|uint32: 1\n'],
  ['the pin that is there', 'p|uint16: 0x10\n', set('p', typed('uint16', 16)), 'p|uint16: 0x10\n'],
  ['a new tag', '"t": 5 # wait\n', set('t', s(5)), '"t|time.Duration": 5s # wait\n'],
  ['null under a tag', 't|time.Duration: 5s\n', set('t', null), 't|time.Duration: null\n'],
  ['a decimal', 'p|decimal.Decimal: 4.50\nq|*big.Rat: 1/2\n', set('p', new Decimal('5.25')), 'p|decimal.Decimal: 5.25\nq|*big.Rat: 1/2\n'],
  ['an untagged bigint', 'id: 9007199254740995\n', set('id', 9007199254740997n), 'id: 9007199254740997\n'],
  ['no tag under integers: number', 'a: 1\nb: [1]\nc|int: 1\n', () => ({ a: 2, b: [1, 2], c: 2, d: 2 }), 'a: 2\nb: [1, 2]\nc|int: 2\nd|int: "2"\n', { integers: 'number' }],
  ['an empty value', 'a:   # none\nb:\n', () => ({ a: 1, b: { c: 1 } }), 'a: 1   # none\nb:\n  c: 1\n'],
  ['an added key', 'a:\n    b: 1\n    # c: 2\n\n# end\n', (c) => ({ a: { ...c.a, d: { e: 1 } }, f: 1 }), 'a:\n    b: 1\n    d:\n        e: 1\n    # c: 2\nf: 1\n\n# end\n'],
  ['a key added between two', 'a: 1\n# about c\nc: 3\n', () => ({ a: 1, b: 2, c: 3 }), 'a: 1\nb: 2\n# about c\nc: 3\n'],
  ['a key that needs an escape', 'a: 1\n', set('b|int', 'x'), 'a: 1\nb|int|any: x\n'],
  ['a removed key', '# top\na: 1 # gone\nb:\n  c: 1\n  # gone too\nd: 1\n', (c) => ({ d: c.d }), '# top\nd: 1\n'],
  ['the last key of a map', 'a: # why\n  # note\n  b: 1\nc: 1\n', drop('a.b'), 'a: {} # why\n  # note\nc: 1\n'],
  ['the last key of the file', '# top\na: 1\n', () => ({}), '# top\n{}\n'],
  ['a renamed key', 'old|uint8: 0x10 # kept\nz: 1\n', ({ old, ...rest }) => ({ ...rest, fresh: old }), 'fresh|uint8: 0x10 # kept\nz: 1\n'],
  ['a renamed key with a change inside', 'db:\n  host: a # H\n  port: 1\n', ({ db }) => ({ store: { ...db, port: 2 } }), 'store:\n  host: a # H\n  port: 2\n'],
  ['a list that becomes a Set', 'a:\n  - x # one\n  - "#"\n', (c) => ({ a: new Set(c.a) }), 'a|js.Set:\n  # one\n  - x\n  - "#"\n'],
  ['the first key of an item', '- a: 1\n  b: 2\n', drop('0.a'), '- b: 2\n'],
  ['a scalar that becomes a map', 'a: 1 # why\n', set('a', { b: [1] }), 'a: # why\n  b:\n    - 1\n'],
  ['a map that becomes a scalar', 'a: # why\n  b: 1\nc: 1\n', set('a', 1), 'a: 1 # why\nc: 1\n'],
  ['an insertion', 'l:\n- a # 1\n# about b\n- b # 2\n', (c) => void c.l.splice(1, 0, 'x'), 'l:\n- a # 1\n- x\n# about b\n- b # 2\n'],
  ['a removal', '- a # 1\n- b # 2\n- c # 3\n', (c) => c.slice(1), '- b # 2\n- c # 3\n'],
  ['a sort', 'l:\n  # B\n  - b # 2\n\n  # A\n  - a # 1\n', (c) => void c.l.sort(), 'l:\n  # A\n  - a # 1\n\n  # B\n  - b # 2\n'],
  ['a removal beside a change', '- n: a # A\n  v: 1\n- n: b # B\n  v: 2\n', (c) => [{ ...c[1], v: 3 }], '- n: b # B\n  v: 3\n'],
  ['flow lists', 'a: [ 1,2.0 ] # c\nb: ["x"]\nc: []\nd: [x, y]\n', () => ({ a: [1, 2, 3], b: ['x', 'y'], c: ['a,b'], d: ['y'] }), 'a: [ 1,2.0,3 ] # c\nb: ["x", "y"]\nc: ["a,b"]\nd: [y]\n'],
  ['flow maps', 'a: {x: 1.0, z}\nb: {x: 1}\n', () => ({ a: { x: 1, z: 2, w: { v: 1 } }, b: {} }), 'a: {x: 1.0, z: 2, w: {v: 1}}\nb: {}\n'],
  ['a flow list over lines', 'a: [\n  x, # 1\n  z # 2\n]\n', (c) => void c.a.push('w'), 'a: [\n  x, # 1\n  z, # 2\n  w\n]\n'],
  ['block scalars', 'a: | # c\n  x\nb: >-\n  x\n  z\nc: >\n  kept\n  so\n', (c) => ({ ...c, a: 'p\nq\n', b: 'one line' }), 'a: | # c\n  p\n  q\nb: >-\n  one line\nc: >\n  kept\n  so\n'],
  ['lines above an indented comment', 'a: x\n  # note\n', set('a', 'p\nq'), 'a: "p\\nq"\n  # note\n'],
  ['a neighbour of a |+ scalar', 'a: |+\n  x\nb: 1\n\nc: 1.0\n', drop('b'), 'a: "x\\n"\n\nc: 1.0\n'],
  ['a typed list', 'r|time.Duration: [90s, 120s]\np|uint16: [80]\n', (c) => ({ r: [...c.r, s(1)], p: [80, 443] }), 'r|time.Duration: [90s, 120s, 1s]\np|uint16: [80, 443]\n'],
  ['an emptied typed list', 'r|time.Duration:\n  - 1s\n', set('r', []), 'r|time.Duration: []\n'],
  ['a list that becomes typed', 'r: []\n', set('r', [s(1)]), 'r|time.Duration: [1s]\n'],
  ['a typed list that becomes mixed', 'r|time.Duration:\n  - 90s # c\n', (c) => void c.r.push(1), 'r:\n  - "|=time.Duration": 90s # c\n  - 1\n'],
  ['a typed map', 'm|uint8:\n  a: 0x1 # A\n  b: 2\n', (c) => void c.m.set('c', 3).delete('b'), 'm|uint8:\n  a: 0x1 # A\n  c: 3\n'],
  ['the order of a typed map', 'm|int:\n  a: 1 # A\n  b: 2\n', (c) => ({ m: new Map([...c.m].reverse()) }), 'm|int:\n  b: 2\n  a: 1 # A\n'],
  ['a Set', 's|js.Set:\n  - eu # home\n  - us\n', (c) => void c.s.add('jp').delete('us'), 's|js.Set:\n  - eu # home\n  - jp\n'],
  ['a Map', 'm|js.Map:\n  - [1, a] # one\n  - [2.0, b]\n', (c) => void c.m.set(2, 'c'), 'm|js.Map:\n  - [1, a] # one\n  - [2.0, c]\n'],
  ['a box', '- {"|=uint8": 1} # c\n- x\n', set('0', 2), '- {"|=uint8": 2} # c\n- x\n'],
  ["YAML's set", 's: !!set\n  ? a # A\n  ? b\n', (c) => void c.s.add('c').delete('b'), 's: !!set\n  ? a # A\n  ? c\n'],
  ["YAML's ordered map", 'm: !!omap\n  - a: 1 # A\n  - b: 2 # B\n', (c) => void c.m.set('b', 3).set('c', 4), 'm: !!omap\n  - a: 1 # A\n  - b: 3 # B\n  - c: 4\n'],
  ["YAML's other tags", 'a: !!binary AQ==\nb: !Ref x # c\nc: !!str 1\n', () => ({ a: Uint8Array.of(2), b: typed('yaml.Tag[!Ref]', 'z'), c: 2 }), 'a: !!binary Ag==\nb: !Ref z # c\nc: 2\n'],
  ['an unknown tag', 'u|acme.T:\n  a: 1.50 # A\n  b|int: "1"\n', set('u.value.b|int', '2'), 'u|acme.T:\n  a: 1.50 # A\n  b|int: "2"\n'],
  ['through an alias', `${BASE}x: *b # X\nw: *b\n`, set('x.n', 2), `${BASE}x: # X\n  <<: *b\n  n: 2\nw: *b\n`],
  ['a removal through an alias', `${BASE}x: *b\n`, drop('x.n'), `${BASE}x:\n  t|time.Duration: 90s\n`],
  ['through a merge', `${BASE}x:\n  <<: *b\n  k: 1\n`, set('x.t', s(1)), `${BASE}x:\n  <<: *b\n  k: 1\n  t|time.Duration: 1s\n`],
  ['a merged key removed', `${BASE}x:\n  <<: *b\n  k: 1 # K\n`, drop('x.n'), `${BASE}x:\n  t|time.Duration: 90s\n  k: 1 # K\n`],
  ['an anchored scalar', 'a: &v 1.0 # c\nb: *v\n', set('a', 2), 'a: &v 2 # c\nb: 1.0\n'],
  ['an anchor and its aliases alike', 'a: &v 1\nb: *v\n', () => ({ a: 2, b: 2 }), 'a: &v 2\nb: *v\n'],
  ['an anchor that is merged', 'a: &v {p: 1, q: 2}\nb:\n  <<: *v\n', set('a.p', 3), 'a: &v {p: 3, q: 2}\nb:\n  <<: *v\n  p: 1\n'],
  ['a removed anchor', 'a: &v [1]\nb: *v\nc: *v\n', drop('a'), 'b: &v\n  - 1\nc: *v\n'],
  ['an empty file', '# only this\n', () => ({ a: 1 }), '# only this\na: 1\n'],
  ['no bytes at all', '', () => ({ a: 1 }), 'a: 1\n'],
  ['markers', '%YAML 1.1\n---\na: yes\n...\n', set('b', 1), '%YAML 1.1\n---\na: yes\nb: 1\n...\n'],
  ['no last line break', 'a: 1', set('b', 2), 'a: 1\nb: 2'],
  ['what a schema fills in and leaves out', 'a: 1\nextra: 1\n', set('a', 2), 'a: 2\nextra: 1\n', { schema: z.object({ a: z.number(), b: z.number().default(5) }) }],
  ['references', 'a: {v: 1.0} # A\nb|js.Ref: /a\n', set('b.w', 2), 'a: {v: 1.0, w: 2} # A\nb|js.Ref: /a\n', { references: true }],
];

describe.each(['\n', '\r\n', '\r'])('with the line break %j', (eol) => {
  test.each(CASES)('%s', async (_, before, change, after, options) => {
    const ends = (text: string) => (before.includes('\n') ? text.replaceAll('\n', eol) : text);
    expect(await edited('yaml', ends(before), change, options)).toBe(ends(after));
  });
});
