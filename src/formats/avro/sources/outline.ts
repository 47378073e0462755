import type { Path } from '../../../core/errors/describe.ts';
import { CodecError, type ErrorCode, type ErrorDetails, type Reason } from '../../../core/errors/error.ts';

/** Where a part of a schema was written. It is worked out only for an error. */
export type SourceLocation = () => Pick<ErrorDetails, 'file' | 'line' | 'column' | 'path'>;

/** An object of JSON. */
export type Json = Record<string, unknown>;

/** The use of a named type, which may be defined later or elsewhere. */
export class Reference {
  /** The name as it was written. */
  readonly name: string;
  /** The namespace around it. */
  readonly namespace: string;
  readonly place: SourceLocation;

  constructor(name: string, namespace: string, place: SourceLocation) {
    this.name = name;
    this.namespace = namespace;
    this.place = place;
  }
}

/** The file that another one needs. */
export interface Import {
  readonly kind: 'idl' | 'protocol' | 'schema';
  readonly location: string;
  readonly place: SourceLocation;
}

/** One file as JSON, in whichever language it was written. */
export interface Outline {
  /** Its types and imports, in their order. */
  readonly parts: readonly ({ readonly type: unknown; readonly path: Path } | Import)[];
  readonly namespace: string;
  /** The type that the file as a whole stands for, if any. */
  readonly main?: { readonly type: unknown } | undefined;
  /** The attributes and messages of a protocol. */
  readonly protocol?: Json | undefined;
  /** The place of a part, given its path in JSON, or the nearest object of the outline around it. */
  placeOf(path: Path, around: object | undefined): SourceLocation;
}

/** Refuses a part of a schema. */
export function refuse(place: SourceLocation, reason: Reason, code: ErrorCode = 'invalid-schema'): never {
  throw new CodecError(code, reason, place());
}
