import { quote } from '../../core/errors/describe.ts';
import { CodecError, fail, type Reason, wrap } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import { type StandardSchema, validate } from '../../core/standard-schema.ts';
import { checkSubject } from '../arguments.ts';
import { Cache } from '../cache.ts';
import { memoryRegistry } from '../clients/memory.ts';
import { refuseRules } from '../data-rules.ts';
import { confluentEnvelope, openConfluent, type Parts } from '../framing/envelope.ts';
import { fetchTypes, standalone } from '../references.ts';
import type { Envelope, SchemaRegistry } from '../registry.ts';
import { type SubjectOptions, subjectName } from '../subjects.ts';
import { type DatumCodec, datumCodec } from './datum.ts';
import { type DecodeOptions, toDecodeOptions } from './decode-options.ts';
import { type SerdeOptions, toSerdeSettings } from './options.ts';
import { ownSchemas } from './own-schemas.ts';
import { createReaders } from './readers.ts';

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

/** Makes a serde. With no `registry` it keeps its schemas in memory, and registers them as it goes. */
export function createSerde<Id = number, Message = Uint8Array<ArrayBuffer>>(
  options: SerdeOptions<Id, Message> = {},
): Serde<Id, Message> {
  const settings = toSerdeSettings(options);
  const { schema, autoRegister, ignoreRules, codec } = settings;
  const registry = options.registry ?? (memoryRegistry() as unknown as SchemaRegistry<Id, Message>);
  const envelope = registry.envelope ?? (confluentEnvelope as unknown as Envelope<Id, Message>);
  const { rawBytes } = envelope;
  const parts = { ...settings, registry, rawBytes };
  const ownFor = ownSchemas(parts);
  const { readerFor, noteWritten } = createReaders(parts, ownFor);
  const ids = new Cache<string, Id>(options.cacheSize);
  const latest = new Cache<string, { id: Id; writer: DatumCodec }>(options.cacheSize);

  function latestOf(subject: string): Promise<{ id: Id; writer: DatumCodec }> {
    return latest.get(subject, async () => {
      if (!registry.getVersion)
        fail('invalid-option', 'With this registry, encoding needs the option schema or samples');
      const found = await registry.getVersion(subject, 'latest').catch(advise(subject, 'give schema or samples'));
      refuseRules(found.rules, 'write', found.id, ignoreRules);
      const form = standalone(found.schema, await fetchTypes(registry, found.references, found.subject));
      noteWritten(found.id, subject);
      return { id: found.id, writer: datumCodec({ schema: form, rawBytes }, codec) };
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
      if (registry.hasRules)
        refuseRules((await registry.getById(id, { subject, isNew: true })).rules, 'write', id, ignoreRules);
      noteWritten(id, subject);
      return id;
    });
  }

  async function encode(subject: string, value: unknown, extra: unknown): Promise<Message | null> {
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
  }

  function open(message: Incoming, given: DecodeOptions): Parts<Id> | null {
    if (message == null) return null;
    if (!registry.envelope) return openConfluent(message, given) as Parts<Id> | null;
    const { id, datum, offset } = envelope.unwrap(message);
    return { id, datum, offset };
  }

  async function decode(message: Incoming, second: unknown): Promise<unknown> {
    const given = toDecodeOptions(second);
    const opened = open(message, given);
    if (!opened) return null;
    const value = (await readerFor(opened, given.subject)).decode(opened.datum, opened.offset);
    return given.schema === undefined ? value : validate(value, given.schema);
  }

  return {
    registry,
    schema,
    encode: ((subject, value, extra?: unknown) => encode(subject, value, extra).catch(rethrow)) as Serde<
      Id,
      Message
    >['encode'],
    decode: ((message, given) => decode(message, given).catch(rethrow)) as Serde['decode'],
    schemaId: (subject) => schemaId(subject).catch(rethrow),
    schemaIdOf: (message) => (open(message, {}) ? envelope.unwrap(message).id : null),
    subject: (topic, naming) => subjectName(topic, schema, naming),
  };
}

/** A user's own registry may throw anything. */
function rethrow(error: unknown): never {
  throw error instanceof CodecError ? error : wrap(error, 'registry', 'The registry failed');
}

/** Adds what to do to the error for a missing schema. */
function advise(subject: string, remedy: string): (error: CodecError) => never {
  return (error) => {
    if (error?.code !== 'not-found') throw error;
    const reason: Reason = [`No fitting schema is registered for ${quote(subject)}`, `register one, or ${remedy}`];
    return fail('not-found', reason, { status: error.status, cause: error });
  };
}
