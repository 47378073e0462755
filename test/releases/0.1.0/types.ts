// What a TypeScript user wrote against this release must still compile: strictly, as ESM and CommonJS, without Node's types.
import {
  type Adapter,
  type Codec,
  CodecError,
  type CodecOptions,
  Complex,
  createCodec,
  Decimal,
  Duration,
  defineAdapter,
  type ErrorCode,
  type Format,
  type FormatName,
  type FormatOptions,
  type Limits,
  Rat,
  type StandardSchema,
  Time,
  type Tree,
  Typed,
  temporalAdapters,
  typed,
} from 'typed-map-codec';
import {
  type AvroOptions,
  avro,
  type BlockCodec,
  type Compatibility,
  type ContainerHeader,
  canonicalForm,
  checkCompatibility,
  createSchemaBuilder,
  type DeriveSchemaOptions,
  deriveSchema,
  fingerprint,
  readHeader,
  type Schema,
  type SchemaBuilder,
  type SchemaJson,
  schemaName,
} from 'typed-map-codec/avro';
import * as core from 'typed-map-codec/core';
import {
  type Choice,
  fromUrlParam,
  type HttpOptions,
  negotiate,
  publicView,
  readBody,
  readStream,
  respond,
  send,
  toUrlParam,
} from 'typed-map-codec/http';
import { type FileOptions, loadFile, loadFileSync, saveFile, saveFileSync, updateFile } from 'typed-map-codec/node';
import {
  type AzureClient,
  type AzureMessage,
  type AzureOptions,
  azureRegistry,
  type CompatibilityLevel,
  type ConfluentOptions,
  confluentRegistry,
  createSerde,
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

/** Compiles only if every value has the type. */
declare function is<T>(...values: T[]): void;

interface Order {
  id: bigint;
}
class Money {
  constructor(readonly cents: bigint) {}
  [publicView](): string {
    return `${this.cents}`;
  }
}
declare const bytes: Uint8Array;
const order: StandardSchema<Order> = {
  '~standard': { validate: (value) => (value ? { value: { id: 1n } } : { issues: [{ message: 'No', path: ['id'] }] }) },
};
const money: Adapter<Money> = defineAdapter({
  tag: 'shop.Money',
  class: Money,
  toText: (value) => `${value.cents}`,
  fromText: (text) => new Money(BigInt(text)),
});
const adapters: Adapter[] = [
  money,
  defineAdapter({
    tag: 'shop.Cents',
    test: (value): value is Money => value instanceof Money,
    toData: ({ cents }) => ({ cents }),
    fromData: ({ cents }) => new Money(cents),
  }),
];
const text: Format<string> = {
  name: 'text',
  mediaTypes: ['text/x-own'],
  extensions: ['.own'],
  write: (tree: Tree, options: FormatOptions) => JSON.stringify(tree, null, options.indent),
  read: (data, { sortKeys, limits }) => (sortKeys && data.length < limits.maxBytes ? JSON.parse(data) : null),
};
const binary: Format<Uint8Array> = {
  name: 'b',
  mediaTypes: [],
  extensions: [],
  binary: true,
  write: () => bytes,
  read: (data) => data[0],
};
const limits: Limits = { maxDepth: 9, maxBytes: 1000, maxDigits: 50 };
const settings = {
  adapters,
  defaults: true,
  separator: '|',
  integers: 'number',
  exact: true,
  unknownTags: 'error',
  references: true,
  fallback: (_: unknown, path: readonly (string | number)[]) => path.join(),
  sortKeys: true,
  indent: undefined,
  limits,
} as const;

export function main(
  name: FormatName,
  Temporal: Record<TemporalName, { prototype: object; from(text: string): object }>,
) {
  is<FormatName>('json', 'yaml', 'msgpack', 'cbor', 'avro');
  const options: CodecOptions = { ...settings, format: name, limits: { maxDepth: 9 } };
  const yaml: CodecOptions<'yaml'> = { format: 'yaml', adapters: temporalAdapters(Temporal) };
  is<Codec>(createCodec(options));
  is<Codec<string>>(createCodec(), createCodec(yaml), createCodec({ format: text }));
  is<Codec<string>>(
    createCodec({
      format: { name: 't', mediaTypes: [], extensions: [], write: (tree) => `${tree}`, read: (data) => data.trim() },
    }),
  );
  is<Codec<Uint8Array>>(createCodec({ format: binary }), createCodec({ format: 'avro' }));
  is<BodyInit>(createCodec({ format: 'msgpack' }).encode(1), createCodec({ format: 'cbor' }).encode(1));

  const codec = createCodec();
  is<bigint>(codec.decode<Order>('').id, codec.decode(bytes, order).id, codec.deserialize<Order>({}).id);
  is<Tree>(codec.serialize(1), { a: [null, true, 1, 'b'] });
  is<AsyncGenerator<string>>(codec.encodeStream([1]));
  is<AsyncGenerator<Order>>(codec.decodeStream<Order>(new Response().body!), codec.decodeStream<Order>(['', bytes]));
  text.write(null, { indent: undefined, sortKeys: false, limits });
  // A user's own codec, such as a test double.
  const { encode, decode, serialize, deserialize, encodeStream, decodeStream } = codec;
  is<Codec<string>>({ encode, decode, serialize, deserialize, encodeStream, decodeStream });
}
type TemporalName =
  'Instant' | 'ZonedDateTime' | 'Duration' | `Plain${'Date' | 'Time' | 'DateTime' | 'YearMonth' | 'MonthDay'}`;

export function values(wait: Duration, time: Time, rat: Rat, complex: Complex, pin: Typed<number>) {
  is<Duration>(new Duration(1n), Duration.parse('1s'), wait.add(wait), wait.subtract(wait));
  is<Duration>(Duration.nanoseconds(1n), Duration.microseconds(1), Duration.milliseconds(1));
  is<Duration>(Duration.seconds(1), Duration.minutes(1), Duration.hours(1n));
  is<Date>(new Time(0, 1, 60), new Time(new Date()), Time.from(''), Time.from(new Date()));
  is<Rat>(new Rat(1n), new Rat(1n, 2n), Rat.parse('1/2'));
  is<Complex>(new Complex(1), new Complex(1, 2), Complex.parse('1i'));
  is<Typed>(typed('int', 1n), new Typed('uint8', 1));
  is<Decimal>(new Decimal('1.5').plus(1));
  is<bigint>(wait.nanoseconds, rat.numerator, rat.denominator);
  is<number>(wait.toMilliseconds(), wait.compare(wait), time.epochSeconds, time.nanoseconds, time.offsetMinutes);
  is<number>(complex.real, complex.imaginary, pin.value, typed('uint8', 1).value);
  is<string>(pin.tag, wait.toJSON(), time.toJSON(), rat.toJSON(), complex.toJSON());
  for (const value of [wait, time, rat, complex, pin]) is<[boolean, string]>([value.equals(1), value.toString()]);
}

export function errors(error: unknown) {
  is<ErrorCode>('unsupported-value', 'invalid-value', 'cycle', 'syntax', 'truncated', 'encoding', 'duplicate-key');
  is<ErrorCode>('invalid-payload', 'unknown-tag', 'misspelt-tag', 'invalid-reference', 'limit', 'validation');
  is<ErrorCode>('invalid-option', 'invalid-schema', 'schema-mismatch', 'incompatible-schema', 'checksum');
  is<ErrorCode>('unsupported-format', 'not-found', 'io', 'registry');
  const details = { path: ['a', 0], line: 1, column: 1, offset: 0, record: 1, file: 'f', status: 400, cause: error };
  is<Error>(new CodecError('io', 'No'), new CodecError('io', 'No', details));
  if (!(error instanceof CodecError)) return;
  is<[ErrorCode, string, readonly (string | number)[], unknown]>([error.code, error.reason, error.path, error.cause]);
  is<number | undefined>(error.line, error.column, error.offset, error.record, error.status);
  is<string | undefined>(error.file);
}

export function coreEntry(tree: core.Tree, given: core.FormatOptions, code: core.ErrorCode) {
  const format: core.Format<string> = text;
  const schema: core.StandardSchema<Order> = order;
  const options: core.CodecOptions<'json'> = { ...settings, format: 'json' };
  is<core.CodecOptions>(options, { format });
  is<core.Codec<string>>(core.createCodec(), core.createCodec(options), core.createCodec({ format }));
  is<core.Codec>(core.createCodec({ format: binary }), core.createCodec({ format: avro() }));
  is<bigint>(core.createCodec().decode(format.write(tree, given), schema).id);
  is<core.Limits>(given.limits, limits);
  is<core.Adapter>(money, core.defineAdapter({ tag: 'shop.Wait', class: core.Duration }));
  is<[core.Duration, core.Time, core.Rat]>([Duration.seconds(1), new core.Time(0), new core.Rat(1n)]);
  is<[core.Complex, core.Typed<number>]>([new core.Complex(1), core.typed('uint8', 1)]);
  is<core.CodecError>(new core.CodecError(code, 'No'));
}

export async function avroEntry() {
  const deriving: DeriveSchemaOptions = { ...settings, name: 'Order', namespace: 'shop', maps: ['a', ['b', 0]] };
  const builder: SchemaBuilder = createSchemaBuilder(deriving);
  builder.add({});
  is<SchemaJson>(builder.schema(), deriveSchema([{}], deriving), deriveSchema({}), ['null', { type: 'int' }]);
  const schema: Schema = builder.schema();
  const block: BlockCodec = { name: 'own', compress: (data) => data, decompress: (data, most) => data.slice(0, most) };
  const reading = { types: [schema, '"int"'], strict: false };
  const options: AvroOptions = {
    ...reading,
    schema,
    readerSchema: schema,
    writerSchemas: [schema],
    encoding: 'single-object',
    pinBranches: true,
    roundFloats: true,
    codec: 'own',
    codecs: [block, { name: 'read-only', decompress: (data) => data }],
    metadata: { text: '', bytes },
    blockSize: 1,
  };
  is<AvroOptions>({ samples: [1], name: 'A', namespace: 'b', maps: [''], sampleSize: 1 });
  is<AvroOptions>({ encoding: 'binary' }, { encoding: 'container' });
  is<BodyInit>(createCodec({ format: avro(options) }).encode(1));
  is<Format<string>>(avro({ schema, encoding: 'json' }));
  is<string>(canonicalForm(schema), canonicalForm(schema, { ...reading, full: true }));
  for (const algorithm of ['crc-64', 'md5', 'sha-256'] as const)
    is<Uint8Array>(fingerprint(schema, { ...reading, algorithm, full: true }));
  is<string | undefined>(schemaName(schema, reading));
  const verdict: Compatibility = checkCompatibility({ ...reading, reader: schema, writer: schema });
  is<[boolean, string[]]>([verdict.compatible, verdict.reasons]);
  const header: ContainerHeader = await readHeader(new Response().body!, { limits });
  is<[SchemaJson, string, string | Uint8Array | undefined]>([header.schema, header.codec, header.metadata.by]);
  is<AsyncIterable<Uint8Array>>(header.chunks);
  is<Promise<void>>((await readHeader(bytes)).close());
}

export async function nodeEntry(url: URL) {
  const options: FileOptions<Order> = { ...settings, format: 'yaml', schema: order, encoding: 'windows-1252' };
  is<FileOptions>({ format: text }, { format: avro() });
  is<bigint>((await loadFile('a', options)).id, (await loadFile(url, order)).id, (await loadFile<Order>('a')).id);
  is<bigint>(loadFileSync('a', options).id, loadFileSync(url, order).id, loadFileSync<Order>('a').id);
  is<Promise<void>>(saveFile('a', 1), saveFile(url, 1, options), saveFile('a', 1, order));
  saveFileSync(url, 1, options);
  is<bigint>((await updateFile('a', ({ id }) => ({ id: id + 1n }), options)).id);
  is<Promise<Order>>(
    updateFile(url, async (value) => void value.id++, order),
    updateFile<Order>('a', () => {}),
  );
}

// As much of Node's and Fastify's objects as this release asks for.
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
interface Reply extends Pick<NodeResponse, 'statusCode' | 'getHeader'> {
  raw: NodeResponse;
  header(name: string, value: string): this;
  send(payload: unknown): this;
}

export async function httpEntry(request: Request, raw: NodeRequest, response: NodeResponse, reply: Reply) {
  const options: HttpOptions<Order> = {
    ...settings,
    formats: ['json', text, binary],
    maxBytes: 1000,
    schema: order,
    extension: true,
    status: 201,
    headers: { a: 'b' },
  };
  is<HttpOptions>({ format: 'cbor', headers: new Headers() }, { format: text, headers: [['a', 'b']] });
  for (const source of [request, new Response(), raw, { raw }, { raw: request }]) {
    is<bigint>((await readBody(source, options)).id, (await readBody(source, order)).id);
    for await (const { id } of readStream(source, order)) is<bigint>(id);
  }
  is<[Promise<Order>, AsyncGenerator<Order>]>([readBody<Order>(request), readStream(request, options)]);
  is<Response>(respond(request, new Money(1n)), respond({ raw }, 1, options));
  is<Promise<void>>(send(raw, response, 1), send({ raw }, reply, 1, options));
  for (const given of [request, raw, request.headers, request.headers.get('accept'), undefined]) {
    const choice: Choice | undefined = negotiate(given, options);
    if (choice) is<[Codec, string]>([createCodec({ format: choice.format }), choice.mediaType]);
  }
  is<string>(toUrlParam(1), toUrlParam(1, options));
  is<bigint>(fromUrlParam('', options).id, fromUrlParam(null, order).id, fromUrlParam<Order>(undefined).id);
}

export async function registryEntry(schema: Schema) {
  is<CompatibilityLevel>('NONE', 'BACKWARD', 'FORWARD', 'FULL');
  is<CompatibilityLevel>('BACKWARD_TRANSITIVE', 'FORWARD_TRANSITIVE', 'FULL_TRANSITIVE');
  const memory: MemoryOptions = { compatibility: 'FULL' };
  const confluent: ConfluentOptions = {
    url: 'http://127.0.0.1',
    auth: { username: 'a', password: 'b' },
    headers: { a: 'b' },
    timeout: 1,
    retries: 1,
    retryDelay: 1,
    normalize: true,
    cacheSize: 1,
    fetch,
  };
  is<ConfluentOptions>({ url: new URL(''), auth: { token: 't' } }, { url: '', auth: { token: async () => 't' } });
  is<ManagedRegistry>(memoryRegistry(), memoryRegistry(memory));
  const registry: ManagedRegistry = confluentRegistry(confluent);
  const references: SchemaReference[] = [{ name: 'a', subject: 's', version: 1 }];
  is<number>(await registry.register('s', schema, references), await registry.lookUp('s', schema, references));
  const found: RegisteredSchema = await registry.getById(1);
  const version: SchemaVersion = await registry.getVersion('s', 'latest', { deleted: true });
  is<number>(found.id, version.version, await registry.deleteVersion('s', 1));
  is<string>(found.schema, version.subject, ...(await registry.listSubjects()));
  is<readonly SchemaReference[] | undefined>(found.references);
  is<number[]>(await registry.listVersions('s'), await registry.deleteSubject('s'));
  is<{ compatible: boolean; reasons: string[] }>(await registry.testCompatibility('s', schema, references));

  const options: SerdeOptions = {
    ...settings,
    registry,
    schema,
    schemaReferences: references,
    readerSchema: schema,
    autoRegister: true,
    cacheSize: 1,
    pinBranches: true,
    roundFloats: true,
  };
  const serde: Serde = createSerde(options);
  is<Serde>(createSerde(), createSerde({ samples: [1], name: 'A', namespace: 'b', maps: [''] }));
  is<Uint8Array<ArrayBuffer>>(await serde.encode('s', { id: 1n }));
  is<Uint8Array | null>(await serde.encode('s', null));
  is<bigint | undefined>((await serde.decode(bytes, order))?.id, (await serde.decode<Order>(null))?.id);
  is<[number, number | null]>([await serde.schemaId('s'), serde.schemaIdOf(bytes)]);
  is<[string | undefined, SchemaRegistry]>([serde.schema, serde.registry]);
  for (const strategy of ['topic', 'record', 'topic-record'] as const)
    is<string>(serde.subject('t', { strategy, key: true }));

  is<SchemaRegistry>({ register: async () => 1, lookUp: async () => 1, getById: async (id) => ({ id, schema: '' }) });
  const own: SchemaRegistry<string, Uint8Array> = {
    register: async (subject) => subject,
    lookUp: async (subject) => subject,
    getById: async (id): Promise<RegisteredSchema<string>> => ({ id, schema: '', references }),
    getVersion: async (subject): Promise<SchemaVersion<string>> => ({ id: '', schema: '', subject, version: 1 }),
    envelope: { wrap: (_, datum) => datum, unwrap: () => ({ id: '', datum: bytes, offset: 0 }), rawBytes: true },
  };
  is<SerdeOptions<string, Uint8Array>>({ registry: own });

  const client: AzureClient = {
    registerSchema: async ({ groupName, name, format, definition }) => ({ id: groupName + name + format + definition }),
    getSchemaProperties: async ({ name }) => ({ id: name }),
    getSchema: async (id) => ({ definition: id, properties: { format: 'Avro' } }),
  };
  is<AzureOptions>({ groupName: 'g', preamble: false });
  const azure: Serde<string, AzureMessage> = createSerde({ registry: azureRegistry(client, { groupName: 'g' }) });
  const message: AzureMessage = await azure.encode('s', 1);
  is<[Uint8Array, string, string | null]>([message.data, message.contentType, azure.schemaIdOf(message)]);
  const early: AzureOptions<true> = { preamble: true };
  is<Uint8Array>(await createSerde({ registry: azureRegistry(client, early) }).encode('s', 1));
}
