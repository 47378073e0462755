import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { canonicalForm, parseSchemas } from '../../../../src/entries/avro.ts';
import { loadSchemas, loadSchemasSync } from '../../../../src/entries/node.ts';
import { errorOf } from '../../../support/assert.ts';
import { conformanceDir } from '../../../support/outside.ts';
import { arrayOf, codecOf, record, withSchema } from '../support.ts';

const folder = conformanceDir('avro-idl');

describe.skipIf(!folder)("Apache Avro's IDL files", () => {
  const outputs = folder ? readdirSync(`${folder}/output`) : [];
  const expected = (name: string) => JSON.parse(readFileSync(`${folder}/output/${name}`, 'utf8'));

  test('each has an expected result', () => {
    expect(readdirSync(`${folder}/input`).filter((name) => name.endsWith('.avdl'))).toHaveLength(outputs.length);
  });

  test.each(outputs)('%s', async (name) => {
    const input = name.replace('.avsc', '_schema.avdl').replace('.avpr', '.avdl');
    const set = await loadSchemas(`${folder}/input/${input}`, { importPaths: [`${folder}/putOnClassPath`] });
    const wanted = expected(name);
    expect(name.endsWith('.avpr') ? set.protocol() : Array.isArray(wanted) ? set.types() : set.schema()).toEqual(
      wanted,
    );
    for (const type of set.names) codecOf({ schema: set.schema(type), strict: name !== 'unicode.avpr' });
  });

  test.each(outputs.filter((name) => name.endsWith('.avpr')))('%s reads as itself', (name) => {
    expect(loadSchemasSync(`${folder}/output/${name}`).protocol()).toEqual(expected(name));
  });
});

const fieldsOf = (body: string) => (parseSchemas(`record R { ${body} }`).schema() as any).fields;

describe('IDL', () => {
  // biome-ignore format: a table
  test.each<[string, unknown]>([
    ['long a = 9223372036854775807L', 2n ** 63n - 1n], ['int a = -0x1F', -31], ['int a = 017', 15], ['double a = 1.5e3d', 1500],
    ['double a = .5', 0.5], ['float a = 2f', 2], ['double a = 0x1.8p1', 3], ['double a = +Infinity', 'Infinity'], ['double a = -0.0', -0],
    [String.raw`string a = "\u00e9\101\7\t\"\'\\ // /*"`, 'éA\x07\t"\'\\ // /*'],
    ['map<array<boolean>> a = {"__proto__": [true, false]}', JSON.parse('{"__proto__":[true,false]}')],
  ])('the default of %s', (text, value) => {
    expect(fieldsOf(`${text};`)[0].default).toEqual(value);
  });

  test('as in Java, a union loses its annotations, and of two with one name the last wins', () => {
    expect(fieldsOf('@x(0) union { int } @y(1) @y(2) a;')).toEqual([{ name: 'a', type: ['int'], y: 2 }]);
  });

  test('a question mark puts the branch of each default first', () => {
    expect(fieldsOf('int? a, b = 1, c = null;').map(({ type }: any) => type.join())).toEqual([
      'null,int',
      'int,null',
      'null,int',
    ]);
  });

  test('keywords and annotations give logical types that a codec uses', () => {
    const schema = parseSchemas(
      'record R { decimal(5) a; @logicalType("timestamp-micros") long? b; date `date`; }',
    ).schema();
    const { fields } = schema as any;
    expect(fields[0].type).toEqual({ type: 'bytes', logicalType: 'decimal', precision: 5, scale: 0 });
    expect(withSchema(schema).decode<any>(Uint8Array.of(2, 7, 2, 0, 2))).toMatchObject({
      b: new Date(0),
      date: new Date(864e5),
    });
  });

  test('a byte-order mark, CRLF and an end-of-file mark change nothing', () => {
    const text = '// a\nnamespace n;\n/**\n * One\n *\n * two\n */\nrecord R {\n int a; // b\n}\n';
    const schema = parseSchemas(text).schema();
    expect(schema).toMatchObject({ doc: 'One\n\ntwo', namespace: 'n' });
    expect(parseSchemas(`\ufeff${text.replaceAll('\n', '\r\n')}\x1a rubbish`).schema()).toEqual(schema);
  });

  // biome-ignore format: a table
  test.each<[text: string, code: string, column: number, reason: RegExp]>([
    ['', 'truncated', 1, /Expected protocol, record/],
    ['record R { int a }', 'syntax', 18, /Expected ";"/],
    ['record R { int a;', 'truncated', 18, /a type, but the IDL ends/],
    ['record R { int a; } #', 'syntax', 21, /no use for "#"/],
    ['record R { /* int a; }', 'truncated', 12, /inside this comment/],
    ['record R { string a = "x; }', 'syntax', 23, /does not end/],
    ['record R { string a = "\\q"; }', 'syntax', 23, /bad escape/],
    ['record R { long a = 9223372036854775808; }', 'syntax', 21, /64 bits/],
    ['record R { int a = 09; }', 'syntax', 20, /no number/],
    ['record R { Missing a; }', 'invalid-schema', 12, /"Missing" is not defined/],
    ['@namespace("x") record A {} record R { A a; }', 'invalid-schema', 40, /there is "x.A"/],
    ['record R { int a = "x"; }', 'invalid-schema', 16, /default of "a" does not fit/],
    ['record R { int a; int a; }', 'invalid-schema', 8, /"a" occurs twice/],
    ['record R { union { int, int } a; }', 'invalid-schema', 12, /occurs twice/],
    ['record R {} enum R {A}', 'invalid-schema', 18, /defined twice/],
    ['enum E {A} = B;', 'invalid-schema', 6, /one of its symbols/],
    ['fixed F(-1);', 'invalid-schema', 7, /size -1/],
    ['record R { decimal(2, 3) a; }', 'invalid-schema', 12, /scale/],
    ['record R { @x(1) R? a; }', 'invalid-schema', 12, /before the field's name/],
    ['record R { @type("long") int a; }', 'invalid-schema', 12, /cannot set "type"/],
    ['record R { int @order("up") a; }', 'invalid-schema', 29, /ascending/],
    ['record R { int a-b; }', 'invalid-schema', 16, /no legal name/],
    ['record date {}', 'invalid-schema', 8, /keyword/],
    ['@a({"k":1,"k":2}) record R {}', 'duplicate-key', 11, /twice/],
    ['protocol P { int f() oneway; }', 'invalid-schema', 18, /one-way/],
    ['protocol P { void f(int a = "x"); }', 'invalid-schema', 25, /does not fit/],
    ['protocol P { void f() throws E; }', 'invalid-schema', 30, /"E" is not defined/],
    ['protocol P { void f(); void f(); }', 'invalid-schema', 29, /twice/],
    ['protocol P {} record R {}', 'syntax', 15, /nothing after/],
    ['import idl "gone.avdl";', 'not-found', 12, /Cannot find "gone.avdl"/],
  ])('%j is refused at its place', (text, code, column, reason) => {
    const error = errorOf(() => parseSchemas({ 'a.avdl': `\n${text}` }));
    expect(error).toMatchObject({ code, file: 'a.avdl', line: 2, column, reason: expect.stringMatching(reason) });
  });

  test('without strict, a default need not fit', () => {
    expect(parseSchemas('record R { int a = "x"; }', { strict: false }).names).toEqual(['R']);
  });

  test.each([
    ['types', `schema ${'array<'.repeat(1e5)}`, 'maxDepth'],
    ['values', `@a(${'['.repeat(1e5)}`, 'maxDepth'],
    [
      'uses',
      Array.from({ length: 5000 }, (_, index) => `record R${index} { R${(index + 1) % 5000} a; }`).join(''),
      'maxDepth',
    ],
    ['shared types', `record R { @a("${'x'.repeat(4e5)}") int a${',a'.repeat(1e5)}; }`, 'maxBytes'],
    ['size', ' '.repeat(2 ** 20 + 1), 'maxBytes'],
  ])('the limits bound %s', (_, text, limit) => {
    expect(errorOf(() => parseSchemas(text, { limits: { maxBytes: 2 ** 20 } }))).toMatchObject({
      code: 'limit',
      limit,
    });
  });
});

describe('several files', () => {
  const order = JSON.stringify(record('shop.Order', { lines: arrayOf('Line'), state: 'State' }));
  const line = JSON.stringify(record('shop.Line', { order: ['null', 'Order'], sku: 'string' }));
  const state = 'namespace shop; enum State { NEW, PAID }';

  test('give the same schema in every order, even where they use each other', () => {
    const whole = record('shop.Order', {
      lines: arrayOf(JSON.parse(line)),
      state: { type: 'enum', name: 'State', symbols: ['NEW', 'PAID'] },
    });
    for (const [a, b, c] of ['012', '021', '102', '120', '201', '210']) {
      const set = parseSchemas({ [`${a}.avsc`]: order, [`${b}.avsc`]: line, [`${c}.avdl`]: state });
      expect(canonicalForm(set.schema('Order'))).toBe(canonicalForm(whole));
      expect(canonicalForm('shop.Order', { types: set.types() })).toBe(canonicalForm(whole));
      expect(errorOf(() => set.schema()).message).toMatch(/No one type is the main one; choose among .*shop.Order/);
    }
  });

  test('the main type is the one that no other uses', () => {
    const set = parseSchemas({ a: state, b: order, c: JSON.stringify(record('shop.Line', {})) });
    expect(set.schema()).toMatchObject({ name: 'Order', namespace: 'shop' });
    expect(errorOf(() => set.schema('Nope')).code).toBe('not-found');
    expect(errorOf(() => set.protocol()).message).toBe('There is no protocol');
  });

  test('may repeat a type, but not change it', () => {
    const using = (name: string, type: string) =>
      JSON.stringify(record(name, { a: record('Shared', { x: type }, { doc: name }) }));
    expect(parseSchemas({ a: using('A', 'int'), b: using('B', 'int') }).names).toEqual(['A', 'Shared', 'B']);
    expect(errorOf(() => parseSchemas({ a: using('A', 'int'), b: using('B', 'long') }))).toMatchObject({
      file: 'b',
      path: ['fields', 0, 'type'],
      reason: 'The type "Shared" is defined otherwise in a',
    });
  });

  test('imports are found beside the importer, from the top, and through read, and may form a circle', () => {
    const files = { 'x/a.avdl': 'import idl "../y/b.avdl"; record A { B b; }' };
    const disk: Record<string, string> = {
      'y/b.avdl': 'import idl "x/a.avdl"; import schema "./c.json"; record B { C c; A? a; }',
      'y/c.json': '/* a comment */ {"type": "fixed", "name": "C", "size": 1} // another',
    };
    expect(parseSchemas(files, { read: (path) => disk[path] }).names).toEqual(['C', 'B', 'A']);
  });

  test.each([
    ['{"type":"record","name":"A",\n"fields":[{"name":"a","type":"B"}]}', 'invalid-schema', 30],
    ['{"type":"record","name":"A",\n"fields":[{"name":"a","type":"int","default":""}]}', 'invalid-schema', 11],
    ['{"protocol":"P",\n"types":{}}', 'invalid-schema', 9],
    ['{"protocol":"P",\n"messages":{"m":{"request":[],"response":"X"}}}', 'invalid-schema', 42],
    ['{"protocol":"P",\n"types":[}', 'syntax', 10],
  ])('bad JSON is refused at its place: %j', (text, code, column) => {
    expect(errorOf(() => parseSchemas({ f: text }))).toMatchObject({ code, file: 'f', line: 2, column });
  });

  test('a result can be changed without harm', () => {
    const set = parseSchemas(state);
    (set.schema() as any).symbols.pop();
    expect((set.schema() as any).symbols).toEqual(['NEW', 'PAID']);
  });
});
