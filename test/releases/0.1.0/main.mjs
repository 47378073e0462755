// What `typed-map-codec` has beyond `/core`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCodec, Decimal, Duration, temporalAdapters } from 'typed-map-codec';
import { collect, exported, fails, hex, require, same, unhex } from './support.mjs';

test('require', async () => {
  const cjs = await exported('typed-map-codec', 'Decimal temporalAdapters');
  same(cjs.createCodec({ format: 'yaml' }).encode({ a: new cjs.Decimal('1.5') }), 'a|decimal.Decimal: "1.5"\n');
  same(require('typed-map-codec/package.json').name, 'typed-map-codec');
});

for (const format of ['json', 'yaml', 'msgpack', 'cbor', 'avro']) {
  test(format, async () => {
    const codec = createCodec({ format });
    const value = {
      id: 1n,
      at: new Date(5),
      wait: Duration.seconds(1),
      price: new Decimal('19.99'),
      set: new Set([1]),
    };
    const wire = codec.encode(value);
    assert.ok(format === 'json' || format === 'yaml' ? typeof wire === 'string' : wire instanceof Uint8Array);
    same(codec.decode(wire), value);
    same(await collect(codec.decodeStream(codec.encodeStream([value, value]))), [value, value]);
  });
}

test('each name gives its format', () => {
  same(createCodec({ format: 'yaml' }).encode({ a: { b: 1n } }), 'a:\n  b|int: "1"\n');
  same(createCodec({ format: 'yaml', indent: 4 }).encode({ a: { b: 1 } }), 'a:\n    b: 1\n');
  same(hex(createCodec({ format: 'msgpack', sortKeys: true }).encode({ b: 2, a: 1 })), '82a16101a16202');
  same(hex(createCodec({ format: 'cbor', sortKeys: true }).encode({ b: 2, a: 1 })), 'a2616101616202');
  same(hex(createCodec({ format: 'avro' }).encode(1).subarray(0, 4)), '4f626a01');
});

test('errors have their place', async () => {
  const place = { path: ['a', 0, 'b'], line: 2, column: 12 };
  const error = await fails(() => createCodec({ format: 'yaml' }).decode('a:\n  - b|int: x'), 'invalid-payload', place);
  assert.ok(error.reason && error.message.includes(error.reason));
  await fails(() => createCodec({ format: 'msgpack' }).decode(unhex('9201c1')), 'syntax', { offset: 2 });
  await fails(() => createCodec({ format: 'cbor' }).decode(unhex('8201')), 'truncated');
});

test('temporalAdapters', () => {
  const texts = {
    Instant: '2031-04-05T10:00:00Z',
    ZonedDateTime: '2031-04-05T10:00:00+00:00[UTC]',
    PlainDate: '2031-04-05',
    PlainTime: '10:00:00',
    PlainDateTime: '2031-04-05T10:00:00',
    PlainYearMonth: '2031-04',
    PlainMonthDay: '04-05',
    Duration: 'PT1H',
  };
  const fake = () =>
    class Fake {
      static from = (text) => Object.assign(new Fake(), { text });
      toString() {
        return this.text;
      }
    };
  const Temporal = Object.fromEntries(Object.keys(texts).map((name) => [name, fake()]));
  const codec = createCodec({ adapters: temporalAdapters(Temporal) });
  for (const [name, text] of Object.entries(texts)) {
    const [value, tree] = [{ a: Temporal[name].from(text) }, { [`a|temporal.${name}`]: text }];
    same(codec.serialize(value), tree);
    same(codec.deserialize(tree), value);
  }
});
