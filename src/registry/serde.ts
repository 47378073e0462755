import { quote } from '../core/describe.ts';
import { CodecError, fail, wrap } from '../core/error.ts';
import { isObject } from '../core/realm.ts';
import { type StandardSchema, validate } from '../core/schema.ts';
import { checkSubject } from './arguments.ts';
import { Cache } from './cache.ts';
import { type DatumCodec, datumCodec } from './datum.ts';
import { confluentEnvelope } from './envelope.ts';
import { memoryRegistry } from './memory.ts';
import { fetchTypes, standalone } from './references.ts';
import type { Envelope, RegisteredSchema, SchemaRegistry } from './registry.ts';
import { type SerdeOptions, toSerdeSettings } from './serde-options.ts';
import { type SubjectOptions, subjectName } from './subjects.ts';

/** What `decode` takes. A null or undefined message is a tombstone. */
type Incoming = Uint8Array | ArrayBuffer | { readonly data: unknown; readonly contentType: string } | null | undefined;

/** Writes and reads Avro messages that name their schema by its id in a registry. Its members need no `this`. */
export interface Serde<Id = number, Message = Uint8Array<ArrayBuffer>> {
  /** The registry that was given, or the serde's own. */
  readonly registry: SchemaRegistry<Id, Message>;
  /** The JSON text of the schema that was given or derived, if any. */
  readonly schema: string | undefined;
  /** Writes a message. A null is a tombstone, and stays null. */
  encode<T>(subject: string, value: T): Promise<null extends T ? Message | null : Message>;
  /** Reads a message of any schema in the registry, and can validate it. A tombstone gives null. */
  decode<T = unknown>(message: Incoming, schema?: StandardSchema<T>): Promise<T | null>;
  /** The id that `encode` writes for a subject. */
  schemaId(subject: string): Promise<Id>;
  /** The id that a message carries, or null for a tombstone. It asks the registry nothing. */
  schemaIdOf(message: Incoming): Id | null;
  /** Names a topic's subject. Default: the topic and `-value`. */
  subject(topic: string, options?: SubjectOptions): string;
}

/** What follows from the serde's own schemas, once the types that they use are at hand. */
interface Own {
  readonly writer: DatumCodec | undefined;
  readonly readerSchema: string | undefined;
}

/** Makes a serde. With no `registry` it keeps its schemas in memory, and registers them as it goes. */
export function createSerde<Id = number, Message = Uint8Array<ArrayBuffer>>(
  options: SerdeOptions<Id, Message> = {},
): Serde<Id, Message> {
  const { schema, readerSchema, references, autoRegister, codec } = toSerdeSettings(options);
  const registry = options.registry ?? (memoryRegistry() as unknown as SchemaRegistry<Id, Message>);
  const envelope = registry.envelope ?? (confluentEnvelope as unknown as Envelope<Id, Message>);
  const { rawBytes } = envelope;
  const readers = new Cache<Id, DatumCodec>(options.cacheSize);
  const ids = new Cache<string, Id>(options.cacheSize);
  const latest = new Cache<string, { id: Id; writer: DatumCodec }>(options.cacheSize);
  const fetched = new Cache<'own', Own>();

  const prepare = (types: readonly string[]): Own => ({
    writer: schema === undefined ? undefined : datumCodec({ schema: standalone(schema, types), rawBytes }, codec),
    readerSchema: readerSchema && standaloneReader(readerSchema, types),
  });
  // Without references nothing has to be fetched, so a bad schema fails here, and `encode` reads its value at once.
  const ready = references.length ? undefined : prepare([]);
  const fetchOwn = (): Promise<Own> => fetched.get('own', async () => prepare(await fetchTypes(registry, references)));

  async function codecOf(found: RegisteredSchema<Id>, reader?: string): Promise<DatumCodec> {
    const writer = standalone(found.schema, await fetchTypes(registry, found.references));
    return datumCodec({ schema: writer, readerSchema: reader, rawBytes }, codec);
  }

  function latestOf(subject: string): Promise<{ id: Id; writer: DatumCodec }> {
    return latest.get(subject, async () => {
      if (!registry.getVersion)
        fail('invalid-option', 'With this registry, encoding needs the option schema or samples');
      const found = await registry.getVersion(subject, 'latest').catch(advise(subject, 'give schema or samples'));
      return { id: found.id, writer: await codecOf(found) };
    });
  }

  async function schemaId(subject: string): Promise<Id> {
    if (schema === undefined) return (await latestOf(checkSubject(subject))).id;
    return ids.get(subject, async () =>
      autoRegister
        ? registry.register(checkSubject(subject), schema, references)
        : registry.lookUp(checkSubject(subject), schema, references).catch(advise(subject, 'set autoRegister: true')),
    );
  }

  async function encode(subject: string, value: unknown, extra: unknown): Promise<Message | null> {
    if (isObject(extra)) fail('invalid-option', 'encode takes no options; give the schema or samples to createSerde');
    checkSubject(subject);
    if (value === null) return null;
    const own = (ready ?? (await fetchOwn())).writer;
    const { id, writer } = own ? { id: undefined, writer: own } : await latestOf(subject);
    // The datum comes before the id, so that a value that does not fit registers nothing.
    const datum = writer.encode(value);
    return envelope.wrap(id ?? (await schemaId(subject)), datum);
  }

  async function decode(message: Incoming, validator?: StandardSchema): Promise<unknown> {
    if (isObject(validator) && !('~standard' in validator)) {
      fail('invalid-option', 'decode takes only a Standard Schema; give readerSchema and other options to createSerde');
    }
    if (message == null) return null;
    const { id, datum, offset } = envelope.unwrap(message);
    const reader = await readers.get(id, async () =>
      codecOf(await registry.getById(id), readerSchema && (ready ?? (await fetchOwn())).readerSchema),
    );
    const value = reader.decode(datum, offset);
    // `messages.map(serde.decode)` passes an index.
    return validator === undefined || typeof validator === 'number' ? value : validate(value, validator);
  }

  return {
    registry,
    schema,
    encode: ((subject, value, extra?: unknown) => encode(subject, value, extra).catch(rethrow)) as Serde<
      Id,
      Message
    >['encode'],
    decode: ((message, validator) => decode(message, validator).catch(rethrow)) as Serde['decode'],
    schemaId: (subject) => schemaId(subject).catch(rethrow),
    schemaIdOf: (message) => (message == null ? null : envelope.unwrap(message).id),
    subject: (topic, naming) => subjectName(topic, schema, naming),
  };
}

/** A reader's schema may define for itself the types that the writer's refers to. */
function standaloneReader(schema: string, types: readonly string[]): string {
  try {
    return standalone(schema, []);
  } catch {
    return standalone(schema, types);
  }
}

/** A user's own registry may throw anything. */
function rethrow(error: unknown): never {
  throw error instanceof CodecError ? error : wrap(error, 'registry', 'The registry failed');
}

/** Adds what to do to the error for a missing schema. */
function advise(subject: string, remedy: string): (error: CodecError) => never {
  return (error) => {
    if (error?.code !== 'not-found') throw error;
    const reason = `No fitting schema is registered for ${quote(subject)}; register one, or ${remedy}`;
    return fail('not-found', reason, { status: error.status, cause: error });
  };
}
