import type { Schema } from '../formats/avro/schema/types.ts';
import type { Rule } from './data-rules.ts';

/** How a message carries the id of its schema beside the Avro datum. */
export interface Envelope<Id, Message> {
  /** Makes a message. */
  wrap(id: Id, datum: Uint8Array<ArrayBuffer>): Message;
  /** Takes a message apart. `offset` is where the datum starts in it, for errors. Default: 0. */
  unwrap(message: unknown): { readonly id: Id; readonly datum: Uint8Array; readonly offset?: number };
  /** Whether a datum whose whole schema is `bytes` goes without its length. Default: `false`. */
  readonly rawBytes?: boolean;
}

/** Says where a named type that a schema uses is registered. */
export interface SchemaReference {
  /** The type's full name. */
  readonly name: string;
  /** On Confluent's registry, one that names no context is in that of the schema that refers to it. */
  readonly subject: string;
  /** The version's number, or -1 for the latest. */
  readonly version: number;
}

/** The references of one schema. */
export type References = readonly SchemaReference[];

/** A schema as a registry holds it. */
export interface RegisteredSchema<Id = number> {
  readonly id: Id;
  /** The schema's JSON text. */
  readonly schema: string;
  /** Default: none. */
  readonly references?: References | undefined;
  /** @internal The subject under which it was found, where that is in a context. */
  readonly subject?: string | undefined;
  /** @internal The rules that clients are meant to run. */
  readonly rules?: readonly Rule[] | undefined;
}

/** One version of a subject. */
export interface SchemaVersion<Id = number> extends RegisteredSchema<Id> {
  readonly subject: string;
  readonly version: number;
}

/** Where to look for an id. */
export interface IdOptions {
  /** The subject, or its context alone, where ids are counted for each context. Default: the default context. */
  readonly subject?: string | undefined;
  /** @internal Whether the id has just been given out. */
  readonly isNew?: boolean;
}

/** What a check of compatibility finds. */
export interface CompatibilityResult {
  compatible: boolean;
  /** Why not, in sentences. */
  reasons: string[];
}

/**
 * What a serde needs of a registry. What is not there rejects with the code `not-found`. `Id` is the type of its
 * schema ids, and `Message` is what its envelope makes.
 */
export interface SchemaRegistry<Id = number, Message = Uint8Array<ArrayBuffer>> {
  /** Adds a schema to a subject, unless it is there already, and gives its id. */
  register(subject: string, schema: Schema, references?: References): Promise<Id>;
  /** Gives the id of a schema that the subject has. It writes nothing. */
  lookUp(subject: string, schema: Schema, references?: References): Promise<Id>;
  /** Gives the schema that has this id. A number is ignored, so that `ids.map(registry.getById)` works. */
  getById(id: Id, options?: IdOptions | number): Promise<RegisteredSchema<Id>>;
  /** @internal Gives the schema that has this GUID. */
  getByGuid?(guid: string, options: { subject: string | undefined }): Promise<RegisteredSchema<string>>;
  /** @internal Gives the text of the schema that has this id, with the types that it refers to inlined by the server. */
  getInlined?(id: Id, options: { subject: string | undefined }): Promise<string>;
  /** @internal Whether a schema may have rules that `register` and `lookUp` do not tell of. */
  readonly hasRules?: boolean;
  /** Gives a version, by default the latest; with `deleted`, even a deleted one. References need it. */
  getVersion?(
    subject: string,
    version?: number | 'latest',
    options?: {
      deleted?: boolean;
      /** @internal The subject of the schema that refers to this one. */
      referrer?: string | undefined;
    },
  ): Promise<SchemaVersion<Id>>;
  /** How a message carries the id. Default: Confluent's zero byte and 4-byte id. */
  readonly envelope?: Envelope<Id, Message>;
}

/** A registry that can be browsed and tidied too: the one in memory, or Confluent's. */
export interface ManagedRegistry extends SchemaRegistry {
  getVersion: NonNullable<SchemaRegistry['getVersion']>;
  /** Gives the subjects that have a version. */
  listSubjects(): Promise<string[]>;
  /** Gives a subject's versions, the oldest first. */
  listVersions(subject: string): Promise<number[]>;
  /** Deletes a subject's versions and gives their numbers. The ids stay, so that old messages can be read. */
  deleteSubject(subject: string): Promise<number[]>;
  /** Deletes one version and gives its number. The id stays. */
  deleteVersion(subject: string, version: number | 'latest'): Promise<number>;
  /** Says whether `register` would find a schema compatible, and if not, why. It writes nothing. */
  testCompatibility(subject: string, schema: Schema, references?: References): Promise<CompatibilityResult>;
}
