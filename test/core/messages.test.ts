import { resolve } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { avro } from '../../src/entries/avro.ts';
import { createCodec as createCoreCodec } from '../../src/entries/core.ts';
import { CodecError, createCodec, Duration, defineShape, Rat } from '../../src/entries/index.ts';
import { collect, errorOf, rejectionOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';

class Job {}

describe('advice', () => {
  test('is a field of its own, and the end of the reason', () => {
    const error = errorOf(() => createCodec().encode({ 'a; b': new Job() }));
    expect(error.advice).toBe('add an adapter with defineAdapter, or a fallback');
    expect(error.reason).toBe(`Cannot write an instance of Job; ${error.advice}`);
    expect(error.message).toBe(`${error.reason} (at ["a; b"])`);
    expect(Object.keys(error)).toEqual(['code', 'path']);
  });

  test('is never taken from a semicolon in the input', () => {
    const error = errorOf(() => createCodec().decode('{"a|int": "1; 2"}'));
    expect([error.reason.includes('1; 2'), error.advice]).toEqual([true, undefined]);
  });

  test('stays when an error gets its record, or is wrapped', async () => {
    const streamed = await rejectionOf(collect(createCodec().decodeStream(['1\n{"a|js.Ref":""}\n'])));
    expect([streamed.record, streamed.advice]).toEqual([2, 'set references: true to read it']);
    const wrapped = errorOf(() => createCodec().decode('{"a|time.Time": "2020-01-01T00:00:00"}'));
    expect(wrapped.advice).toBe('add Z for UTC, or one such as +01:00');
    const schema = { type: 'record', name: 'R', fields: [{ name: 'a', type: 'float' }] };
    const inAvro = errorOf(() => createCodec({ format: avro({ schema }) }).encode({ a: 0.1234567891 }));
    expect([inAvro.path, inAvro.advice]).toEqual([['a'], expect.stringMatching(/^(write fewer|use Math.fround)/)]);
  });

  test('can be given by a format of one’s own', () => {
    const error = new CodecError('syntax', ['No section', 'add one'], { line: 2 });
    expect([error.message, error.advice]).toEqual(['No section; add one (at line 2)', 'add one']);
  });
});

test.each<[string, () => unknown, RegExp]>([
  ['Duration.add', () => Duration.seconds(1).add(5 as any), /Expected a Duration, found 5.*Duration.seconds\(5\)/],
  ['Duration.subtract', () => Duration.seconds(1).subtract('1s' as any), /found "1s".*Duration.parse/],
  ['Duration.compare', () => Duration.seconds(1).compare(null as any), /Expected a Duration, found null/],
  ['Rat.compare', () => new Rat(1n).compare(1 as any), /Expected a Rat, found 1.*Rat.parse/],
])('%s says what to pass', (_, call, message) => {
  expect(errorOf(call)).toMatchObject({ code: 'invalid-value', message: expect.stringMatching(message) });
});

test.each(['toml', 'csv', 'tsv', 'xml', 'bson', 'protobuf', 'binc', 'yaml', 'msgpack', 'cbor', 'avro'])(
  'the name %s leads to an entry point that exports it',
  async (format) => {
    const { advice = '' } = errorOf(() => createCoreCodec({ format: format as any }));
    const [, name, entry] = /(\w+)\(\) from 'typed-map-codec\/(\w+)'/.exec(advice) ?? [];
    const exported = await import(`../../src/entries/${entry}.ts`);
    expect(exported[name as string]().name).toBe(format);
  },
);

test.each([
  ['Date', 'time.Time'],
  ['datetime', 'time.Time'],
  ['bigint', 'int'],
  ['Uint8Array', '[]uint8'],
  ['Duration', 'time.Duration'],
  ['Decimal', 'decimal.Decimal'],
  ['String', 'string'],
])('the type %s in a shape suggests %s', (at, tag) => {
  expect(errorOf(() => createCodec({ shape: defineShape({ at }) })).advice).toContain(`did you mean ${tag}?`);
});

describe('a function that returns a promise is told to be synchronous', () => {
  const later = async (value: any) => value;
  const adviceOf = (options: any, value: unknown) => {
    const codec = createCodec(options);
    return errorOf(() => codec.decode(codec.encode(value))).advice;
  };

  test.each(FORMAT_NAMES)('an adapter or the fallback, in %s', (format) => {
    const options = [
      { adapters: [{ tag: 'x.Job', class: Job, toText: later, fromText: String }] },
      { adapters: [{ tag: 'x.Job', class: Job, toData: later, fromData: String }] },
      { fallback: later },
    ];
    for (const each of options) expect(adviceOf({ format, ...each }, { a: new Job() })).toBe('it must be synchronous');
    expect(adviceOf({ format }, { a: later(1) })).toBe('await it first');
  });

  test.each(['compress', 'decompress'])('%s of an Avro codec', (name) => {
    const codec = { name: 'own', compress: Uint8Array.from.bind(Uint8Array), decompress: (data: any) => data };
    const format = avro({ codec: 'own', codecs: [{ ...codec, [name]: later }] });
    expect(adviceOf({ format }, 1)).toBe('it must be synchronous');
  });

  test('an Avro logical type', () => {
    const logicalTypes = [{ name: 'own', test: () => true, toBase: later, fromBase: String }];
    const format = avro({ schema: { type: 'string', logicalType: 'own' }, logicalTypes });
    expect(adviceOf({ format }, 'a')).toBe('it must be synchronous');
  });
});

test.each([2 ** 40, 2n ** 40n, 2 ** 60, 1.5])('%s for an Avro int names the range', (value) => {
  const { message } = errorOf(() => createCodec({ format: avro({ schema: 'int' }) }).encode(value));
  expect(message).toMatch(/32 bits.*from -2147483648 to 2147483647/);
});

test('TypeScript names what a format lacks', () => {
  const file = resolve('test/lacking-format.ts');
  const text = `import { createCodec } from '../src/entries/core.ts';
    createCodec({ format: { write: (tree) => JSON.stringify(tree), read: () => 1 } });
    createCodec({ format: { write: (tree) => new Uint8Array(Number(tree)), read: () => 1 } });`;
  const options = { strict: true, target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.Preserve, types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (resolve(name) === file ? text : ts.sys.readFile(name));
  const program = ts.createProgram([file], { ...options, allowImportingTsExtensions: true, noEmit: true }, host);
  const messages = program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  expect(messages).toEqual(Array(2).fill(expect.stringMatching(/is missing .*: name, mediaTypes, extensions$/)));
});
