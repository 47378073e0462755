import { deepStrictEqual } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { openConfig, updateFile } from '../../src/entries/node.ts';
import { edited, scratch } from '../node/support.ts';
import { seeded } from '../support/arbitraries.ts';

const file = scratch();
const GUESS = /Cannot tell which of the equal (items|documents) is which.*splice or filter/s;
const does = (change: (d: any) => unknown) => (d: any) => void change(d);

/** Changes of a list of three, and the old indexes that each leaves. The first two items are equal. */
// biome-ignore format: one case to a line
const CHANGES: [name: string, change: (list: any[]) => unknown, left: number[]][] = [
  ['shift', does((list) => list.shift()), [1, 2]],
  ['pop', does((list) => [list.pop(), list.pop()]), [0]],
  ['splice of the first', does((list) => list.splice(0, 1)), [1, 2]],
  ['splice of the second', does((list) => list.splice(-2, 1)), [0, 2]],
  ['reverse', does((list) => list.reverse()), [2, 1, 0]],
  ['sort', does((list) => { const last = list[2]; list.sort((a, b) => Number(b === last) - Number(a === last)); }), [2, 0, 1]],
  ['a rotation', does((list) => list.push(list.shift())), [1, 2, 0]],
  ['a shorter length', does((list) => { list.length = 1; }), [0]],
  ['assignments', does((list) => { list[0] = list[1]; list[1] = list[2]; list.pop(); }), [1, 2]],
  ['a swap', does((list) => { [list[0], list[2]] = [list[2], list[0]]; }), [2, 1, 0]],
  ['a borrowed method', does((list) => Array.prototype.shift.call(list)), [1, 2]],
  ['filter', (list) => list.filter((_, index) => index > 0), [1, 2]],
  ['slice', (list) => list.slice(1), [1, 2]],
  ['a chain', (list) => list.slice(2).concat(list.slice(1, 2)).map((item) => item), [2, 1]],
  ['toSpliced', (list) => list.toSpliced(0, 1), [1, 2]],
  ['toReversed', (list) => list.toReversed(), [2, 1, 0]],
];
const inKey = (change: (list: any[]) => unknown) => (d: any) => {
  d.l = change(d.l) ?? d.l;
};

const lines = (items: string[], line: (item: string) => string) => items.map(line).join('');
// biome-ignore format: one case to a line
const TEXTS: [format: string, items: string[], write: (items: string[]) => string][] = [
  ['yaml', ['3.1 # old', '3.10 # new', '4'], (items) => `l:\n${lines(items, (item) => `  - ${item}\n`)}`],
  ['yaml', ['a # one', 'a # two', 'b'], (items) => `l:\n${lines(items, (item) => `- ${item}\n`)}`],
  ['yaml', ['0644', '644', '1'], (items) => `l: [${items.join(', ')}]\n`],
  ['yaml', ['{v: 1.10}', '{v: 1.1}', '{v: 2}'], (items) => `l: [${items.join(', ')}]\n`],
  ['yaml', ['60s', '1m', '2s'], (items) => `l|time.Duration: [${items.join(', ')}]\n`],
  ['json', ['1.0', '1', '2'], (items) => `{"l": [${items.join(', ')}]}`],
  ['json', ['{"v": 1.10}', '{"v": 1.1}', '2'], (items) => `{"l": [${items.join(', ')}]}`],
  ['toml', ['3.1', '3.10', '4.0'], (items) => `l = [${items.join(', ')}]\n`],
];

describe.each(CHANGES)('%s', (_, change, left) => {
  const pick = (items: string[]) => left.map((index) => items[index]!);

  test.each(TEXTS)('in %s, of %j', async (format, items, write) => {
    expect(await edited(format, write(items), inKey(change))).toBe(write(pick(items)));
  });

  test.each([
    ['msgpack', ['cd0001', '01', '02'], '81a16c9'],
    ['cbor', ['190001', '01', '02'], 'a1616c8'],
  ])('in %s', async (format, items, head) => {
    const path = file(`a.${format}`);
    writeFileSync(path, head + items.length + items.join(''), 'hex');
    await updateFile(path, inKey(change));
    expect(readFileSync(path, 'hex')).toBe(head + left.length + pick(items).join(''));
  });

  test('in settings', async () => {
    const [, items, write] = TEXTS[0]!;
    const path = file('settings.yaml');
    writeFileSync(path, write(items));
    await (await openConfig(path, { defaults: { other: 1 } })).update(inKey(change));
    expect(readFileSync(path, 'utf8')).toBe(write(pick(items)));
  });

  test.each([[['v: 1.0 # a', 'v: 1 # b', 'v: 2']], [['1.0', '1', '2']]])('among the documents %j', async (items) => {
    const write = (list: string[]) => lines(list, (item) => `---\n${item}\n`);
    const path = file('several.yaml');
    writeFileSync(path, write(items));
    await updateFile(path, change, { documents: true });
    expect(readFileSync(path, 'utf8')).toBe(write(pick(items)));
  });
});

// biome-ignore format: one case to a line
test.each<[string, string, (d: any) => unknown, string]>([
  ['a swap inside a Map', 'm|js.Map: [[k, [1.0, 1]]]', does((d) => d.m.get('k').reverse()), 'm|js.Map: [[k, [1, 1.0]]]'],
  ['objects in a copied list', '[{v: 1.10}, {v: 1.1}]', ([, ...rest]) => rest, '[{v: 1.1}]'],
  ['equal items that change places', 'a: [3.1, 3.10]\n', does((d) => d.a.reverse()), 'a: [3.10, 3.1]\n'],
  ['a changed object', '- {v: 1} # a\n- {v: 1} # b\n', does((d) => { d.shift(); d[0].v = 2; }), '- {v: 2} # b\n'],
  ['a new item after a removed one', '- a # A\n- b # B\n', does((d) => [d.pop(), d.push('c')]), '- a # A\n- c\n'],
  ['a new equal item', '- a # A\n', does((d) => d.unshift('a')), '- a\n- a # A\n'],
  ['values that take their neighbours\' values', '- 80 # web\n- 81 # admin\n', (d) => d.map((port: number) => port + 1), '- 81 # web\n- 82 # admin\n'],
  ['an assignment among equal items', '- true # a\n- true # b\n', does((d) => { d[0] = false; }), '- false # a\n- true # b\n'],
  ['a list in a Map', 'm|js.Map: [[1, [1.0, 1]]]\n', does((d) => d.m.get(1).shift()), 'm|js.Map: [[1, [1]]]\n'],
  ['a list under an unknown tag', 'u|acme.T:\n  - 1 # a\n  - 1 # b\n', does((d) => d.u.value.shift()), 'u|acme.T:\n  - 1 # b\n'],
  ['a copy whose equal items look alike', '[1.0, 1.0, 2] # c', ([, ...rest]) => rest, '[1.0, 2] # c'],
  ['the same in block style', '# head\n- a\n\n- a\n- b # B\n', (d) => [...d].reverse(), '# head\n- b # B\n\n- a\n- a\n'],
  ['a copy whose neighbours tell', '[a, 1.0, b, 1, c]', () => ['x', 'b', 1, 'z'], '[x, b, 1, z]'],
  ['a copy that only grows', '[1.0, 1]', (d) => [0, ...d, 2], '[0, 1.0, 1, 2]'],
  ['a copy that repeats an item further on', '- a # A\n- b\n', (d) => [...d, 'a'], '- a # A\n- b\n- a\n'],
  ['a copy that repeats an item which looks alike', '# head\n- a # A\n- b\n', (d) => [...d, 'b'], '# head\n- a # A\n- b\n- b\n'],
  ['a copy that repeats a quoted item', '["a", "b"]', (d) => [...d, 'b'], '["a", "b", "b"]'],
  ['a copy that repeats a map', '- v: 1.10\n', (d) => [{ v: 1.1 }, ...d], '- v: 1.1\n- v: 1.10\n'],
  ['a repeated item that concat adds', '- 3.10 # c\n', (d) => d.concat(3.1), '- 3.10 # c\n- 3.1\n'],
  ['a copy that loses another item', '[1.0, 2, 1]', (d) => [...d].filter((item) => item !== 2), '[1.0, 1]'],
  ['a copy that loses all of the equal items', '[1.0, 1, 2]', () => [2], '[2]'],
])('%s', async (_, before, change, after) => {
  expect(await edited('yaml', before, change)).toBe(after);
});

test('a schema does not hide which item went', async () => {
  const schema = z.object({ l: z.array(z.number()) });
  expect(
    await edited(
      'json',
      '{"l": [1.0, 1]}',
      does((d) => d.l.shift()),
      { schema },
    ),
  ).toBe('{"l": [1]}');
});

describe('a guess that would show is refused', () => {
  const rest = ([, ...others]: unknown[]) => others;

  test.each(TEXTS.filter(([, items]) => /^\w/.test(items[0]!) && items[0] !== '60s'))(
    'in %s, of %j',
    async (format, items, write) => {
      const path = file(`a.${format}`);
      writeFileSync(path, write(items));
      await expect(updateFile(path, inKey(rest))).rejects.toMatchObject({ code: 'invalid-value', path: ['l'] });
      await expect((await openConfig(path, {})).update(inKey(rest))).rejects.toThrow(GUESS);
      expect(readFileSync(path, 'utf8')).toBe(write(items));
    },
  );

  test.each<[string, (d: any) => unknown]>([
    ['[1, 1.0, 1]', () => [1]],
    ['[1.0, 1, 2]', (d) => [...d].reverse()],
    ['[1.0, 1]', (d) => [...d.slice(1), 5]],
    ['- 3.10\n', (d) => [3.1, ...d]],
    ['- a # A\n', (d) => [...d, 'b', 'a']],
    ['- a # A\n- b\n', (d) => [...d, ...d]],
    ['- a # A\n- a\n', (d) => [...d, 'a']],
    ['[{v: 1.10}, {v: 1.1}]', () => [{ v: 1.1 }]],
    ['[[2, 2], [1.0, 1], [3, 3]]', () => [[2], [1], [3]]],
  ])('in %s', (text, change) => expect(edited('yaml', text, change)).rejects.toThrow(GUESS));

  test('among documents, unless they look alike', async () => {
    const path = file('several.yaml');
    const change = () => updateFile(path, (list: unknown[]) => rest(structuredClone(list)), { documents: true });
    writeFileSync(path, 'v: 1 # a\n---\nv: 1 # b\n');
    await expect(change()).rejects.toThrow(GUESS);
    const twice = (list: unknown[]) => structuredClone([list[0], ...list]);
    await expect(updateFile(path, twice, { documents: true })).rejects.toThrow(GUESS);
    writeFileSync(path, '# head\nv: 1\n---\nv: 1\n');
    await change();
    expect(readFileSync(path, 'utf8')).toBe('# head\nv: 1\n');
  });
});

test('a watched list is plain data, during the callback and afterwards', async () => {
  const seen: unknown[][] = [];
  await edited('yaml', '[1.0, 1, 2]', (list) => {
    seen.push(list, list.slice());
    for (const each of seen) {
      deepStrictEqual(each, [1, 1, 2]);
      expect(structuredClone(each)).toStrictEqual([1, 1, 2]);
      expect([Array.isArray(each), inspect(each), Object.keys(each)]).toEqual([true, '[ 1, 1, 2 ]', ['0', '1', '2']]);
    }
  });
  for (const each of seen) {
    expect(Object.getOwnPropertyDescriptors(each)).toStrictEqual(Object.getOwnPropertyDescriptors([1, 1, 2]));
    expect(Reflect.ownKeys(each)).toEqual(['0', '1', '2', 'length']);
  }
});

test('after any steps, each item has its own comment', async () => {
  type Step = (list: any[], at: number, of: (item: any) => number) => any[];
  const inPlace =
    (step: (...args: Parameters<Step>) => unknown): Step =>
    (list, at, of) =>
      [step(list, at, of), list][1] as any[];
  const step = fc.constantFrom<Step>(
    inPlace((list) => list.shift()),
    inPlace((list) => list.pop()),
    inPlace((list) => list.reverse()),
    inPlace((list, at) => list.splice(at, 1)),
    inPlace((list, at) => list.push(...list.splice(at, 1))),
    inPlace((list, _, of) => list.sort((a, b) => of(a) - of(b))),
    (list, at) => list.filter((_, index) => index !== at),
    (list, at) => list.slice(at).concat(list.slice(0, at)),
    (list, _, of) => list.toSorted((a, b) => of(b) - of(a)),
  );
  const steps = fc.array(fc.tuple(step, fc.nat(3)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(2), { minLength: 1, maxLength: 7 }), steps, async (values, list) => {
      const run = (items: any[], of: (item: any) => number) =>
        list.reduce((now, [each, at]) => each(now, at, of), items);
      const write = (indexes: number[]) => indexes.map((index) => `- ${values[index]} # ${index}\n`).join('') || '[]\n';
      const left = run([...values.keys()], (index) => values[index]!);
      const text = write([...values.keys()]);
      expect(await edited('yaml', text, (items) => run(items, Number))).toBe(write(left));
    }),
    seeded(300),
  );
});
