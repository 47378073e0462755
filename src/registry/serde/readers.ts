import { LruCache } from '../../cache/lru.ts';
import { describe, quote } from '../../core/errors/describe.ts';
import { type CodecError, fail } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import { Cache, DEFAULT_SIZE } from '../cache.ts';
import { unlessMissing } from '../clients/lists.ts';
import { refuseRules } from '../data-rules.ts';
import type { DatumCodec, Unwrapped } from '../framing/envelope.ts';
import { fetchStandalone, standalone } from '../references.ts';
import type { RegisteredSchema } from '../registry.ts';
import { contextOf } from '../subjects.ts';
import { datumCodec, type OwnSchemas, type SerdeParts } from './schemas.ts';

/** Finds the codec that reads a message. */
interface Readers<Id> {
  readerFor(message: Unwrapped<Id>, subject: string | undefined): Promise<DatumCodec>;
  /** Notes that the serde writes this id under this subject. */
  noteWritten(id: Id, subject: string): void;
}

interface Reader extends DatumCodec {
  /** The standalone form of the writer's schema. */
  readonly form: string;
}

/** Makes the readers of a serde. */
export function createReaders<Id>(parts: SerdeParts<Id>, ownFor: OwnSchemas): Readers<Id> {
  const { registry, ignoreRules, cacheSize = DEFAULT_SIZE } = parts;
  const readers = new Cache<unknown, Reader>(cacheSize);
  const writtenInContext = new LruCache<Id, string>(cacheSize);

  async function formOf(found: RegisteredSchema<unknown>, subject: string | undefined): Promise<string> {
    try {
      return await fetchStandalone(registry, { ...found, subject });
    } catch (error) {
      if ((error as CodecError)?.code !== 'not-found' || !registry.getInlined || typeof found.id !== 'number')
        throw error;
      // Apicurio hides a subject whose versions are all deleted, but still follows references into it.
      return registry
        .getInlined(found.id as Id, { subject })
        .then((schema) => standalone(schema, []))
        .catch((other: CodecError) => Promise.reject(other.code === 'registry' ? other : error));
    }
  }

  async function build(found: RegisteredSchema<unknown>, asked: string | undefined): Promise<Reader> {
    const subject = found.subject ?? asked;
    const form = await formOf(found, subject);
    const readerSchema = parts.readerSchema && (await ownFor(subject)).readerSchema;
    refuseRules(found, readerSchema && readerSchema !== form ? 'resolve' : 'read', ignoreRules);
    return { ...datumCodec(parts, form, readerSchema), form };
  }

  function byId(id: Id, subject?: string): Promise<Reader> {
    // No subject holds a line break. A user's ids may be objects, which are keys as they are.
    const key = subject === undefined || isObject(id) ? id : `${subject}\nid ${String(id)}`;
    return readers.get(key, async () =>
      build(await (subject === undefined ? registry.getById(id) : registry.getById(id, { subject })), subject),
    );
  }

  function byGuid(guid: string, subject: string | undefined): Promise<Reader> {
    return readers.get(`${subject ?? ''}\nguid ${guid}`, async () => {
      if (!registry.getByGuid) {
        fail('syntax', 'The message names its schema by a GUID (magic byte 1), which needs confluentRegistry');
      }
      return build(await registry.getByGuid(guid, { subject }), subject);
    });
  }

  /** Reads an id that this serde wrote in a context. It fails if the default context has another schema under that id. */
  async function unambiguous(id: Id, subject: string): Promise<Reader> {
    const [own, other] = await Promise.all([byId(id, subject), byId(id).catch(unlessMissing)]);
    if (!other || other.form === own.form) return other ?? own;
    const reason = `The id ${describe(id)} means one schema in ${quote(subject)} and another in the default context`;
    return fail('invalid-option', [reason, 'give decode the option subject']);
  }

  return {
    readerFor(message, subject) {
      if (message.guid !== undefined) return byGuid(message.guid, subject);
      const written = subject === undefined && writtenInContext.get(message.id);
      return written ? unambiguous(message.id, written) : byId(message.id, subject);
    },
    noteWritten(id, subject) {
      if (contextOf(subject)) writtenInContext.set(id, subject);
    },
  };
}
