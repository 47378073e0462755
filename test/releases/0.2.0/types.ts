// What a TypeScript user wrote against this release must still compile: strictly, as ESM and CommonJS, with neither Node's
// types nor the optional peers.
import {
  type Adapter,
  Box,
  type Codec,
  CodecError,
  type CodecOptions,
  Complex,
  createCodec,
  Decimal,
  Duration,
  defineAdapter,
  defineShape,
  type Entry,
  type ErrorCode,
  type Format,
  type FormatName,
  type FormatOptions,
  type Limits,
  type Native,
  type NativeTree,
  type Part,
  type Place,
  type Position,
  query,
  Rat,
  type Shape,
  type Splitter,
  type StandardSchema,
  type Streams,
  type Syntax,
  shapeOf,
  Time,
  type Tree,
  Typed,
  temporalAdapters,
  typed,
} from 'typed-map-codec';
import {
  type AppendOptions,
  type AvroOptions,
  avro,
  type BlockCodec,
  bzip2,
  type ComparatorOptions,
  type Compatibility,
  type ConfluentAvroOptions,
  type ContainerHeader,
  canonicalForm,
  checkCompatibility,
  confluentAvro,
  createComparator,
  createSchemaBuilder,
  createValidator,
  type DeriveSchemaOptions,
  deriveSchema,
  encodeAppended,
  fingerprint,
  type LogicalType,
  type Misfit,
  type ParseSchemasOptions,
  parseSchemas,
  type RandomOptions,
  randomValues,
  readHeader,
  type Schema,
  type SchemaBuilder,
  type SchemaJson,
  type SchemaSet,
  schemaName,
  type ToolOptions,
  type TypeScriptOptions,
  toTypeScript,
  xz,
} from 'typed-map-codec/avro';
import { type BincOptions, binc } from 'typed-map-codec/binc';
import { type BsonClasses, bson, bsonAdapters } from 'typed-map-codec/bson';
import * as cbor from 'typed-map-codec/cbor';
import * as core from 'typed-map-codec/core';
import { type CsvOptions, csv, tsv } from 'typed-map-codec/csv';
import * as http from 'typed-map-codec/http';
import * as httpCore from 'typed-map-codec/http/core';
import { type JsonOptions, json } from 'typed-map-codec/json';
import * as msgpack from 'typed-map-codec/msgpack';
import * as node from 'typed-map-codec/node';
import { type MessageSchema, type ProtobufOptions, protobuf } from 'typed-map-codec/protobuf';
import {
  type AzureClient,
  type AzureMessage,
  type AzureOptions,
  azureRegistry,
  type CompatibilityLevel,
  type ConfluentOptions,
  confluentRegistry,
  createSerde,
  type DecodeOptions,
  type ManagedRegistry,
  type MemoryOptions,
  memoryRegistry,
  type RegisteredSchema,
  type SchemaReference,
  type SchemaRegistry,
  type SchemaVersion,
  type Serde,
  type SerdeOptions,
} from 'typed-map-codec/registry';
import { type CallOptions, connect, type Peer, type PeerOptions, type Transport } from 'typed-map-codec/rpc';
import * as avroRpc from 'typed-map-codec/rpc/avro';
import { toml } from 'typed-map-codec/toml';
import { type XmlOptions, xml } from 'typed-map-codec/xml';
import { type YamlOptions, yaml } from 'typed-map-codec/yaml';

/** Compiles only if every value has the type. */
declare function is<T>(...values: T[]): void;

interface Order {
  id: bigint;
}
class Money {
  constructor(readonly cents: bigint) {}
  [http.publicView](role?: 'admin'): string {
    return role ? `${this.cents}` : '';
  }
}
type Bytes = Uint8Array<ArrayBuffer>;
type Path = readonly (string | number)[];
declare const bytes: Uint8Array;
declare const schema: Schema;
declare const signal: AbortSignal;

const order: StandardSchema<Order> = {
  '~standard': {
    validate: (value) => (value ? { value: { id: 1n } } : { issues: [{ message: 'No', path: ['a', { key: 'id' }] }] }),
    types: { output: { id: 1n } },
  },
};
const adapters: Adapter[] = [
  defineAdapter({
    tag: 'shop.Money',
    class: Money,
    subclasses: 'match',
    toText: (value) => `${value.cents}`,
    fromText: (text) => new Money(BigInt(text)),
  }),
  defineAdapter({
    tag: 'shop.Cents',
    class: Money,
    test: (value): value is Money => value instanceof Money,
    subclasses: 'refuse',
    toData: ({ cents }) => ({ cents }),
    fromData: ({ cents }) => new Money(cents),
  }),
];
const limits: Limits = { maxDepth: 9, maxBytes: 1000, maxDigits: 50 };
const shape: Shape = defineShape({ id: 'int' });
const valueSettings = {
  adapters,
  separator: '|',
  integers: 'number',
  unknownTags: 'error',
  references: true,
  fallback: (_: unknown, path: Path) => path.join(),
  sortKeys: true,
  limits,
} as const;
const rpcSettings = { ...valueSettings, defaults: true, exact: true };
const settings = { ...rpcSettings, shape, indent: 2 };
const codec: Codec<string> = createCodec(settings);
const coins: LogicalType<Money, bigint> = {
  name: 'coins',
  test: (value) => value instanceof Money,
  toBase: (value, { unit }) => value.cents / BigInt(String(unit)),
  fromBase: (count, { unit }) => new Money(count * BigInt(String(unit))),
};
const avroValues = { pinBranches: true, roundFloats: true, logicalTypes: [coins], baseTypes: true };
const reading = { types: [schema], strict: false };

export function mainEntry(format: FormatName, Temporal: Parameters<typeof temporalAdapters>[0]) {
  const options: CodecOptions = { ...settings, format, adapters: temporalAdapters(Temporal) };
  is<Codec>(createCodec(options));
  is<Shape>(shapeOf({ id: 1n }), shapeOf(1, 2, 3));
  is<Record<string, string>>(shape.toJSON());

  // A shape leaves a codec free to take and give any type.
  const shaped = createCodec({ shape: shapeOf({ id: 1n }) });
  is<string>(shaped.encode('other'), createCodec({ format: 'yaml', shape }).encode([1]));
  is<Order>(shaped.decode<Order>(''), shaped.decode(bytes, order), shaped.deserialize<Order>(shaped.serialize(1)));
  is<AsyncGenerator<Order>>(shaped.decodeStream<Order>(shaped.encodeStream([1])));
  is<[unknown[], bigint[]]>([query({}, 'a'), query<bigint>({}, 'a')]);

  is<[Duration, Duration]>([Duration.days(1), Duration.days(1n)]);
  is<number>(new Rat(1n).compare(new Rat(1n, 2n)));
  is<[Date, Complex, Decimal, Typed<number>]>([new Time(0), new Complex(1), new Decimal(1), new Typed('uint8', 1)]);
  is<ErrorCode>('timeout', 'http');
  is<keyof Limits | undefined>(new CodecError('limit', 'No', { limit: 'maxBytes' }).limit);
}

export function ownFormat(): Format<string, NativeTree> {
  const splitter: Splitter = { scan: (chunk, start) => chunk.indexOf(10, start) + 1 || -1, overrun: 0 };
  const streams: Streams<string> = {
    splitter: ({ limits }: FormatOptions) => ({ ...splitter, overrun: limits.maxDepth }),
    frame: (document) => `${document}\n`,
    isBlank: (record) => !record.trim(),
    mediaTypes: ['text/x-own-seq'],
    extensions: ['.owns'],
  };
  const native: Native = {
    bytes: true,
    number: (value) => typeof value === 'bigint',
    scalar: (tag, text) => tag.length < text.length,
    box: (tag, payload) => tag === 'js.Set' && Array.isArray(payload),
  };
  const value: Part = { kind: 'scalar', start: 2, end: 3 };
  const entries: Entry[] = [
    { start: 0, end: 3, key: { start: 0, end: 1, text: 'a' }, value },
    { start: 2, end: 3, value },
  ];
  is<Part['kind']>('scalar', 'list', 'map', 'other');
  const syntax: Syntax = {
    comment: /#.*/,
    prepare: (text, { limits }) => text.slice(0, limits.maxBytes),
    outline: (text) => ({ kind: 'map', block: true, start: 0, end: text.length, entries }),
    scalar: (value: Tree, { path, inBrackets, isKey, tagged, like }: Place) =>
      [value, path.join(), inBrackets && isKey && tagged, like?.trim()].join(),
    entry: (key, value, place) => `${key?.trim()} ${value} ${place.path.length}`,
  };
  const row: Format<string> = {
    name: 'own',
    mediaTypes: ['text/x-own'],
    extensions: ['.own'],
    untyped: true,
    write: (tree, { indent }) => JSON.stringify(tree, null, indent),
    read: (text) => JSON.parse(text),
    locate: (text, path): Position | undefined => (path.length ? { line: 1, column: text.length } : undefined),
    streams,
    syntax,
  };
  is<Position>({ offset: 0 });
  is<Codec<string>>(createCodec({ format: { ...row, rows: () => row } }));

  const time = new Box('time.Time', '1970-01-01T00:00:00Z');
  is<string>(time.tag, time.payload);
  is<NativeTree>(time, 1n, bytes, [{ a: new Box('js.Set', [1]) }]);
  const format: Format<string, NativeTree> = {
    name: 'boxes',
    mediaTypes: [],
    extensions: [],
    native,
    write: (tree) => (tree instanceof Box ? tree.tag : ''),
    read: () => time,
  };
  is<string>(createCodec({ format }).encode(1));
  return format;
}

export function coreEntry(
  parts: [core.Entry, core.Part, core.Place, core.Syntax, core.Position],
  streaming: [core.Splitter, core.Streams<string>, core.FormatOptions, core.Limits],
  trees: [core.Native, core.NativeTree, core.Tree],
) {
  is<[Entry, Part, Place, Syntax, Position]>(parts);
  is<[Splitter, Streams<string>, FormatOptions, Limits]>(streaming);
  is<[Native, NativeTree, Tree]>(trees);
  const format: core.Format<string> = yaml();
  const options: core.CodecOptions = { ...settings, format };
  is<core.Codec>(core.createCodec(options));
  is<Order>(core.createCodec({ format }).decode('', order satisfies core.StandardSchema<Order>));
  is<core.Shape>(shape, core.shapeOf(1, 2), core.defineShape({ id: 'int' }));
  is<core.Adapter>(core.defineAdapter({ tag: 'shop.Wait', class: core.Duration }));
  is<[Time, Rat, Complex, Box<string>]>([
    new core.Time(0),
    new core.Rat(1n),
    new core.Complex(1),
    new core.Box('a', ''),
  ]);
  is<core.Typed<number>>(core.typed('uint8', 1), ...core.query<Typed<number>>({}, 'a'));
  is<core.ErrorCode>(new core.CodecError('timeout', 'No').code);
}

export function formats(classes: BsonClasses, message: MessageSchema) {
  const table: CsvOptions = {
    delimiter: ';',
    decimal: ',',
    skipLines: 1,
    ragged: true,
    columns: ['a'],
    escapeFormulas: false,
    bom: true,
  };
  const text: [JsonOptions, YamlOptions, XmlOptions] = [{ split: true }, { version: '1.1' }, { types: false }];
  is<Format<string>>(json(), yaml(), toml(), csv(), tsv(), xml());
  is<Format<string>>(json(text[0]), yaml(text[1]), xml(text[2]), toml({}), csv(table), tsv({ decimal: '.' }));
  is<string>(core.createCodec({ format: yaml({ version: '1.2' }) }).encode(1));

  const packed: msgpack.MsgpackOptions = { native: true, rawStrings: true };
  const concise: cbor.CborOptions = { native: true };
  const proto: ProtobufOptions = { schema: message, messages: true, roundFloats: true };
  const symbols: BincOptions = { symbols: true };
  is<Format<Bytes>>(msgpack.msgpack(), cbor.cbor(), bson(), protobuf(), binc());
  for (const format of [msgpack.msgpack(packed), cbor.cbor(concise), bson({}), protobuf(proto), binc(symbols)])
    is<BodyInit>(core.createCodec({ format }).encode(1));
  is<MessageSchema>({ kind: 'message', typeName: message.typeName });
  is<Adapter[]>(msgpack.msgpAdapters(), bsonAdapters(), bsonAdapters(classes));
  is<object>(new classes.ObjectId(''), classes.Long.fromString('1', false));

  is<bigint[]>(msgpack.query<bigint>(bytes, 'a', codec), cbor.query<bigint>(new ArrayBuffer(0), 'a'));
  const readers: [msgpack.TokenReader, cbor.TokenReader] = [
    msgpack.createTokenReader(bytes, codec),
    cbor.createTokenReader(new ArrayBuffer(0)),
  ];
  for (const reader of readers) {
    is<number>(reader.offset, reader.skip().start, reader.skip().end);
    is<Order>(reader.read<Order>());
    is<cbor.Token | undefined>(reader.peek());
    const token: msgpack.Token | undefined = reader.next();
    if (token?.kind === 'extension')
      is<[number, number | undefined, number | bigint | undefined]>([token.offset, token.length, token.number]);
  }
}

export async function avroEntry() {
  const deriving = { profile: 'warehouse', name: 'Order', namespace: 'shop', maps: ['a'] } as const;
  const derivation: DeriveSchemaOptions = { ...settings, ...deriving };
  const builder: SchemaBuilder = createSchemaBuilder(derivation);
  builder.add({});
  is<SchemaJson>(builder.schema(), deriveSchema([{}], derivation));
  const codecs: BlockCodec[] = [bzip2, xz];
  const options: AvroOptions = { ...reading, ...avroValues, schema, readerSchema: schema, encoding: 'raw', codecs };
  is<Format<Bytes>>(avro(options), avro({ ...deriving, samples: [{}] }));
  const header: ContainerHeader = await readHeader(bytes);
  const verdict: Compatibility = checkCompatibility({ reader: header.schema, writer: schema });
  is<[boolean, string, Uint8Array]>([verdict.compatible, canonicalForm(schema), fingerprint(schema)]);

  const parsing: ParseSchemasOptions = { strict: false, limits, read: (path) => (path.length ? '"int"' : undefined) };
  const set: SchemaSet = parseSchemas({ 'a.avdl': '' }, parsing);
  is<SchemaJson>(set.schema(), parseSchemas('').schema('Order'), ...set.types());
  is<[readonly string[], Record<string, unknown>]>([set.names, set.protocol()]);
  is<string | undefined>(schemaName(set.schema(), { types: set.types() }));

  const source: TypeScriptOptions = {
    ...reading,
    name: 'A',
    integers: 'number',
    pinBranches: true,
    overrides: { a: 'B' },
  };
  is<string>(toTypeScript(schema), toTypeScript(schema, source));
  const tool: ToolOptions = { ...settings, ...reading, ...avroValues };
  const misfits: Misfit[] = createValidator(schema, tool)(1);
  for (const { path, code, reason } of misfits) is<[Path, ErrorCode, string]>([path, code, reason]);
  const random: RandomOptions = { ...tool, seed: 1, texts: { 'shop.Money': ['5'] } };
  is<Order>(randomValues<Order>(schema, random).next().value);
  const comparing: ComparatorOptions = { ...tool, encoded: true };
  is<Uint8Array[]>([bytes].sort(createComparator(schema, comparing)));
  const appending: AppendOptions = { ...settings, ...avroValues, blockSize: 1, codecs };
  is<AsyncGenerator<Uint8Array>>(encodeAppended(bytes, [1]), encodeAppended(header.chunks, new Set([1]), appending));
  const framing: ConfluentAvroOptions = { ...reading, ...avroValues, schema, id: 1, readerSchema: schema };
  is<Format<Bytes>>(confluentAvro(framing), confluentAvro({ schemas: { 1: schema, 'a-guid': schema } }));
}

export async function nodeEntry(url: URL) {
  const handling = { codec, encoding: 'utf-8', aliases: 'follow', inPlace: true, timeout: 1 } as const;
  const options: node.FileOptions<Order> = { ...settings, ...handling, schema: order, documents: false };
  for (const format of ['toml', 'csv', 'tsv', 'xml', 'json5', 'markdown', 'bson', 'protobuf', 'binc'] as const)
    is<node.FileOptions>({ format, aliases: 'detach' });
  is<Order>(
    await node.loadFile(url, options),
    await node.loadFile<Order>('a', codec),
    node.loadFileSync<Order>('a', codec),
  );
  is<Order[]>(await node.loadFile<Order[]>('a', { documents: true, shape }));
  is<Promise<void>>(node.saveFile('a', 1, codec), node.saveFile('a', 1, { shape }));
  node.saveFileSync('a', 1, codec);
  is<Order>(await node.updateFile<Order>('a', ({ id }) => ({ id: id + 1n }), codec));

  const defaults = { wait: Duration.seconds(1), port: typed('uint16', 80), db: { hosts: ['a'] } };
  const layers = { env: 'APP_', mode: 0o600, unknownKeys: 'error', format: 'yaml', shape, indent: 2 } as const;
  is<node.ConfigOptions<typeof defaults>>(
    { ...valueSettings, ...handling, ...layers, defaults },
    { unknownKeys: 'keep' },
  );
  const config = await node.openConfig('a', { ...layers, defaults });
  is<node.Config<{ wait: Duration; port: number; db: { hosts: string[] } }>>(config);
  is<number>(config.value.port, (await config.reload()).port, (await config.update((value) => void value.port++)).port);
  is<() => void>(
    config.watch(({ wait }) => wait.toMilliseconds()),
    config.watch(
      () => {},
      (error) => error.message,
    ),
  );
  const origin: node.Origin | undefined = config.originOf('port');
  if (origin?.from === 'file') is<[string, number | undefined]>([origin.file, origin.line]);
  if (origin?.from === 'variable') is<string>(origin.variable);
  is<boolean>(origin?.from === 'default');
  is<Order>(
    (await node.openConfig(url, { schema: order })).value,
    (await node.openConfig(url, { schema: order, defaults })).value,
  );

  const loading: node.LoadSchemasOptions = { strict: false, limits, importPaths: ['a', url], encoding: 'utf-8' };
  is<node.SchemaSet>(await node.loadSchemas(['a', url], loading), node.loadSchemasSync('a'), parseSchemas(''));
  const appending: node.AppendRecordsOptions = {
    ...settings,
    ...avroValues,
    blockSize: 1,
    codecs: [xz],
    inPlace: true,
    timeout: 1,
  };
  is<Promise<void>>(node.appendRecords('a', [1]), node.appendRecords(url, codec.decodeStream(['']), appending));
}

// As much of Node's and Hono's objects as this release asks for.
interface NodeRequest extends AsyncIterable<Uint8Array> {
  headers: Record<string, string | string[] | undefined>;
}
interface NodeResponse {
  statusCode: number;
  headersSent: boolean;
  destroyed: boolean;
  getHeader(name: string): number | string | string[] | undefined;
  setHeader(name: string, value: string | string[]): this;
  write(chunk: Uint8Array): boolean;
  end(chunk: Uint8Array): this;
  destroy(error?: Error): this;
  on(event: string, listener: () => void): this;
}
interface HonoContext {
  req: { raw: Request };
  header(name: string, value?: string, options?: { append?: boolean }): void;
  newResponse(data: null): Response;
}
interface Emitter {
  on(event: string, listener: (value: unknown) => void): this;
  off(event: string, listener: (value: unknown) => void): this;
}
interface Socket extends Emitter {
  destroyed: boolean;
  readableEnded: boolean;
  read(): unknown;
  write(chunk: Uint8Array, done: (error?: Error | null) => void): boolean;
  end(): this;
  destroy(): this;
}
interface NodePort extends Emitter {
  postMessage(message: unknown, transfer?: ArrayBuffer[]): void;
}
declare const request: Request;
declare const incoming: NodeRequest;
declare const outgoing: NodeResponse;
declare const hono: HonoContext;

const answering = {
  ...settings,
  codec,
  maxBytes: 1000,
  schema: order,
  extension: true,
  status: 201,
  headers: { a: 'b' },
  context: 'admin',
  jsonp: true,
  alphabet: 'base62',
  maxLength: 100,
} as const;
const asking = { body: 1n, method: 'PUT', signal, fetch };

export async function httpEntry(url: URL) {
  const options: http.HttpOptions<Order> = { ...answering, formats: ['yaml', csv()] };
  const call: http.FetchOptions<Order> = { ...options, ...asking };
  is<http.FetchOptions>({ jsonp: 'to', alphabet: 'base64url', signal: null, fetch: () => new Response() });
  is<Order>(
    await http.fetchValue(url, call),
    await http.fetchValue('', order),
    await http.fetchValue<Order>('', codec),
  );
  is<Order>(await http.readBody(hono.req, options), await http.readBody<Order>(incoming, codec));
  is<AsyncGenerator<Order>>(http.readStream<Order>(request, codec));
  is<Response>(http.respond(hono, new Money(1n), options), http.respond(request, 1, codec));
  is<Promise<void>>(http.send(incoming, outgoing, 1, codec));
  is<http.Choice | undefined>(http.negotiate(request, codec));
  is<Order>(http.fromUrlParam<Order>(http.toUrlParam(1, codec), codec));
  const { body, contentType }: http.EncodedMessage = http.encodeMessage(1, options);
  is<[Bytes, string]>([body, contentType]);
  is<Order>(http.decodeMessage(body, contentType, options), http.decodeMessage('', bytes, order));
  is<Order>(http.decodeMessage<Order>(body, null, codec), http.decodeMessage<Order>(body, undefined));
}

export async function httpCoreEntry() {
  const options: httpCore.HttpOptions<Order> = { ...answering, formats: ['json', msgpack.msgpack()] };
  const call: httpCore.FetchOptions<Order> = { ...options, ...asking };
  is<Order>(await httpCore.fetchValue('', call), await httpCore.readBody(request, order));
  is<AsyncGenerator<Order>>(httpCore.readStream(request, options));
  is<Response>(httpCore.respond(hono, { [httpCore.publicView]: () => 1 }, codec));
  is<Promise<void>>(httpCore.send(incoming, outgoing, 1, options));
  const choice: httpCore.Choice | undefined = httpCore.negotiate('*/*', { format: 'json' });
  if (choice) is<[Codec, string]>([core.createCodec({ format: choice.format }), choice.mediaType]);
  const { body, contentType }: httpCore.EncodedMessage = httpCore.encodeMessage(1, codec);
  is<Order>(httpCore.decodeMessage(body, contentType, order), httpCore.fromUrlParam(httpCore.toUrlParam(1), options));
}

export async function registryEntry(compatibility: CompatibilityLevel, references: SchemaReference[]) {
  const memory: MemoryOptions = { compatibility };
  const confluent: ConfluentOptions = { url: 'http://127.0.0.1' };
  const registry: ManagedRegistry = confluentRegistry(confluent);
  is<SchemaRegistry>(registry, memoryRegistry(memory));
  is<RegisteredSchema>(await registry.getById(1, { subject: ':.prod:' }));
  is<SchemaVersion>(await registry.getVersion('s'));
  is<RegisteredSchema[]>(await Promise.all([1, 2].map(registry.getById)));

  const options: SerdeOptions = {
    ...settings,
    ...avroValues,
    codec,
    registry,
    schemaReferences: references,
    ignoreRules: ['hide'],
  };
  const serde: Serde = createSerde({ ...options, samples: [{}], profile: 'warehouse' });
  const decoding: DecodeOptions<Order> = {
    subject: 's',
    headers: { a: bytes, b: undefined },
    key: true,
    schema: order,
  };
  is<Order | null>(await serde.decode(bytes, decoding), await serde.decode<Order>(null, { headers: undefined }));

  const client: AzureClient = {
    registerSchema: async ({ name }, call) => ({ id: call?.abortSignal.aborted ? '' : name }),
    getSchemaProperties: async ({ name }, call) => ({ id: call?.abortSignal.aborted ? '' : name }),
    getSchema: async (id, call) => ({
      definition: call?.abortSignal.aborted ? '' : id,
      properties: { format: 'Avro' },
    }),
  };
  const azure: AzureOptions<false> = { groupName: 'g', timeout: 1 };
  is<AzureMessage>(await createSerde({ registry: azureRegistry(client, azure) }).encode('s', 1));
}

const handlers = {
  find: async (id: bigint, _reason?: string): Promise<Order> => ({ id }),
  count: () => 1,
};

export async function rpcEntry(socket: Socket, port: NodePort, worker: Worker) {
  is<Transport>(socket, port, worker, new MessageChannel().port1, { readable: socket, writable: socket });
  is<Transport>(new TransformStream<Uint8Array, Uint8Array>());
  const options: PeerOptions = {
    ...rpcSettings,
    handlers,
    codec,
    format: msgpack.msgpack({ native: true }),
    timeout: 1,
    maxPending: 1,
    maxRunning: 1,
    onError: (error: unknown) => String(error),
  };
  const peer: Peer<typeof handlers> = connect<typeof handlers>(socket, options);
  const call: CallOptions = { timeout: 1, signal };
  is<Order>(await peer.call('find', [1n]), await peer.call('find', [1n, 'audit'], call));
  is<number>(await peer.call('count'), await peer.call('count', [], call));
  is<Promise<void>>(peer.notify('count'), peer.notify('find', [1n], call));
  peer.close();
  is<CodecError | undefined>(await peer.closed);
  const loose: Peer = connect(worker);
  is<Promise<unknown>>(loose.call('anything'), loose.call('anything', [1, 'a']));
}

export async function avroRpcEntry(url: URL) {
  class OutOfStock extends Error {
    constructor(readonly left: number) {
      super();
    }
  }
  const serving: avroRpc.AvroServerOptions = {
    ...rpcSettings,
    ...avroValues,
    codec,
    strict: false,
    errors: { OutOfStock },
  };
  const server: avroRpc.AvroServer = avroRpc.avroServer(parseSchemas('').protocol(), handlers, serving);
  is<[Promise<Response>, Promise<void>]>([server.respond(request), server.send(incoming, outgoing)]);
  const calling: avroRpc.AvroClientOptions = { ...serving, timeout: 1, headers: { a: 'b' }, fetch };
  const client: avroRpc.AvroClient<typeof handlers> = avroRpc.avroClient<typeof handlers>('', url, calling);
  const call: avroRpc.CallOptions = { timeout: 1, signal };
  is<[Order, number]>([await client.call('find', [1n], call), await client.call('count')]);
  is<Promise<unknown>>(avroRpc.avroClient({}, '').call('anything', [1]));
}
