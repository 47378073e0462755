// Compiled against the installed package by .ci/check-package: what a TypeScript user writes must type-check.
import {
  Box,
  type Codec,
  type CodecOptions,
  createCodec,
  Duration,
  defineAdapter,
  type Format,
  type NativeTree,
  type SchemaShape,
  type StandardSchema,
  shapeOf,
  typed,
} from 'typed-map-codec';
import { createCodec as createCoreCodec } from 'typed-map-codec/core';
import { readBody } from 'typed-map-codec/http/core';
import { msgpack } from 'typed-map-codec/msgpack';
import { loadConfigSync, loadFile, openConfig } from 'typed-map-codec/node';
import { confluentRegistry, createSerde, type DecodeOptions } from 'typed-map-codec/registry';
import { yaml } from 'typed-map-codec/yaml';

class Money {
  private constructor(readonly cents: bigint) {}
  static read(text: string): Money {
    return new Money(BigInt(text));
  }
}
class Invoice {
  constructor(readonly total: Money) {}
}

const adapters = [
  defineAdapter({ tag: 'shop.Money', class: Money, toText: (m) => `${m.cents}`, fromText: Money.read }),
  defineAdapter({
    tag: 'shop.Invoice',
    class: Invoice,
    toData: (i) => ({ total: i.total }),
    fromData: (d) => new Invoice(d.total),
  }),
  defineAdapter({
    tag: 'js.Symbol',
    test: (v): v is symbol => typeof v === 'symbol',
    toText: (s) => s.description ?? '',
    fromText: Symbol.for,
  }),
];
declare const toml: Format<string>;
declare const schema: StandardSchema<{ port: number }>;
declare const options: CodecOptions;

export const text: string = createCodec({ format: 'yaml', adapters }).encode({
  wait: Duration.seconds(1),
  port: typed('uint16', 1),
});
export const bytes: Uint8Array = createCodec({ format: 'cbor' }).encode(1);
export const own: string = createCoreCodec({ format: toml, adapters }).encode(1);
export const inline: string = createCodec({
  format: {
    name: 't',
    mediaTypes: [],
    extensions: [],
    write: (tree) => JSON.stringify(tree),
    read: (t) => JSON.parse(t),
  },
}).encode(1);
export const port: number = createCodec().decode(bytes, schema).port;
export const either: Codec = createCodec(options);
export const response = new Response(createCodec({ format: 'msgpack' }).encode(1));
export const records: AsyncIterable<number> = createCodec().decodeStream<number>(response.body!);

const native: Format<string, NativeTree> = {
  name: 'n',
  mediaTypes: [],
  extensions: [],
  write: (tree) => (tree instanceof Box ? tree.tag : ''),
  read: (data) => new Box('time.Time', data),
  native: { scalar: (tag) => tag === 'time.Time' },
  streams: { splitter: () => ({ scan: (chunk, start) => chunk.indexOf(10, start) + 1 || -1 }) },
  locate: () => ({ line: 1, column: 1 }),
  syntax: { comment: /#.*/, outline: (all) => ({ kind: 'scalar', start: 0, end: all.length }), scalar: String },
};
export const texts: string[] = [
  createCoreCodec({ format: native }).encode(1),
  createCodec({ format: yaml() }).encode(1),
];
export const packed = new Response(createCoreCodec({ format: msgpack() }).encode(1));
export const body: Promise<{ port: number }> = readBody(packed, {
  codec: either,
  formats: [msgpack(), native],
  schema,
});
export const loaded: Promise<unknown> = loadFile('a.yaml', createCodec({ format: native }));

const registry = confluentRegistry({ url: 'http://127.0.0.1' });
const known: DecodeOptions<{ port: number }> = { subject: ':.prod:', headers: { a: undefined }, key: false, schema };
export const decoded: Promise<{ port: number } | null> = createSerde({ registry, ignoreRules: ['a'] }).decode(
  null,
  known,
);
export const fetched = [registry.getById(1, { subject: ':.prod:' }), ...[1, 2].map(registry.getById)];

// @ts-expect-error: /http/core has no YAML
readBody(packed, { format: 'yaml' });
// @ts-expect-error: a binary format takes no string
createCodec({ format: 'cbor' }).decode('');
// @ts-expect-error: the result is unknown until a type or a schema is given
createCodec().decode('').port;
// @ts-expect-error: /core has no YAML
createCoreCodec({ format: 'yaml' });
// @ts-expect-error: toText must give text
defineAdapter({ tag: 'shop.Money', class: Money, toText: (m: Money) => m.cents, fromText: Money.read });

export async function layers(shape: SchemaShape<{ name: string }>): Promise<[string, number, string, boolean]> {
  const defaults = { port: 1 };
  const origin = (await openConfig(['a.yaml', 'b.yaml'], { defaults })).originOf('port');
  // Without overrides there are only the three origins that older programs tell apart.
  const place = !origin || origin.from === 'default' ? '' : origin.from === 'file' ? origin.file : origin.variable;
  const config = await openConfig([], {
    shape,
    overrides: {},
    migrate: (old: { title?: string }) => ({ name: old.title }),
  });
  // @ts-expect-error: the shape gives the type
  loadConfigSync('a.yaml', { shape }).port;
  return [
    config.value.name,
    loadConfigSync('a.yaml', { defaults }).port,
    place,
    config.originOf('name')?.from === 'override',
  ];
}

export async function settings(schema: StandardSchema<{ name: string }>): Promise<[Duration, number, boolean, string]> {
  const defaults = { timeout: Duration.seconds(30), debug: false, hosts: ['a'], db: { port: typed('uint16', 5432) } };
  const config = await openConfig('a.yaml', { defaults, env: 'APP_' });
  await config.update((value) => {
    value.debug = true;
    value.hosts.push('b');
    // @ts-expect-error: the defaults give the type
    value.timeout = '5s';
  });
  // @ts-expect-error: the defaults lack it
  config.value.other;
  const checked = await openConfig('a.yaml', { defaults, schema, shape: shapeOf(defaults) });
  // @ts-expect-error: the schema gives the type
  checked.value.timeout;
  return [config.value.timeout, config.value.db.port, config.value.debug, checked.value.name];
}
