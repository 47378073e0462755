import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { load } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { createCodec, Duration, defineAdapter, Time, typed } from '../../src/entries/index.ts';
import { plainValue, seeded, seededAtLeast, text, value } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { Holder } from '../support/fixtures.ts';
import { available, succeeds } from '../support/outside.ts';
import { readByPackage, readFast } from '../support/yaml-readers.ts';

const codec = createCodec({ format: 'yaml' });
const TRAPS = [
  'no',
  'y',
  'On',
  '0098',
  '1_000',
  '12:30',
  '2031-04-05',
  '<<',
  '=',
  '~',
  '',
  '0o7',
  '0x_1',
  '1e3',
  '.5',
  '+1',
  '.inf',
  '---',
  'a: b',
  'a #b',
];

describe('writing', () => {
  test.each(TRAPS)('quotes %j', (trap) => {
    expect(codec.encode({ [trap]: trap })).toBe(`"${trap}": "${trap}"\n`);
  });

  const samples = [...TRAPS, 'k'.repeat(1100), ...fc.sample(text, seeded(1500))].map((item) => ({
    [item]: [item],
    a: item,
  }));
  const trees = [...samples, ...fc.sample(plainValue, seeded(300))].map(codec.serialize);
  const documents = trees.map((tree) => codec.encode(codec.deserialize(tree)));

  test.each([
    ['yaml, as 1.2', (source: string) => parse(source)],
    ['yaml, as 1.1', (source: string) => parse(source, { version: '1.1' })],
    ['js-yaml', (source: string) => load(source)],
  ])('is read as meant by %s', (_, read) => {
    for (const [index, document] of documents.entries()) assertSame(read(document), trees[index]);
  });

  test.runIf(available('PyYAML', succeeds('/usr/bin/python3', '-c', 'import yaml')))(
    'is read as meant by PyYAML',
    () => {
      const script =
        'import json, sys, yaml; json.dump([yaml.safe_load(text) for text in json.load(sys.stdin)], sys.stdout)';
      const output = execFileSync('/usr/bin/python3', ['-c', script], {
        input: JSON.stringify(documents),
        maxBuffer: 2 ** 28,
      });
      assertSame(JSON.parse(output.toString()), trees);
    },
  );
});

describe('reading', () => {
  test.each<[string, unknown]>([
    ['', null],
    ['# only a comment', null],
    ['a: 1\rb: 2\r', { a: 1, b: 2 }],
    [
      '[no, 1_000, 010, 0o10, 0x1F, True, ~, .inf, 2020-01-01, 1e999]',
      ['no', '1_000', 10, 8, 31, true, null, Infinity, '2020-01-01', '1e999'],
    ],
    ['%YAML 1.1\n---\n[no, 1_000, 010, 0b11, 1:30, 2020-01-01]', [false, 1000, 8, 3, 90, new Date('2020-01-01')]],
    ['404: a\ntrue: b\n1.10: c\n~: d', { 404: 'a', true: 'b', '1.10': 'c', '~': 'd' }],
    ['a: !!binary |\n  AQ\n  I=', { a: Uint8Array.of(1, 2) }],
    ['a: !!set {1, b}', { a: new Set([1, 'b']) }],
    [
      'a: !!omap [b: 1, c|int: 2]',
      {
        a: new Map<string, unknown>([
          ['b', 1],
          ['c', 2n],
        ]),
      },
    ],
    ['a: !!timestamp 2001-12-14 21:59:43.10 -5', { a: Time.from('2001-12-14T21:59:43.1-05:00') }],
    ['a|time.Time: !!timestamp 2001-1-2 3:04:05', { a: new Date('2001-01-02T03:04:05Z') }],
    ['[!!str 1, !!int "2", !!float 3, !!bool yes, !!null "", ! 4]', ['1', 2, 3, true, null, '4']],
    [
      '? [1, 2]\n: a\nb|int: 3',
      new Map<unknown, unknown>([
        [[1, 2], 'a'],
        ['b', 3n],
      ]),
    ],
    [
      'a|int: 0x1F\nb|time.Time: 2020-01-01\nc|time.Duration: 0\nd|float64: .nan',
      { a: 31n, b: new Date('2020-01-01'), c: Duration.seconds(0), d: NaN },
    ],
    [
      '- &d {a: 1, b: 2}\n- {<<: *d, b: 3}',
      [
        { a: 1, b: 2 },
        { a: 1, b: 3 },
      ],
    ],
    ['{a|int: 1, <<: [{a: 2, b|int: 3}, {b: 4, c: 5}]}', { a: 1n, b: 3n, c: 5 }],
    [
      'a|int: {<<: {"b|x.Y": 1}, b: 2}',
      {
        a: new Map([
          ['b|x.Y', 1n],
          ['b', 2n],
        ]),
      },
    ],
    ['"<<": {a: 1}', { '<<': { a: 1 } }],
    ['[&a 1, &b [*a], &a 2, *b, *a]', [1, [1], 2, [1], 2]],
    ['[&n 1.50, {a|*big.Rat: *n}]', [1.5, codec.decode('a|*big.Rat: 3/2')]],
  ])('%j', (source, expected) => assertSame(codec.decode(source), expected));

  test.each([
    ['a: 1\na: 2', 'duplicate-key', 2],
    ['a: 1\n b: 2', 'syntax', 1],
    ['a: 1\n---\nb: 2', 'syntax', 2],
    ['a:\n\tb: 1', 'syntax', 2],
    ['a:\n  b: *nowhere', 'syntax', 2],
    ['a: &a\n  - *a', 'cycle', 2],
    ['a: 1\n<<: 2', 'invalid-payload', 2],
    ['a: !!int x', 'invalid-payload', 1],
    ['a: !!set {b: 1}', 'invalid-payload', 1],
    ['a: !!binary "*"', 'invalid-payload', 1],
    ['a: 1\nb|int: !foo 5', 'invalid-payload', 2],
    ['x: &x\n  a|int: z\ny:\n  <<: *x', 'invalid-payload', 2],
    ['a: \u0001', 'syntax', 1],
  ])('%j is refused', (source, code, line) => {
    expect(errorOf(() => codec.decode(source))).toMatchObject({ code, line });
  });

  test('long text in quotes reads as short text does', () => {
    const long = '9'.repeat(70_000);
    expect(codec.decode(`- "${long}\n  a"\n- "${long}\\t"\n- "${long}''"`)).toEqual([
      `${long} a`,
      `${long}\t`,
      `${long}''`,
    ]);
    expect(codec.decode(`--- |-\n"${long}"`)).toBe(`"${long}"`);
  });

  test('an alias is a copy', () => {
    const [first, second] = codec.decode<unknown[]>('[&a {b: [1]}, *a]');
    expect(first).not.toBe(second);
    const [one, two] = codec.decode<any[]>('[&a {b|x.Y: 0x2}, *a]');
    expect(one.b.value).not.toBe(two.b.value);
  });

  test('many aliases and wide maps are read', () => {
    expect(codec.decode(`- &a {b: 1, c: 2}\n${'- *a\n'.repeat(5000)}`)).toHaveLength(5001);
    const wide = Array.from({ length: 20_000 }, (_, index) => `k${index}: 1\n`).join('');
    expect(Object.keys(codec.decode<object>(wide))).toHaveLength(20_000);
  });

  test('bombs and deep nesting are refused', () => {
    const bomb = (use: (name: string) => string) =>
      `a0: &a0 {k: v}\n${Array.from({ length: 40 }, (_, index) => `a${index + 1}: &a${index + 1} ${use(`*a${index}`)}\n`).join('')}`;
    for (const source of [
      bomb((name) => `[${name}, ${name}]`),
      bomb((name) => `{<<: [${name}, ${name}]}`),
      '['.repeat(100_000),
      '- '.repeat(100_000),
    ]) {
      expect(errorOf(() => codec.decode(source)).code).toBe('limit');
    }
  });
});

describe('the fast path', () => {
  test('takes what we write, and agrees with the full reader', () => {
    fc.assert(
      fc.property(value, fc.constantFrom(1, 2, 4), (original, indent) => {
        const source = createCodec({ format: 'yaml', indent }).encode(original);
        assertSame(readFast(source), readByPackage(source));
      }),
      seeded(500),
    );
  });

  test('agrees with the full reader on whatever else it takes', () => {
    const words = [
      'a',
      'b',
      '1',
      '-1',
      '"c"',
      '"d"',
      ':',
      ' ',
      '-',
      '- ',
      'a: ',
      '|',
      '|-',
      '#',
      '[]',
      '{}',
      '...',
      '---',
      '\u00a0',
      '\u0085',
      '"',
      '~',
      ',',
    ];
    const line = fc.tuple(
      fc.constantFrom('', '', ' ', '  ', '  ', '    '),
      fc.constantFrom('', '- ', '- - ', 'a: ', 'b: ', 'c:', '- d:', '- e: ', '"f": ', 'g: |', '- |-'),
      fc.array(fc.constantFrom(...words), { maxLength: 2 }),
    );
    let taken = 0;
    fc.assert(
      fc.property(fc.array(line, { maxLength: 4 }), fc.constantFrom('\n', '\n', ''), (lines, end) => {
        const source = lines.map((parts) => parts.flat().join('')).join('\n') + end;
        const tree = readFast(source);
        if (tree === undefined) return;
        taken++;
        assertSame(tree, readByPackage(source));
      }),
      seededAtLeast(20_000),
    );
    expect(taken).toBeGreaterThan(500);
  });
});

describe('an unknown !tag', () => {
  const source = 'a: !Ref x\nb: !If\n  - !Ref z\n  - 1.50\nc: !<tag:example.com,2000:app>\n  d: 1\n';

  test('is kept, and written back also after a trip through JSON', () => {
    const value = codec.decode<any>(source);
    expect(value.a).toEqual(typed('yaml.Tag[!Ref]', 'x'));
    const json = createCodec();
    expect(codec.encode(json.decode(json.encode(value)))).toBe(source);
  });

  test('can be refused by name, or given an adapter', () => {
    expect(errorOf(() => createCodec({ format: 'yaml', unknownTags: 'error' }).decode(source)).message).toMatch(/!Ref/);
    const ref = defineAdapter({
      tag: 'yaml.Tag[!Ref]',
      class: Holder,
      toData: (value) => value.content,
      fromData: (data) => new Holder(data),
    });
    const own = createCodec({ format: 'yaml', adapters: [ref] });
    expect(own.decode('a: !Ref x')).toStrictEqual({ a: new Holder('x') });
    expect(own.encode({ a: new Holder('x') })).toBe('a: !Ref x\n');
  });
});
