// Sends one config through five formats, and shows what plain JSON would have made of it. Run it with `npm start`.
import { readFileSync } from 'node:fs';
import { inspect, isDeepStrictEqual } from 'node:util';
import { createCodec, Decimal, Duration, defineAdapter, shapeOf } from 'typed-map-codec';
import { avro, deriveSchema } from 'typed-map-codec/avro';

class Money {
  constructor(amount, currency) {
    this.amount = amount;
    this.currency = currency;
  }

  static parse(text) {
    const [amount, currency] = text.split(' ');
    return new Money(new Decimal(amount), currency);
  }

  toString() {
    return `${this.amount} ${this.currency}`;
  }
}

const adapters = [defineAdapter({ tag: 'shop.Money', class: Money })];
const read = (name) => readFileSync(new URL(name, import.meta.url));
const heading = (text) => console.log(`\n── ${text} ${'─'.repeat(Math.max(3, 90 - text.length))}`);
const show = (value) =>
  value instanceof Decimal || value instanceof Date
    ? `${value.constructor.name}(${value.toJSON()})`
    : inspect(value, { breakLength: Infinity });

function table(rows) {
  const width = Math.max(...rows.map(([, value]) => value.length));
  for (const [key, value, note = ''] of rows)
    console.log(`${key.padEnd(10)}${value.padEnd(width + 3)}${note}`.trimEnd());
}

function throughPlainJson(value) {
  try {
    const back = JSON.parse(JSON.stringify(value));
    return isDeepStrictEqual(back, value) ? 'the same' : `LOST: ${show(back)}`;
  } catch (error) {
    return `THROWS: ${error.name}`;
  }
}

heading('examples/config.yaml');
console.log(read('config.yaml').toString().trimEnd());
const config = createCodec({ format: 'yaml', adapters }).decode(read('config.yaml'));

let back;
for (const format of ['json', 'yaml', 'msgpack', 'cbor', 'avro']) {
  const codec = createCodec({ format, adapters });
  const wire = codec.encode(config);
  back = codec.decode(wire);
  if (!isDeepStrictEqual(back, config)) throw new Error(`The config changed in ${format}`);
  heading(`${format}: ${Buffer.byteLength(wire)} bytes, and it came back equal`);
  console.log(typeof wire === 'string' ? wire.trimEnd() : `${Buffer.from(wire).toString('hex', 0, 44)}…`);
}

const datum = createCodec({ format: avro({ samples: [config] }), adapters }).encode(config);
heading(`avro with this derived schema known to both sides: ${datum.length} bytes`);
table(deriveSchema([config], { adapters }).fields.map(({ name, type }) => [name, JSON.stringify(type)]));

heading('What came back, beside what plain JSON gives');
table(Object.entries(back).map(([key, value]) => [key, show(value), throughPlainJson(value)]));

heading("examples/from-go.json, written by Go's tmc");
console.log(read('from-go.json').toString());
table(Object.entries(createCodec().decode(read('from-go.json'))).map(([key, value]) => [key, show(value)]));

heading('examples/untagged.yaml, read with a shape');
console.log(read('untagged.yaml').toString());
const shape = shapeOf({ interval: Duration.seconds(1), version: '', jobs: [{ id: 0n, due: new Date() }] });
const theirs = createCodec({ format: 'yaml', shape }).decode(read('untagged.yaml'));
table(Object.entries(theirs).map(([key, value]) => [key, show(value)]));
