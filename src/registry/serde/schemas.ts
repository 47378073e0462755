import { allAdapters } from '../../../adapters/all.ts';
import { buildCodec } from '../../core/codec.ts';
import type { Operations } from '../../core/format/codec-format.ts';
import { avroWith } from '../../formats/avro/avro.ts';
import { Cache } from '../cache.ts';
import { type DatumCodec, inMessages } from '../framing/envelope.ts';
import { fetchTypes, pinLatest, standalone } from '../references.ts';
import type { References, SchemaRegistry } from '../registry.ts';
import { contextOf } from '../subjects.ts';
import type { SerdeSettings } from './options.ts';

/** A serde's own schemas, ready to use once the types that they refer to have been fetched. */
interface PreparedSchemas {
  readonly writer: DatumCodec | undefined;
  readonly readerSchema: string | undefined;
  /** None has the version -1, so the registry is told of exactly the types that `writer` uses. */
  readonly references: References;
}

/** Gives a serde's own schemas for a subject, whose context says what their references mean. */
export type OwnSchemas = (subject?: string) => PreparedSchemas | Promise<PreparedSchemas>;

/** What a serde's writing and reading share. */
export interface SerdeParts<Id> extends SerdeSettings {
  readonly registry: SchemaRegistry<Id, unknown>;
  readonly rawBytes: boolean | undefined;
}

/** Prepares a serde's own schemas. If they have no references, a bad one fails at once, and no promise is needed. */
export function ownSchemas<Id>(parts: SerdeParts<Id>): OwnSchemas {
  const { registry, schema, readerSchema } = parts;
  const prepare = (references: References, types: readonly string[]): PreparedSchemas => ({
    writer: schema === undefined ? undefined : datumCodec(parts, standalone(schema, types)),
    readerSchema: readerSchema && standaloneReader(readerSchema, types),
    references,
  });
  if (!parts.references.length) {
    const ready = prepare(parts.references, []);
    return () => ready;
  }
  const byContext = new Cache<string, PreparedSchemas>(parts.cacheSize);
  return (subject) =>
    byContext.get(contextOf(subject), async () => {
      const references = await pinLatest(registry, parts.references, subject);
      return prepare(references, await fetchTypes(registry, references, subject));
    });
}

/** A reader's schema may define for itself the types that the writer's refers to. */
function standaloneReader(schema: string, types: readonly string[]): string {
  try {
    return standalone(schema, []);
  } catch {
    return standalone(schema, types);
  }
}

/** Makes the codec for a writer's schema. Both schemas are in the standalone form. */
export function datumCodec<Id>(parts: SerdeParts<Id>, schema: string, readerSchema?: string): DatumCodec {
  const { pinBranches, roundFloats, logicalTypes, baseTypes, ...options } = parts.codec;
  const own = { schema, readerSchema, strict: false, pinBranches, roundFloats, logicalTypes, baseTypes };
  const format = avroWith(own, { origin: parts.derivedUnder });
  const codec = buildCodec({ ...options, format }, { formats: {}, builtins: allAdapters });
  const json = JSON.parse(schema);
  return inMessages(codec as Operations<Uint8Array>, !!parts.rawBytes && (json.type ?? json) === 'bytes');
}
