// `typed-map-codec/core`, and all that the main entry shares with it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as main from 'typed-map-codec';
import * as core from 'typed-map-codec/core';
import { z } from 'zod';
import { checkCodecOptions, collect, fails, has, Money, money, same, trip } from './support.mjs';

for (const [entry, api] of Object.entries({ 'typed-map-codec/core': core, 'typed-map-codec': main })) {
  const { CodecError, Complex, Duration, Rat, Time, Typed } = api;
  const { createCodec, defineAdapter, defineShape, query, shapeOf, typed } = api;

  test(`${entry}: options`, () =>
    checkCodecOptions(
      (value, options) => createCodec({ format: 'json', ...options }).encode(value),
      (text, options) => createCodec(options).decode(text),
    ));

  test(`${entry}: a codec's members`, async () => {
    const { encode, decode, serialize, deserialize, encodeStream, decodeStream } = createCodec();
    const [value, text] = [{ id: 1n }, '{"id|int":"1"}'];
    same([encode(value), decode(text)], [text, value]);
    same(decode(text, z.object({ id: z.bigint(), tries: z.number().default(3) })), { id: 1n, tries: 3 });
    same([serialize(value), deserialize(JSON.parse(text))], [JSON.parse(text), value]);
    same((await collect(encodeStream([value, 2]))).join(''), `${text}\n2\n`);
    same(await collect(decodeStream([text, '\n2\n'])), [value, 2]);
  });

  test(`${entry}: shapeOf`, () => {
    const shape = shapeOf({ id: 0n, jobs: [{ due: new Date() }], port: typed('uint16', 0), name: '' });
    const types = { id: 'int', 'jobs[*].due': 'time.Time', port: 'uint16', name: 'string' };
    same([{ ...shape.toJSON() }, JSON.parse(JSON.stringify(shape))], [types, types]);
    same({ ...shapeOf({ a: 1n, b: 1n }, { a: 'x', c: true }).toJSON() }, { b: 'int', c: 'boolean' });
    const own = createCodec({ adapters: [money], shape: shapeOf({ price: new Money(0n) }) });
    same(own.decode('{"price":"5c"}'), { price: new Money(5n) });
  });

  test(`${entry}: defineShape`, async () => {
    const shape = defineShape({ '**.at': 'time.Time', 'ids[*]': 'int', 'roles.*': 'js.Set', wait: 'time.Duration' });
    const codec = createCodec({ shape });
    const value = { a: { b: { at: new Date(0) } }, ids: [2n ** 53n + 1n], roles: { ada: new Set(['admin']) } };
    const text = '{"a":{"b":{"at":"1970-01-01T00:00:00Z"}},"ids":[9007199254740993],"roles":{"ada":["admin"]}}';
    same([codec.encode(value), codec.decode(text)], [text, value]);
    same([codec.encode({ wait: 'soon' }), trip(codec, { wait: 'soon' })], ['{"wait|any":"soon"}', { wait: 'soon' }]);
    same([codec.decode('{"wait|int":"1"}'), codec.decode('{"wait":null}')], [{ wait: 1n }, { wait: null }]);
    await fails(() => codec.decode('{\n"wait":"soon"}'), 'invalid-payload', { path: ['wait'], line: 2 });
  });

  test(`${entry}: query`, () => {
    const pods = [
      { name: 'web', ports: [80, 443] },
      { name: 'db', ports: [5432] },
    ];
    const value = { pods, zones: new Map([['a.b', 1n]]), tags: new Set(['new']) };
    for (const [path, found] of Object.entries({
      '.': [value],
      'pods[0].name': ['web'],
      '.pods.1.name': ['db'],
      'pods[-1].name': ['db'],
      'pods[*].name': ['web', 'db'],
      'pods[name=web].ports[]': [80, 443],
      'zones.*': [1n],
      'zones["a.b"]': [1n],
      'zones.a\\.b': [1n],
      'zones.a.b': [1n],
      'tags[0]': ['new'],
      nowhere: [],
    })) {
      same(query(value, path), found, path);
    }
  });

  test(`${entry}: value classes`, () => {
    const instant = '1970-01-01T01:00:01.002000003+01:00';
    for (const [value, parsed, text, fields] of [
      [new Duration(1500n), Duration.parse('1.5us'), '1.5µs', { nanoseconds: 1500n }],
      [new Rat(2n, -4n), Rat.parse('-0.5'), '-1/2', { numerator: -1n, denominator: 2n }],
      [new Complex(1, 2), Complex.parse('(1+2i)'), '(1+2i)', { real: 1, imaginary: 2 }],
      [
        new Time(1002, 3, 60),
        Time.from(instant),
        instant,
        { epochSeconds: 1, nanoseconds: 2_000_003, offsetMinutes: 60 },
      ],
    ]) {
      same([value.equals(parsed), value.equals(0), value.toString(), value.toJSON()], [true, false, text, text]);
      has(value, fields);
    }
    const units = ['nanoseconds', 'microseconds', 'milliseconds', 'seconds', 'minutes', 'hours', 'days'];
    for (const amount of [2, 2n])
      same(units.map((unit) => Duration[unit](amount)).join(' '), '2ns 2µs 2ms 2s 2m0s 2h0m0s 48h0m0s');

    // In each pair, the text of the larger value sorts before that of the smaller.
    const [long, short] = [Duration.seconds(10), Duration.seconds(9)];
    for (const [large, small] of [
      [long, short],
      [new Rat(1n, 2n), new Rat(1n, 3n)],
    ]) {
      same([large.compare(small), small.compare(large), large.compare(large)], [1, -1, 0]);
      same([large > small, large < small], [true, false]);
    }
    same([long.add(short).toMilliseconds(), long.subtract(short).toMilliseconds()], [19_000, 1000]);

    const pin = typed('uint16', 80);
    same([pin.tag, pin.value, pin.toString(), pin.toJSON()], ['uint16', 80, 'uint16(80)', 80]);
    same([pin.equals(new Typed('uint16', 80)), pin > typed('uint16', 9)], [true, true]);
  });

  test(`${entry}: defineAdapter`, async () => {
    class Tip extends Money {}
    const data = { tag: 'shop.Money', toData: ({ cents }) => ({ cents }), fromData: ({ cents }) => new Money(cents) };
    const using = (adapter) => createCodec({ adapters: [defineAdapter(adapter)] });
    for (const match of [{ class: Money, subclasses: 'match' }, { test: (value) => value instanceof Money }]) {
      const codec = using({ ...data, ...match });
      same(codec.serialize({ a: new Tip(5n) }), { 'a|shop.Money': { 'cents|int': '5' } });
      same(trip(codec, { a: new Tip(5n) }), { a: new Money(5n) });
    }

    class Refusal extends Error {}
    class LateRefusal extends Refusal {}
    const text = { tag: 'shop.Refusal', class: Refusal, toText: (error) => error.message, fromText: (text) => text };
    const late = { a: new LateRefusal('No') };
    assert.ok(trip(using(text), late).a instanceof Error);
    await fails(() => using({ ...text, subclasses: 'refuse' }).encode(late), 'invalid-value', { path: ['a'] });
  });

  test(`${entry}: CodecError`, () => {
    const place = { path: ['a', 0], line: 1, column: 2, offset: 3, record: 4, file: 'f' };
    const details = { ...place, status: 413, limit: 'maxBytes', cause: new Error('Why') };
    has(new CodecError('limit', 'Mine', details), { ...details, name: 'CodecError', code: 'limit', reason: 'Mine' });
  });
}
