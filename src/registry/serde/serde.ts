import { quote } from '../../core/errors/describe.ts';
import { CodecError, fail, type Reason, wrap } from '../../core/errors/error.ts';
import { traced, traceMethods } from '../../core/errors/trace.ts';
import { isObject } from '../../core/model/objects.ts';
import type { SchemaShape } from '../../core/shaper.ts';
import { type StandardSchema, validate } from '../../core/standard-schema.ts';
import { fromAwaiter, traceAsyncMethods } from '../../remote-calls.ts';
import { checkSubject } from '../arguments.ts';
import { Cache } from '../cache.ts';
import { memoryRegistry } from '../clients/memory.ts';
import { refuseRules } from '../data-rules.ts';
import { confluentEnvelope, type DatumCodec, openConfluent, type Unwrapped } from '../framing/envelope.ts';
import { fetchStandalone } from '../references.ts';
import type { Envelope, SchemaRegistry } from '../registry.ts';
import { type SubjectOptions, subjectName } from '../subjects.ts';
import { type DecodeOptions, type SerdeOptions, toDecodeOptions, toSerdeSettings } from './options.ts';
import { createReaders } from './readers.ts';
import { datumCodec, ownSchemas } from './schemas.ts';

/** What `decode` takes. A null or undefined message is a tombstone, and so is an empty one in Confluent's format. */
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
  decode<T = unknown>(message: Incoming, options?: StandardSchema<T> | DecodeOptions<T>): Promise<T | null>;
  /** The id that `encode` writes for a subject. */
  schemaId(subject: string): Promise<Id>;
  /** The id that a message starts with, or null for a tombstone. It asks the registry nothing. */
  schemaIdOf(message: Incoming): Id | null;
  /** Names a topic's subject. Default: the topic and `-value`. */
  subject(topic: string, options?: SubjectOptions): string;
}

/** A serde whose shape is from `shapeFrom`. It validates each value, and has the schema's types. */
export interface SchemaSerde<Id, Message, Output, Input = Output>
  extends Omit<Serde<Id, Message>, 'encode' | 'decode'> {
  /** Writes a message. A null is a tombstone, and stays null. */
  encode<T extends Input | Output | null>(
    subject: string,
    value: T,
  ): Promise<null extends T ? Message | null : Message>;
  /** Reads a message of any schema in the registry. A tombstone gives null. */
  decode<T = Output>(message: Incoming, options?: StandardSchema<T> | DecodeOptions<T>): Promise<T | null>;
}

/**
 * Makes a serde that validates with the schema of a shape from `shapeFrom`, and has that schema's types.
 * @example
 * const serdeOf = (shape: SchemaShape<{ id: bigint }>) => createSerde({ shape, samples: [] });
 */
export function createSerde<Id = number, Message = Uint8Array<ArrayBuffer>, Output = unknown, Input = Output>(
  options: SerdeOptions<Id, Message> & { readonly shape: SchemaShape<Output, Input> },
): SchemaSerde<Id, Message, Output, Input>;
/**
 * Makes a serde. With no `registry` it keeps its schemas in memory, and registers them as it goes.
 * @example
 * const serde = createSerde({ samples: [{ id: 1n }] });
 * await serde.decode(await serde.encode('orders-value', { id: 7n })); // { id: 7n }
 */
export function createSerde<Id = number, Message = Uint8Array<ArrayBuffer>>(
  options?: SerdeOptions<Id, Message>,
): Serde<Id, Message>;
export function createSerde<Id, Message>(options: SerdeOptions<Id, Message> = {}): Serde<Id, Message> {
  const settings = traced(createSerde, () => toSerdeSettings(options));
  const { schema, autoRegister, ignoreRules } = settings;
  const registry = options.registry ?? (memoryRegistry() as unknown as SchemaRegistry<Id, Message>);
  const envelope = registry.envelope ?? (confluentEnvelope as unknown as Envelope<Id, Message>);
  const parts = { ...settings, registry, rawBytes: envelope.rawBytes };
  const ownFor = traced(createSerde, () => ownSchemas(parts));
  const { readerFor, noteWritten } = createReaders(parts, ownFor);
  const ids = new Cache<string, Id>(options.cacheSize);
  const latest = new Cache<string, { id: Id; writer: DatumCodec }>(options.cacheSize);

  function latestOf(subject: string): Promise<{ id: Id; writer: DatumCodec }> {
    return latest.get(subject, async () => {
      if (!registry.getVersion)
        fail('invalid-option', 'With this registry, encoding needs the option schema or samples');
      const found = await registry.getVersion(subject, 'latest').catch(advise(subject, 'give schema or samples'));
      refuseRules(found, 'write', ignoreRules);
      const form = await fetchStandalone(registry, found);
      noteWritten(found.id, subject);
      return { id: found.id, writer: datumCodec(parts, form) };
    });
  }

  async function schemaId(subject: string): Promise<Id> {
    if (schema === undefined) return (await latestOf(checkSubject(subject))).id;
    return ids.get(subject, async () => {
      const { references } = await ownFor(checkSubject(subject));
      const id = await (autoRegister
        ? registry.register(subject, schema, references)
        : registry.lookUp(subject, schema, references).catch(advise(subject, 'set autoRegister: true')));
      // A schema that is sent without rules inherits those of its subject, and the reply may be the id alone.
      if (registry.hasRules) refuseRules(await registry.getById(id, { subject, isNew: true }), 'write', ignoreRules);
      noteWritten(id, subject);
      return id;
    });
  }

  async function encode(subject: string, value: unknown, extra?: unknown): Promise<Message | null> {
    try {
      if (isObject(extra))
        fail('invalid-option', ['encode takes no options', 'give the schema or samples to createSerde']);
      checkSubject(subject);
      if (value === null) return null;
      // Where nothing has to be fetched, the value is read before the caller can change it.
      const pending = ownFor(subject);
      const own = ('writer' in pending ? pending : await pending).writer;
      const { id, writer } = own ? { id: undefined, writer: own } : await latestOf(subject);
      // The datum comes before the id, so that a value that does not fit registers nothing.
      const datum = writer.encode(value);
      return envelope.wrap(id ?? (await schemaId(subject)), datum);
    } catch (error) {
      throw fromAwaiter(toCodecError(error), encode);
    }
  }

  function open(message: Incoming, given: DecodeOptions): Unwrapped<Id> | null {
    if (message == null) return null;
    if (!registry.envelope) return openConfluent(message, given.headers, given.key) as Unwrapped<Id> | null;
    const { id, datum, offset } = envelope.unwrap(message);
    return { id, datum, offset };
  }

  async function decode(message: Incoming, second?: unknown): Promise<unknown> {
    try {
      const given = toDecodeOptions(second);
      const opened = open(message, given);
      if (!opened) return null;
      const value = (await readerFor(opened, given.subject)).decode(opened.datum, opened.offset);
      return given.schema === undefined ? value : await validate(value, given.schema);
    } catch (error) {
      throw fromAwaiter(toCodecError(error), decode);
    }
  }

  const serde: Serde<Id, Message> = {
    registry,
    schema,
    encode: encode as Serde<Id, Message>['encode'],
    decode: decode as Serde['decode'],
    schemaId: (subject) => schemaId(subject).catch((error) => Promise.reject(toCodecError(error))),
    schemaIdOf: (message) => (open(message, {}) ? envelope.unwrap(message).id : null),
    subject: (topic, naming) => subjectName(topic, schema, naming),
  };
  traceMethods(serde, 'schemaIdOf', 'subject');
  return traceAsyncMethods(serde, ['schemaId']);
}

/** A user's own registry may throw anything. */
function toCodecError(error: unknown): CodecError {
  return error instanceof CodecError ? error : wrap(error, 'registry', 'The registry failed');
}

/** Adds what to do to the error for a missing schema. */
function advise(subject: string, remedy: string): (error: CodecError) => never {
  return (error) => {
    if (error?.code !== 'not-found') throw error;
    const reason: Reason = [`No fitting schema is registered for ${quote(subject)}`, `register one, or ${remedy}`];
    return fail('not-found', reason, { status: error.status, cause: error });
  };
}
