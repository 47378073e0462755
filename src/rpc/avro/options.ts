import { isPlainObject } from '../../core/model/objects.ts';
import { isBoolean } from '../../core/options.ts';
import type { AvroOptions } from '../../formats/avro/options.ts';
import { LOGICAL_CHECKS } from '../../formats/avro/schema/logical.ts';

/** A class of errors. Its constructor is never called. */
export type ErrorClass = abstract new (...args: never) => Error;

/** The options that say what a protocol's types stand for. */
export interface ProtocolOptions
  extends Pick<AvroOptions, 'logicalTypes' | 'baseTypes' | 'pinBranches' | 'roundFloats' | 'strict'> {
  /** The classes of declared errors, by their full or short names. Default: an `Error` goes by its `name`. */
  readonly errors?: Readonly<Record<string, ErrorClass>> | undefined;
}

const isErrorClass = (value: unknown): boolean => typeof value === 'function' && value.prototype instanceof Error;

/** The checks of `ProtocolOptions`. */
export const PROTOCOL_CHECKS = {
  errors: (value: unknown): boolean => isPlainObject(value) && Object.values(value).every(isErrorClass),
  ...LOGICAL_CHECKS,
  pinBranches: isBoolean,
  roundFloats: isBoolean,
  strict: isBoolean,
};
