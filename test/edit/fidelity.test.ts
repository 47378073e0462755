import { readFileSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Duration } from '../../src/entries/index.ts';
import { updateFile } from '../../src/entries/node.ts';
import { edited, scratch } from '../node/support.ts';

const file = scratch();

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
  ['the one of two equal items that was moved', 'a: [1, 1.0]\n', does((d) => { d.b = d.a.shift(); }), 'a: [1.0]\nb: 1\n'],
  ['an item that is read after it has moved', 'a: [1, 1.0]\n', does((d) => { d.a.unshift(0); d.b = d.a[2]; }), 'a: [0, 1, 1.0]\nb: 1.0\n'],
  ['the one of two equal lists that was copied', 'a: [1]\nb: [1.0]\n', does((d) => d.b.push(d.a)), 'a: [1]\nb: [1.0, [1]]\n'],
  ['an equal value that is no copy', 'ratio: 1.0\ndebug: yes\n', put({ replicas: 1, answer: 'yes' }), 'ratio: 1.0\ndebug: yes\nreplicas: 1\nanswer: "yes"\n'],
  ['the same beside a spread', 'ratio: 1.0\n', (d) => ({ ...d, replicas: 1 }), 'ratio: 1.0\nreplicas: 1\n'],
  ['a copy beside a spread', 'ratio: 1.0\n', (d) => ({ ...d, old: d.ratio }), 'ratio: 1.0\nold: 1.0\n'],
  ['a large id', 'id: 123456789012345679\n', does((d) => { d.id += 1n; }), 'id: 123456789012345680\n'],
  ['an id that becomes small', 'id: 9007199254740993\n', does((d) => { d.id -= 10n; }), 'id: 9007199254740983\n'],
  ['new text after an older boolean', 'a: [yes]\nb:\n- yes\n', does((d) => [d.a.push('NO'), d.b.unshift('yes')]), 'a: [yes, "NO"]\nb:\n- "yes"\n- yes\n'],
  ['new text after an older date or number', '- 2024-01-01\n- 22:22\n', does((d) => [d.splice(1, 0, '2025-01-01'), d.push('53:53')]), '- 2024-01-01\n- "2025-01-01"\n- 22:22\n- "53:53"\n'],
  ['a time in place of an unquoted one', 'a: 2024-01-01T10:00:00Z\nb: 2024-01-01\n', does((d) => { d.a = d.b = '2025-01-01T00:00:00.5+01:00'; }), 'a: 2025-01-01T00:00:00.5+01:00\nb: 2025-01-01T00:00:00.5+01:00\n'],
  ['a new key that others misread', 'on: push\na:\n  b: 1\nc: {d: 1}\n', does((d) => { d.a.on = 'push'; d.c.on = [1]; d.e = { on: [1] }; }), 'on: push\na:\n  b: 1\n  "on": push\nc: {d: 1, "on": [1]}\ne:\n  "on":\n    - 1\n'],
  ['the same with a list', 'on: push\na:\n  b: 1\n', does((d) => { d.a.on = [1]; }), 'on: push\na:\n  b: 1\n  "on":\n    - 1\n'],
  ['the same in a Set', 'on: push\n', put({ s: new Set([{ on: 1 }]) }), 'on: push\ns|js.Set:\n  - "on": 1\n'],
  ['the same through an alias', 'on: &a {b: 1}\nc: *a\n', does((d) => { d.c.on = 1; }), 'on: &a {b: 1}\nc:\n  <<: *a\n  "on": 1\n'],
  ['a key that is renamed to one', 'on: push\n', (d) => ({ off: d.on }), '"off": push\n'],
  ['an equal value in place of a removed one', 'a:\n  mode: on\n  m: 0644\n', put({ a: { k: 'on', n: 644 } }), 'a:\n  k: "on"\n  "n": 644\n'],
  ['a renamed key', 'mode: 0644 # c\nz: 1\n', does((d) => { d.m = d.mode; delete d.mode; }), 'm: 0644 # c\nz: 1\n'],
  ['a new number as a key', 'a:\n  404: x\nb:\n  c: x\n', does((d) => { d.a[500] = 'z'; d.b[404] = 'z'; }), 'a:\n  404: x\n  500: z\nb:\n  "404": z\n  c: x\n'],
  ['such a key in a changed copy', 'a:\n  on: x\n  k: x\n', does((d) => { d.b = { ...d.a, k: 'z' }; }), 'a:\n  on: x\n  k: x\nb:\n  on: x\n  k: z\n'],
  ['such a key in an override', 'a: &a {on: 1, k: 1}\nb: *a\nc: {<<: *a}\n', does((d) => { d.b.on = d.c.on = 2; }), 'a: &a {on: 1, k: 1}\nb:\n  <<: *a\n  on: 2\nc: {<<: *a, on: 2}\n'],
  ['a key after an empty value', 'm: { a: }\nl: [k: ]\no: {a: &x }\n', does((d) => { d.m.b = d.o.b = 1; d.l.push(1); }), 'm: { a: , b: 1 }\nl: [k: , 1 ]\no: {a: &x , b: 1 }\n'],
  ['an empty value that becomes last', '{a: , b: 1}', does((d) => delete d.b), '{a: }'],
  ['an item after a block with no last line break', '- run: |\n    echo', does((d) => d.push(1)), '- run: |-\n    echo\n- 1'],
  ['the same with other headers', '- >2+ # c\n   echo', does((d) => d.push('a\nb\n')), '- >2- # c\n   echo\n- |\n  a\n  b\n'],
  ['such a block that moves up', '- a\n- |\n  echo', does((d) => d.reverse()), '- |-\n  echo\n- a'],
  ['a copy of such a block', 'a: {}\nb: |\n  x\n  z', does((d) => { d.a.c = d.b; }), 'a: {c: "x\\nz"}\nb: |\n  x\n  z'],
  ['an equal block after such a block', '- |\n  x\n- |\n  x', does((d) => d.push(d[0])), '- |\n  x\n- |-\n  x\n- |\n  x\n'],
  ['such a block that stays last', '- a\n- |\n  echo', does((d) => d.unshift('b')), '- b\n- a\n- |\n  echo'],
  ['a key like a tag in a Map', 'm: {[1]: a}\n', does((d) => d.m.set('b|int', 'c')), 'm: {[1]: a, b|int|any: c}\n'],
  ['a key of digits in a Map', 'm: {[1]: a}\n', does((d) => { d.m = new Map([['b', 1], ['0', 2], ...d.m]); }), 'm: {b: 1, "0": 2, [1]: a}\n'],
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

test.each([
  ['json', '{"id": 9007199254740992}', '{"id": 9007199254740982}'],
  ['json', '{"id": 9007199254740993, "n|int": 1}', '{"id": 9007199254740983, "n|int": 1}'],
  ['json5', '{id: 9007199254740993}', '{id: 9007199254740983}'],
  ['toml', 'id = 9007199254740992\n', 'id = 9007199254740982\n'],
  ['msgpack', '81a26964cf0020000000000000', '81a26964cf001ffffffffffff6'],
  ['msgpack', '82a26964cf002000000000001aa56e7c696e74a131', '82a26964cf0020000000000010a56e7c696e74a131'],
  ['cbor', 'a16269641b0020000000000000', 'a16269641b001ffffffffffff6'],
  ['bson', '1100000012696400000000000000200000', '1100000012696400f6ffffffffff1f0000'],
])('a bare integer stays bare in %s: %s', async (format, before, after) => {
  const [path, encoding] = [file(`id.${format}`), /^[\da-f]+$/.test(before) ? 'hex' : 'utf8'] as const;
  writeFileSync(path, before, encoding);
  await updateFile(
    path,
    does((d) => {
      d.id = BigInt(d.id) - 10n;
    }),
  );
  expect(readFileSync(path, encoding)).toBe(after);
});

test('a block with no last line break gains none from a new document', async () => {
  const path = file('several.yaml');
  writeFileSync(path, 'run: |\n  echo');
  await updateFile(
    path,
    does((list) => list.push({ a: 1 })),
    { documents: true },
  );
  expect(readFileSync(path, 'utf8')).toBe('run: |-\n  echo\n---\na: 1\n');
});

test('undefined is a value, unless it is omitted', async () => {
  const change = put({ a: undefined, c: { d: undefined } });
  expect(await edited('yaml', 'a: 1\nb: 2\n', put({ a: undefined }))).toBe('a|js.Undefined: ""\nb: 2\n');
  expect(await edited('yaml', 'a: 1\nb: 2\n', change, { omit: ['undefined'] })).toBe('b: 2\nc: {}\n');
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

test('a key like a box that gains a neighbour does not become a pin', async () => {
  const next = await edited('json', '{"|=int|any":1}', (map) => ({ ...map, b: 2 }), { exact: true });
  expect(next).toBe('{"|=int":1,"b":2}');
});

test('an integer that replaces a box is not pinned', async () => {
  const options = { integers: 'number', exact: true } as const;
  expect(await edited('json', '{"a":[{"|=[]uint8":""},0]}', () => ({ a: [0] }), options)).toBe('{"a|int":["0"]}');
});
