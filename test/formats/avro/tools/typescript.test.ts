import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { deriveSchema, randomValues, toTypeScript } from '../../../../src/entries/avro.ts';
import { Typed } from '../../../../src/entries/index.ts';
import { scratch } from '../../../node/support.ts';
import { seeded } from '../../../support/arbitraries.ts';
import { errorOf } from '../../../support/assert.ts';
import { FIXTURES } from '../../../support/fixtures.ts';
import { varied } from '../samples.ts';
import { arrayOf, codecOf, field, logical, record, withSchema } from '../support.ts';
import { schemas, TREE, take } from './schemas.ts';

const file = scratch();

/** Compiles modules strictly, and gives each complaint with its module. */
function complaints(sources: string[]): string[] {
  const folder = dirname(file('none'));
  const paths = sources.map((_, index) => join(folder, `${index}.ts`));
  for (const [index, path] of paths.entries()) writeFileSync(path, sources[index]!);
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      ...{
        strict: true,
        exactOptionalPropertyTypes: true,
        verbatimModuleSyntax: true,
        skipLibCheck: true,
        noEmit: true,
      },
      ...{ target: 'es2022', module: 'preserve', allowImportingTsExtensions: true, types: [] },
      paths: { 'typed-map-codec': [resolve('src/entries/index.ts')] },
    },
    folder,
  );
  const program = ts.createProgram(paths, options);
  return paths.flatMap((path) => {
    const source = program.getSourceFile(path)!;
    const found = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
    return found.map(
      ({ messageText }) => `${ts.flattenDiagnosticMessageText(messageText, '\n')}\n${source.text.slice(0, 1500)}`,
    );
  });
}

/** An expression that has the type of a value. */
function expression(value: any): string {
  const instance = (type: string) => `(null as unknown as ${type})`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || !value) return String(value);
  if (Array.isArray(value)) return `[${value.map(expression)}]`;
  if (value instanceof Set) return `set(${expression([...value])})`;
  if (value instanceof Map) return `map(${expression([...value])})`;
  if (value instanceof Typed) return `pin(${expression(value.tag)}, ${expression(value.value)})`;
  if (Object.getPrototypeOf(value) === Object.prototype)
    return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${expression(item)}`)}}`;
  const { name } = value.constructor;
  return instance(name in globalThis ? name : `import('typed-map-codec').${/^Decimal/.test(name) ? 'Decimal' : name}`);
}

const HELPERS = `
declare function set<T>(items: NoInfer<T>[]): Set<T>;
declare function map<K, V>(pairs: NoInfer<[K, V]>[]): Map<K, V>;
declare function pin<const K, V>(tag: K, value: V): import('typed-map-codec').Typed<V> & { tag: K };
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;`;

const holding = (schema: any, values: unknown[], options = {}) =>
  `${toTypeScript(schema, { ...options, name: 'It' })}${HELPERS}\nconst values: It[] = ${expression(values)};`;

test('what decode gives has the types, and they are no wider than they need be', { timeout: 180_000 }, () => {
  const random = [...fc.sample(schemas(), seeded(120)), TREE].map((schema, seed) => {
    const options = { integers: seed % 2 ? 'number' : 'bigint', pinBranches: seed % 3 === 0 } as const;
    const codec = codecOf({ schema, pinBranches: options.pinBranches }, { integers: options.integers });
    const values = take(randomValues(schema, { ...options, seed }), 4).map((value) =>
      codec.decode(codec.encode(value)),
    );
    return holding(schema, values, options);
  });
  const samples = [varied(), ...FIXTURES.filter(({ options }) => !options).map(({ value }) => [value])];
  const derived = samples.map((values) => {
    const schema = deriveSchema(values);
    const codec = withSchema(schema);
    return holding(
      schema,
      values.map((value) => codec.decode(codec.encode(value))),
    );
  });
  // biome-ignore format: a table
  const exact = ([
    ['long', 'bigint'], ['long', 'number | bigint', { integers: 'number' }], [['null', 'int', 'bytes'], 'null | number | Uint8Array'], [[], 'never'],
    [logical('long', 'timestamp-micros'), 'Date'], [logical('long', 'local-timestamp-millis'), 'string'], [logical('int', 'time-millis'), 'Duration'],
    [logical('bytes', 'decimal', { precision: 2 }), 'Decimal'], [logical('int', 'date'), 'string', { overrides: { date: 'string' } }],
    [logical('int', 'date'), 'URL', { overrides: { 'time.Time': 'URL' } }], [{ type: 'enum', name: 'E', symbols: ['A', 'B'] }, "'A' | 'B'"],
    [arrayOf(['null', 'string']), '(string | null)[]'], [{ type: 'string', 'tmc.tag': 'shop.Money' }, 'unknown'],
    [deriveSchema([{ 'a-b': 1n, c: new Set(['x']), d: [] }, { c: new Set(), d: [] }]), "{ 'a-b'?: bigint; c: Set<string>; d: unknown[] }"],
    [deriveSchema({ id: 1n }, { profile: 'warehouse' }), '{ id: bigint | null }', { integers: 'number' }],
    [deriveSchema([new Map([[1, new Date()]])]), 'Map<number, Date>'], [deriveSchema([1n, new Date()]), 'bigint | Date'],
  ] as [any, string, object?][]).map(([schema, type, options]) => `${holding(schema, [], options)}\nconst same: Same<It, ${type}> = true;`);
  const awkward = record('a.Date', {
    at: field(logical('int', 'date'), { doc: '*/ oops(); /*\n@ts-expect-error\u2028x' }),
    "it's\n\\": record('b.Date', {}),
    c: record('class', {
      d: record('x.Root', {}),
      e: record('y.Root', {}),
      f: record('9 🙂', {}),
      g: record('Duration', { h: logical('int', 'time-millis') }),
    }),
    d: { type: 'enum', name: 'string2', symbols: ["'; oops(); '"] },
  });
  const wrong = holding(record('R', { id: 'long' }), [{ id: 1 }]);

  const found = complaints([...random, ...derived, ...exact, toTypeScript([awkward], { strict: false }), wrong]);
  expect(found).toEqual([expect.stringMatching(/^Type 'number' is not assignable to type 'bigint'/)]);
});

test('boxes that each hold the last twice do not double the text', () => {
  let schema: unknown = record('B0', { v: 'int' }, { 'tmc.box': true });
  for (let level = 1; level < 50; level++)
    schema = record(
      `B${level}`,
      { v: [arrayOf(schema), { type: 'map', values: `B${level - 1}` }] },
      { 'tmc.box': true },
    );
  expect(toTypeScript(schema as object).length).toBeLessThan(20_000);
});

test('a name must be one that TypeScript takes', () => {
  for (const name of ['a b', 'class', ''])
    expect(errorOf(() => toTypeScript('int', { name })).code).toBe('invalid-option');
});
