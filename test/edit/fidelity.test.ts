import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Duration } from '../../src/entries/index.ts';
import { edited } from '../node/support.ts';

type Case = [name: string, before: string, change: (d: any) => unknown, after: string];
const does = (change: (d: any) => unknown) => (d: any) => void change(d);
const copy = (from: string, to: string) => does((d) => Object.assign(d, { [to]: d[from] }));
const put = (values: object) => does((d) => Object.assign(d, values));

// biome-ignore format: one case to a line
const CASES: Case[] = [
  ['a copy keeps its tag', 'a: !Ref X\n', copy('a', 'b'), 'a: !Ref X\nb: !Ref X\n'],
  ['a copy over a value', 'a: !GetAtt [X, 1]\nb: 1 # c\n', copy('a', 'b'), 'a: !GetAtt [X, 1]\nb: !GetAtt # c\n  - X\n  - 1\n'],
  ...['0644', 'yes', '1.0', '1_000', '2024-01-01', '1:30', '~', "'x'", '!!str 5', '!!float 1', '!!binary aGk=', '!!timestamp 2024-01-01', '!!set {x}', '{{ .x }}', '1.2.3', '.inf', '12345678901234567890'].map(
    (text): Case => [`a copy of ${text}`, `a: ${text}\n`, copy('a', 'b'), `a: ${text}\nb: ${text}\n`],
  ),
  ['a copy keeps its pin', 'a|uint16: 80\n', copy('a', 'b'), 'a|uint16: 80\nb|uint16: 80\n'],
  ['a copy of a duration', 'a|time.Duration: 90s\n', copy('a', 'b'), 'a|time.Duration: 90s\nb|time.Duration: 90s\n'],
  ['a copy into brackets', 'a: 1,000\nb: [x]\n', does((d) => d.b.push(d.a)), 'a: 1,000\nb: [x, "1,000"]\n'],
  ['a move to another map', 'a:\n  mode: 0644\n  x: 1\nb:\n  y: 1\n', does((d) => { d.b.perm = d.a.mode; delete d.a.mode; }), 'a:\n  x: 1\nb:\n  y: 1\n  perm: 0644\n'],
  ['a swap', 'a: yes\nb: 0644\n', does((d) => Object.assign(d, { a: d.b, b: d.a })), 'a: 0644\nb: yes\n'],
  ['a copied map', 'a:\n  on: yes\n  404: "yes"\n', copy('a', 'b'), 'a:\n  on: yes\n  404: "yes"\nb:\n  on: yes\n  404: "yes"\n'],
  ['a copied map that is changed', 'a:\n  m: 0644\n  k: x\n', does((d) => { d.b = { ...d.a, k: 'z' }; }), 'a:\n  m: 0644\n  k: x\nb:\n  m: 0644\n  k: z\n'],
  ['a cloned item', '- m: 0644\n  k: x\n', does((d) => d.push({ ...structuredClone(d[0]), k: 'z' })), '- m: 0644\n  k: x\n- m: 0644\n  k: z\n'],
  ['a moved map that is changed', 'a:\n  m: 0644\nb: [1]\n', does((d) => { const { a } = d; delete d.a; a.k = 1; d.b.push(a); }), 'b: [1, {m: 0644, k: 1}]\n'],
  ['the one of two equal values that was read', 'a: 1\nb: 1.0\n', does((d) => Object.assign(d, { c: d.a, e: d.a + 1 })), 'a: 1\nb: 1.0\nc: 1\ne: 2\n'],
  ['an equal value that is no copy', 'ratio: 1.0\ndebug: yes\n', put({ replicas: 1, answer: 'yes' }), 'ratio: 1.0\ndebug: yes\nreplicas: 1\nanswer: "yes"\n'],
  ['the same beside a spread', 'ratio: 1.0\n', (d) => ({ ...d, replicas: 1 }), 'ratio: 1.0\nreplicas: 1\n'],
  ['a copy beside a spread', 'ratio: 1.0\n', (d) => ({ ...d, old: d.ratio }), 'ratio: 1.0\nold: 1.0\n'],
  ['a large id', 'id: 123456789012345679\n', does((d) => { d.id += 1n; }), 'id: 123456789012345680\n'],
  ['no tag that is not needed', 'a: 1\n', put({ id: 9007199254740993n, f: [Infinity], n: 5n }), 'a: 1\nid: 9007199254740993\nf:\n  - .inf\nn|int: "5"\n'],
  ['tags in a file that has them', 'a|int: 1\n', put({ id: 9007199254740993n, t: Duration.seconds(1) }), 'a|int: 1\nid|int: "9007199254740993"\nt|time.Duration: 1s\n'],
];

test.each(CASES)('%s', async (_, before, change, after) => {
  expect(await edited('yaml', before, change)).toBe(after);
});

test('JSON keeps the digits of a copy, and of an id', async () => {
  const change = does((d) => Object.assign(d, { id: d.id + 1n, copy: d.q }));
  expect(await edited('json', '{"id": 123456789012345679, "q": 1234567890123456.78}', change)).toBe(
    '{"id": 123456789012345680, "q": 1234567890123456.78, "copy": 1234567890123456.78}',
  );
});

test('the value is plain data to the callback, and afterwards', async () => {
  let seen: any;
  await edited('yaml', 'a: 1.0\nb: [yes]\n', (d) => {
    seen = d;
    expect(inspect(d)).toBe("{ a: 1, b: [ 'yes' ] }");
    expect(structuredClone(d)).toStrictEqual({ a: 1, b: ['yes'] });
    expect(d).toStrictEqual({ a: 1, b: ['yes'] });
  });
  expect(Reflect.ownKeys(seen)).toEqual(['a', 'b']);
  expect(Object.getOwnPropertyDescriptor(seen, 'a')).toEqual({
    value: 1,
    writable: true,
    enumerable: true,
    configurable: true,
  });
});

test.each([true, false])('a renamed key loses the escape that it no longer needs (exact: %s)', async (exact) => {
  expect(await edited('json', '{"a|int|any": 1.0}', (map) => ({ b: map['a|int'] }), { exact })).toBe('{"b": 1.0}');
});
