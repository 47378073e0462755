import { runInNewContext } from 'node:vm';
import { parse, stringify } from 'smol-toml';
import * as valibot from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createCodec as createCoreCodec } from '../../src/entries/core.ts';
import { createCodec, Duration, defineAdapter, type Format, Typed, typed } from '../../src/entries/index.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../support/assert.ts';
import { Holder, holder, Money, money } from '../support/fixtures.ts';
import { FORMAT_NAMES, isBinary } from '../support/formats.ts';

describe.each(FORMAT_NAMES)('%s', (format) => {
  const trip = (value: unknown, options = {}): any => {
    const codec = createCodec({ ...options, format });
    return codec.decode(codec.encode(value));
  };

  test('takes the values of another realm', () => {
    const source = `({ o: { l: [1n] }, d: new Date(5), m: new Map([['a', 1n]]), n: new Map([[1, 2]]), s: new Set([1]),
      r: /a/g, b: Uint8Array.of(1), f: Float32Array.of(1), e: new TypeError('x'), a: new ArrayBuffer(1) })`;
    const codec = createCodec({ format, sortKeys: true });
    const back = trip(runInNewContext(source));
    expect(codec.encode(back)).toEqual(codec.encode(runInNewContext(source)));
    expect(back).toStrictEqual({ ...back, o: { l: [1n] }, d: new Date(5), m: new Map([['a', 1n]]), s: new Set([1]) });
    expect(back.e).toBeInstanceOf(TypeError);
    expect(errorOf(() => trip(runInNewContext('[new (class extends Map {})()]'))).path).toEqual([0]);
  });

  test.each([1, 300])('keeps a leading U+FEFF in text of %i letters', (length) => {
    const text = `\ufeff${'a'.repeat(length)}`;
    for (const value of [text, { [text]: text }]) expect(trip(value)).toEqual(value);
  });

  test.each([1, 300])('keeps half an emoji in text of %i letters, or refuses it by path', (length) => {
    const value = { a: [`${'a'.repeat(length)}\ud83d`] };
    if (isBinary(format)) expect(errorOf(() => trip(value)).path).toEqual(['a', 0]);
    else
      expect(createCodec({ format }).decode(Buffer.from(createCodec({ format }).encode(value) as string))).toEqual(
        value,
      );
  });

  test('changes no prototype', () => {
    const back = trip(JSON.parse('{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}'));
    expect(Object.keys(back)).toEqual(['__proto__', 'constructor']);
    expect(back.polluted).toBeUndefined();
  });

  test('ignores symbol keys and the extra properties of arrays', () => {
    const list = Object.assign([1], { extra: 2, toJSON: () => 'other' });
    assertSame(trip({ [Symbol()]: 1, list }), { list: [1] });
  });

  test('copies a shared object unless references are on', () => {
    const shared = { a: 1 };
    const [first, second] = trip([shared, shared]);
    expect(first).toEqual(second);
    expect(first).not.toBe(second);
  });

  test('gives an Error as its nearest built-in class, without the stack', () => {
    class HttpError extends TypeError {
      override name = 'HttpError';
      status = 404n;
    }
    const back = trip(new AggregateError([new HttpError('gone')], 'all'));
    expect(back).toBeInstanceOf(AggregateError);
    expect(Object.getPrototypeOf(back.errors[0])).toBe(TypeError.prototype);
    expect(back.errors[0]).toMatchObject({
      name: 'HttpError',
      message: 'gone',
      status: 404n,
      stack: 'HttpError: gone',
    });
    expect(trip(new DOMException('late', 'TimeoutError'))).toMatchObject({ name: 'TimeoutError', message: 'late' });
  });

  test('keeps an Error with the name of another class', () => {
    const error = Object.assign(new Error('x'), { name: 'TypeError' });
    assertSame(trip(error), error);
  });

  test('keeps an Error whose message is no string', () => {
    const error = Object.assign(new Error('x'), { message: ['too short', 1n] });
    assertSame(trip(error), error);
  });

  test('keeps an Error that is its own cause', () => {
    const error = new RangeError('again');
    error.cause = error;
    assertSame(trip(error, { references: true }), error, { identity: true });
  });

  test('asks the fallback, with the path', () => {
    const fallback = (value: unknown, path: readonly unknown[]) => ({ path, type: typeof value, at: new Date(0) });
    expect(trip({ a: [() => 1] }, { fallback })).toEqual({
      a: [{ path: ['a', 0], type: 'function', at: new Date(0) }],
    });
    expect(trip(new Array(2), { fallback: () => null })).toEqual([null, null]);
  });

  test('lets an adapter give empty text, and call the codec', () => {
    const codec: any = createCodec({
      format,
      adapters: [
        { tag: 'x.Nothing', test: (value) => value === Math.abs, toText: () => '', fromText: () => Math.abs },
        defineAdapter({
          tag: 'x.Nested',
          class: Holder,
          toData: (value) => codec.encode(value.content),
          fromData: (data) => new Holder(codec.decode(data)),
        }),
      ],
    });
    const value = { before: 'x', a: Math.abs, b: new Holder({ c: new Holder(1n) }), after: 'y' };
    expect(codec.decode(codec.encode(value))).toStrictEqual(value);
  });

  test("gives a user's fromData plain values under exact", () => {
    const back = trip({ a: new Holder(typed('uint8', 1)), b: typed('uint8', 1) }, { adapters: [holder], exact: true });
    assertSame(back, { a: new Holder(1), b: typed('uint8', 1) });
  });

  test('reads whatever depth it writes', () => {
    const wrappers = [
      (inner: unknown) => [inner],
      (inner: unknown) => ({ inner }),
      (inner: unknown) => new Set([inner]),
      (inner: unknown) => new Holder(inner),
      (inner: unknown) => new Map([[1, inner]]),
      (inner: unknown) => [new Holder([inner])],
    ];
    const codec = createCodec({ format, adapters: [holder], limits: { maxDepth: 8 } });
    for (const wrap of wrappers) {
      for (const leaf of [1, 1n, [1n], typed('x.Y', [[]])]) {
        const attempt = (depth: number) => Array.from({ length: depth }).reduce(wrap, leaf);
        const error = errorOf(() => {
          for (let depth = 0; depth < 12; depth++)
            assertSame(codec.decode(codec.encode(attempt(depth))), attempt(depth));
        });
        expect(error.code).toBe('limit');
        // A reading error would have a place in the document.
        expect([error.line, error.offset]).toEqual([undefined, undefined]);
      }
    }
  });

  test('takes 256 levels by default, and no more', () => {
    const nest = (depth: number) => Array.from({ length: depth }).reduce((inner) => new Set([inner]), 1);
    assertSame(trip(nest(256)), nest(256));
    expect(errorOf(() => trip(nest(257))).code).toBe('limit');
  });

  test('refuses to expand shared objects past maxBytes', () => {
    const bomb = Array.from({ length: 60 }).reduce((inner) => [inner, inner], { at: new Date(0) });
    const decoded = trip(bomb, { references: true });
    expect(decoded[0]).toBe(decoded[1]);
    expect(errorOf(() => trip(decoded)).message).toMatch(/maxBytes/);
  });

  test('refuses input of another type', () => {
    expect(errorOf(() => createCodec({ format }).decode({} as any)).code).toBe('invalid-value');
  });
});

describe('adapters', () => {
  const tagOf = (adapters: any[], value: unknown) => Object.keys(createCodec({ adapters }).serialize({ a: value })!)[0];
  const text = { toText: () => '', fromText: () => null };

  test('the last wins, by class or by guard', () => {
    const byClass = { tag: 'x.Class', class: Money, ...text };
    const byGuard = { tag: 'x.Guard', test: (value: unknown) => value instanceof Money, ...text };
    const value = new Money(1n, 'EUR');
    expect(
      [
        [money, byClass],
        [byClass, money],
        [byClass, byGuard],
        [byGuard, byClass],
      ].map((list) => tagOf(list, value)),
    ).toEqual(['a|x.Class', 'a|shop.Money', 'a|x.Guard', 'a|x.Class']);
  });

  test('a guard may take plain data', () => {
    const id = { tag: 'Id', test: (value: unknown) => value === 'x' || (value as any)?.kind === 'id', ...text };
    expect(['x', ['x'], { kind: 'id' }, 'y'].map((value) => tagOf([id], value))).toEqual(['a|Id', 'a|Id', 'a|Id', 'a']);
  });

  test('taking over a built-in class leaves the old tag readable; taking over a tag refuses the old class', () => {
    const byDay = createCodec({ adapters: [{ tag: 'x.Day', class: Date, ...text }] });
    expect(byDay.decode('{"a|time.Time":"1970-01-01"}')).toEqual({ a: new Date(0) });
    expect(errorOf(() => tagOf([{ tag: 'time.Duration', class: Money }], Duration.seconds(1))).code).toBe(
      'unsupported-value',
    );
  });

  test('methods keep their `this`', () => {
    const adapter = {
      tag: 'x.Mass',
      class: Holder,
      unit: 'kg',
      toText() {
        return this.unit;
      },
      fromText() {
        return this.unit;
      },
    };
    const codec = createCodec({ adapters: [adapter] });
    expect([codec.encode(new Holder(1)), codec.decode('{"|=x.Mass":""}')]).toEqual(['{"|=x.Mass":"kg"}', 'kg']);
  });

  test('two codecs do not affect each other', () => {
    const [one, two] = [1, 2].map((result) =>
      createCodec({ adapters: [{ tag: 'Id', class: Money, fromText: () => result }] }),
    );
    expect([one, two, createCodec()].map((codec) => codec!.decode('{"a|Id":""}'))).toEqual([
      { a: 1 },
      { a: 2 },
      { 'a|Id': '' },
    ]);
  });

  test('without the defaults, built-in tags are unknown', () => {
    expect(createCodec({ defaults: false }).decode('{"a|int":"1"}')).toEqual({ a: typed('int', '1') });
  });
});

describe('references', () => {
  const codec = createCodec({ references: true, adapters: [holder] });

  test('a pin changes only its own place', () => {
    const list = [1, 2];
    expect(codec.encode({ a: typed('int64', list), b: list, c: typed('uint8', list) })).toBe(
      '{"a|int64":["1","2"],"b":[1,2],"c|uint8":["1","2"]}',
    );
  });

  test('a cycle through a fallback is refused', () => {
    const job: any = new (class Job {})();
    job.self = job;
    const lenient = createCodec({
      references: true,
      adapters: [holder],
      fallback: (value: any) => new Holder({ ...value }),
    });
    expect(errorOf(() => lenient.encode(job))).toMatchObject({ code: 'cycle', path: ['self'] });
  });

  test("one into an unknown tag's payload names the tag", () => {
    expect(errorOf(() => codec.decode('{"a|x.Y":{"b":{}},"c|js.Ref":"/a/b"}')).message).toMatch(
      /into "x.Y", which needs an adapter/,
    );
  });

  test('without them, a cycle is found within a few turns', () => {
    let visits = 0;
    const loop = {
      get self() {
        return ++visits && loop;
      },
    };
    expect(errorOf(() => createCodec({ indent: 1 }).encode(loop)).code).toBe('cycle');
    expect(visits).toBeLessThan(10);
  });

  test('a long chain resolves backwards and forwards', () => {
    const links = Array.from(
      { length: 5000 },
      (_, index) => [`k${index}`, index ? { 'last|js.Ref': `/k${index - 1}` } : {}] as const,
    );
    for (const entries of [links, [...links].reverse()]) {
      const back = codec.deserialize<any>(Object.fromEntries(entries));
      expect(back.k4999.last).toBe(back.k4998);
    }
  });

  test('fromData gets complete data, also from later in the document', () => {
    const copying = defineAdapter({
      tag: 'x.Copy',
      class: Holder,
      toData: () => 0,
      fromData: (data) => new Holder(structuredClone(data)),
    });
    const tree = { a: { 'b|js.Ref': '/d' }, 'c|x.Copy': { '|=js.Ref': '/a' }, d: [1] };
    expect(createCodec({ references: true, adapters: [copying] }).deserialize<any>(tree).c.content).toEqual({ b: [1] });
  });

  test('a class that refers to its owner resolves from either end', () => {
    const back = codec.deserialize<any>({
      'first|js.Ref': '/owner/part',
      owner: { 'part|shop.Holder': { '|=js.Ref': '/owner' } },
    });
    expect(back.first).toBe(back.owner.part);
    expect(back.first.content).toBe(back.owner);
  });
});

describe('unknown tags', () => {
  test.each(['{"a|x.Y":1.10}', '{"a|x.Y":[9007199254740995,0.12345678901234567890123,-0,{"b|int":"1","c|int":2}]}'])(
    '%s is relayed as it came',
    (text) => {
      const [json, yaml] = [createCodec(), createCodec({ format: 'yaml' })];
      expect(json.decode<any>(text).a).toBeInstanceOf(Typed);
      expect(json.encode(yaml.decode(yaml.encode(json.decode(text))))).toBe(text);
    },
  );

  test.each(['json', 'yaml'] as const)('%s refuses a bigint that would come back as a number', (format) => {
    for (const value of [5n, 2n ** 53n])
      expect(errorOf(() => createCodec({ format }).encode({ a: typed('x.Y', value) })).path).toEqual(['a']);
  });

  test('one that no key could carry is refused, since it could not be written back', () => {
    const file = createCodec({ format: 'avro', adapters: [{ tag: 'Money', class: Money }] }).encode({
      a: new Money(1n, 'EUR'),
    });
    expect(errorOf(() => createCodec({ format: 'avro' }).decode(file))).toMatchObject({
      code: 'unknown-tag',
      path: ['a'],
    });
  });

  test('digits that a tree of doubles would lose are refused', () => {
    const codec = createCodec();
    expect(errorOf(() => codec.serialize(codec.decode('{"a|x.Y":[0.12345678901234567890123]}'))).path).toEqual([
      'a',
      0,
    ]);
  });
});

test('a fallback is asked at each path, also for a shared object in a large document', () => {
  const shared = ['a'.repeat(1000), Symbol()];
  const tree: any = createCodec({ fallback: (_, path) => path[0] }).serialize(['a'.repeat(2 ** 21), shared, shared]);
  expect([tree[1][1], tree[2][1]]).toEqual([1, 2]);
});

describe('serialize', () => {
  test('refuses a vast sparse array at its first hole', () => {
    expect(errorOf(() => createCodec().serialize(Object.assign([1n], { length: 2e9 }))).path).toEqual([1]);
  });

  test('tags -0, and shares nothing with its argument', () => {
    const codec = createCodec();
    const value = { zero: -0, list: [1] };
    const tree = codec.serialize(value) as any;
    expect(tree).toEqual({ 'zero|float64': '-0', list: [1] });
    expect(tree.list).not.toBe(value.list);
    expect(codec.deserialize<any>(tree).list).not.toBe(tree.list);
  });
});

describe('a Standard Schema', () => {
  const codec = createCodec();
  test.each([z.object({ a: z.array(z.bigint()) }), valibot.object({ a: valibot.array(valibot.bigint()) })])(
    'validates, and names the path',
    (schema) => {
      expect(codec.decode('{"a|int":["1"],"other":1}', schema)).toEqual({ a: [1n] });
      expect(errorOf(() => codec.decode('{"a":[1]}', schema))).toMatchObject({ code: 'validation', path: ['a', 0] });
    },
  );

  test('that is asynchronous is refused', () => {
    expect(
      errorOf(() =>
        codec.decode(
          '1',
          z.number().refine(async () => true),
        ),
      ).code,
    ).toBe('invalid-option');
  });
});

describe("a user's format", () => {
  const toml: Format<string> = {
    name: 'toml',
    mediaTypes: ['application/toml'],
    extensions: ['.toml'],
    write: (tree) => stringify(tree as any),
    read: (text) => parse(text),
  };
  const codec = createCoreCodec({ format: toml });

  test('gets a JSON-safe tree, and may give its own instances', () => {
    const value = { wait: Duration.seconds(1), zero: -0, bytes: Uint8Array.of(1), table: { ids: [1n] } };
    assertSame(codec.decode(Buffer.from(codec.encode(value))), value);
    expect(codec.decode<any>('a = 2020-01-01T00:00:00Z').a).toBeInstanceOf(Date);
  });

  test('has its errors wrapped, and no streams', async () => {
    expect(errorOf(() => codec.decode('= ='))).toMatchObject({ code: 'syntax', cause: expect.any(Error) });
    expect((await rejectionOf(collect(codec.encodeStream([{}])))).code).toBe('unsupported-format');
  });
});

test.each(['json', 'yaml', 'msgpack'] as const)(
  'in %s, a test that throws on a scalar is reported with its place',
  (format) => {
    const test = (value: unknown) => value === 2 && expect.fail('no twos');
    const codec = createCodec({
      format,
      adapters: [defineAdapter({ tag: 'my.Two', test, toText: String, fromText: Number })],
    });
    expect([{ a: 2 }, [1, 2]].map((value) => errorOf(() => codec.encode(value)).path)).toEqual([['a'], [1]]);
  },
);
