// `typed-map-codec/core`, and all that the main entry shares with it.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import * as main from 'typed-map-codec';
import * as core from 'typed-map-codec/core';
import {
  binaryFormat,
  checkCodecOptions,
  collect,
  exported,
  fails,
  Money,
  money,
  same,
  textFormat,
  utf8,
  withId,
} from './support.mjs';

for (const [entry, api] of Object.entries({ 'typed-map-codec/core': core, 'typed-map-codec': main })) {
  const { CodecError, Complex, createCodec, Duration, defineAdapter, Rat, Time, Typed, typed } = api;
  const { encode, decode, serialize, deserialize, encodeStream, decodeStream } = createCodec();

  test(`${entry}: require`, async () => {
    const cjs = await exported(entry, 'CodecError Complex Duration Rat Time Typed createCodec defineAdapter typed');
    same(cjs.createCodec().encode({ a: Duration.seconds(1) }), '{"a|time.Duration":"1s"}');
    assert.ok(cjs.Duration.seconds(1) instanceof Duration);
    await fails(() => cjs.createCodec().decode('{]'), 'syntax');
  });

  test(`${entry}: options`, () =>
    checkCodecOptions(
      (value, options) => createCodec({ format: 'json', ...options }).encode(value),
      (text, options) => createCodec(options).decode(text),
    ));

  test(`${entry}: a codec's members`, async () => {
    const text = '{"id|int":"1"}';
    same(encode({ id: 1n }), text);
    for (const data of [text, utf8(text), utf8(text).buffer, Buffer.from(text)]) same(decode(data), { id: 1n });
    same(decode(text, withId), { id: 1n, tries: 3 });
    same(serialize([1n, 'a']), [{ '|=int': '1' }, 'a']);
    same(deserialize({ 'id|int': '1' }), { id: 1n });
    for (const source of [(items) => items, Readable.from, (items) => Readable.toWeb(Readable.from(items))]) {
      same((await collect(encodeStream(source([{ id: 1n }, 2])))).join(''), `${text}\n2\n`);
      same(await collect(decodeStream(source(['{"id|i', utf8('nt":"1"}\n2\n')]))), [{ id: 1n }, 2]);
    }
  });

  test(`${entry}: built-in types and pins`, () => {
    for (const [value, tag, payload] of [
      [2n ** 64n, '*big.Int', '18446744073709551616'],
      [new Date(0), 'time.Time', '1970-01-01T00:00:00Z'],
      [new Time(0, 1, 60), 'time.Time', '1970-01-01T01:00:00.000000001+01:00'],
      [[Duration.seconds(90)], 'time.Duration', ['1m30s']],
      [new Map([['k', 1n]]), 'int', { k: '1' }],
      [new Rat(1n, 2n), '*big.Rat', '1/2'],
      [new Complex(1, 2), 'complex128', '(1+2i)'],
      [Number.NaN, 'float64', 'NaN'],
      [Uint8Array.of(1), '[]uint8', 'AQ=='],
      [Int16Array.of(1), 'js.Int16Array', 'AQA='],
      [Uint8Array.of(1).buffer, 'js.ArrayBuffer', 'AQ=='],
      [new DataView(Uint8Array.of(1).buffer), 'js.DataView', 'AQ=='],
      [new URL('file:///a'), '*url.URL', 'file:///a'],
      [new URLSearchParams('a=1'), 'js.URLSearchParams', 'a=1'],
      [undefined, 'js.Undefined', ''],
      [/a/gi, 'js.RegExp', '/a/gi'],
      [new Map([[1, 2]]), 'js.Map', [[1, 2]]],
      [new RangeError('far'), 'js.Error', { name: 'RangeError', message: 'far' }],
    ]) {
      same(serialize({ a: value }), { [`a|${tag}`]: payload });
      same(deserialize({ [`a|${tag}`]: payload }), { a: value });
    }
    for (const tag of 'int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 float32 float64'.split(' ')) {
      same(serialize({ a: typed(tag, 5) }), { [`a|${tag}`]: '5' });
      same(decode(`{"a|${tag}":"5"}`).a, /int64|^uint$/.test(tag) ? 5n : 5);
    }
    same(serialize({ a: typed('complex64', new Complex(1)) }), { 'a|complex64': '(1+0i)' });
    same(serialize({ a: typed('int', []) }), { 'a|int': [] });
  });

  test(`${entry}: value classes`, () => {
    for (const [value, equal, other, text, fields] of [
      [new Duration(1500n), Duration.parse('1.5us'), new Duration(1n), '1.5µs', { nanoseconds: 1500n }],
      [new Rat(2n, -4n), Rat.parse('-0.5'), new Rat(1n), '-1/2', { numerator: -1n, denominator: 2n }],
      [new Complex(1, 2), Complex.parse('(1+2i)'), new Complex(1), '(1+2i)', { real: 1, imaginary: 2 }],
      [
        new Time(1002, 3, 60),
        Time.from('1970-01-01T01:00:01.002000003+01:00'),
        new Time(new Date(1002)),
        '1970-01-01T01:00:01.002000003+01:00',
        { epochSeconds: 1, nanoseconds: 2_000_003, offsetMinutes: 60 },
      ],
    ]) {
      same([value.equals(equal), value.equals(other)], [true, false]);
      same([value.toString(), `${value}`, value.toJSON()], [text, text, text]);
      for (const [name, field] of Object.entries(fields)) same(value[name], field);
    }

    const units = ['nanoseconds', 'microseconds', 'milliseconds', 'seconds', 'minutes', 'hours'];
    for (const amount of [2, 2n])
      same(units.map((unit) => Duration[unit](amount)).join(' '), '2ns 2µs 2ms 2s 2m0s 2h0m0s');
    const [long, short] = [Duration.parse('PT1M'), Duration.seconds(1.5)];
    same([long.add(short).toMilliseconds(), long.subtract(short).toMilliseconds()], [61_500, 58_500]);
    same([long.compare(short), short.compare(long), long.compare(long)], [1, -1, 0]);

    const time = Time.from(new Date(5));
    same([time instanceof Date, time.getTime(), new Date(time)], [true, 5, new Date(5)]);
    assert.throws(() => time.setTime(0));

    const pin = typed('uint16', 80);
    same(
      [pin instanceof Typed, pin.tag, pin.value, pin.toString(), pin.toJSON()],
      [true, 'uint16', 80, 'uint16(80)', 80],
    );
    same([pin.equals(new Typed('uint16', 80)), pin.equals(typed('uint8', 80))], [true, false]);
  });

  test(`${entry}: adapters`, () => {
    class Invoice {
      constructor(total) {
        this.total = total;
      }
    }
    class Sku {
      static parse = (code) => Object.assign(new Sku(), { code });
      toString() {
        return this.code;
      }
    }
    const adapters = [
      money,
      defineAdapter({ tag: 'shop.Sku', class: Sku }),
      defineAdapter({
        tag: 'shop.Invoice',
        class: Invoice,
        toData: ({ total }) => ({ total }),
        fromData: ({ total }) => new Invoice(total),
      }),
      { tag: 'shop.Symbol', test: (value) => typeof value === 'symbol', toText: Symbol.keyFor, fromText: Symbol.for },
      { tag: 'shop.Epoch', class: Date, toText: (date) => `${+date}`, fromText: (text) => new Date(+text) },
    ];
    const value = { a: Sku.parse('x'), b: new Invoice(new Money(5n)), c: Symbol.for('s'), d: new Date(7) };
    const tree = {
      'a|shop.Sku': 'x',
      'b|shop.Invoice': { 'total|shop.Money': '5c' },
      'c|shop.Symbol': 's',
      'd|shop.Epoch': '7',
    };
    same(createCodec({ adapters }).serialize(value), tree);
    same(createCodec({ adapters }).deserialize(tree), value);
  });

  test(`${entry}: a user's format`, async () => {
    for (const [format, wire] of [
      [textFormat, '!{"a|int":"1"}'],
      [binaryFormat, utf8('}"1":"tni|a"{')],
    ]) {
      same(createCodec({ format }).encode({ a: 1n }), wire);
      same(createCodec({ format }).decode(wire), { a: 1n });
    }
    same(createCodec({ format: textFormat }).decode(utf8('![1]')), [1]);
    await fails(() => collect(createCodec({ format: textFormat }).encodeStream([1])), 'unsupported-format');

    const seen = ({ indent, sortKeys, limits }) => [
      indent,
      sortKeys,
      limits.maxDepth,
      limits.maxBytes,
      limits.maxDigits,
    ];
    const format = { ...textFormat, write: (_, given) => seen(given).join(), read: (_, given) => [seen(given), 1n] };
    const codec = createCodec({ format, indent: 3, sortKeys: true, limits: { maxDepth: 9 } });
    same(codec.encode(0), '3,true,9,268435456,10000');
    same(codec.decode('x'), [[3, true, 9, 2 ** 28, 10_000], 1n]);
  });

  test(`${entry}: errors`, async () => {
    const cause = new Error('why');
    const details = { path: ['a', 0], line: 1, column: 2, offset: 3, record: 4, file: 'f', status: 400, cause };
    const made = new CodecError('io', 'Mine', details);
    await fails(() => Promise.reject(made), 'io', { ...details, name: 'CodecError', reason: 'Mine' });
    assert.ok(made instanceof Error && made.message.includes(made.reason));
    same(new CodecError('io', 'Mine').path, []);

    await fails(() => encode({ a: [new Money(1n)] }), 'unsupported-value', { path: ['a', 0] });
    await fails(() => encode({ a: typed('uint8', 256) }), 'invalid-value', { path: ['a'] });
    await fails(() => decode('{\n "a": ]'), 'syntax', { line: 2, column: 7 });
    await fails(() => decode(Uint8Array.of(0x22, 0xc3, 0x28, 0x22)), 'encoding');
    await fails(() => decode('{"a":1,"a|int":"1"}'), 'duplicate-key');
    await fails(() => decode('{"a|int":"x"}'), 'invalid-payload', { path: ['a'] });
    await fails(() => decode('{"a|time.duration":"1s"}'), 'misspelt-tag');
    await fails(() => decode('{"a":{},"b|js.Ref":"/a"}'), 'invalid-reference');
    await fails(() => collect(decodeStream(['1\n\n{]\n'])), 'syntax', { record: 2, line: 3 });
    const invalid = await fails(() => decode('{}', withId), 'validation', { path: ['id'] });
    same(invalid.cause[0].message, 'No id');
    const broken = createCodec({ adapters: [{ ...money, toText: () => assert.fail(cause) }] });
    await fails(() => broken.encode(new Money(1n)), 'invalid-value', { cause });
  });
}
