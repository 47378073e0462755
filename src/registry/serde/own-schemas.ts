import { Cache } from '../cache.ts';
import { fetchTypes, pinLatest, standalone } from '../references.ts';
import type { SchemaReference, SchemaRegistry } from '../registry.ts';
import { contextOf } from '../subjects.ts';
import { type DatumCodec, datumCodec } from './datum.ts';
import type { SerdeSettings } from './options.ts';

/** What follows from a serde's own schemas, once the types that they use are at hand. */
export interface Own {
  readonly writer: DatumCodec | undefined;
  readonly readerSchema: string | undefined;
  /** Each has a number, so that the registry is told of the very types that `writer` uses. */
  readonly references: readonly SchemaReference[];
}

/** What a serde's writing and reading share. */
export interface SerdeParts<Id> extends SerdeSettings {
  readonly registry: SchemaRegistry<Id, unknown>;
  readonly rawBytes: boolean | undefined;
}

/**
 * Makes the function that gives a serde's own schemas for a subject, whose context says what their references mean.
 * Without references nothing has to be fetched, so a bad schema fails here, and the function needs no promise.
 */
export function ownSchemas<Id>(parts: SerdeParts<Id>): (subject?: string) => Own | Promise<Own> {
  const { registry, schema, readerSchema, rawBytes, codec } = parts;
  const prepare = (references: readonly SchemaReference[], types: readonly string[]): Own => ({
    writer: schema === undefined ? undefined : datumCodec({ schema: standalone(schema, types), rawBytes }, codec),
    readerSchema: readerSchema && standaloneReader(readerSchema, types),
    references,
  });
  if (!parts.references.length) {
    const ready = prepare(parts.references, []);
    return () => ready;
  }
  const byContext = new Cache<string, Own>(parts.cacheSize);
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
