import { fail, type Reason } from '../../core/errors/error.ts';
import { isPlainObject, kindOf } from '../../core/model/objects.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import type { ContainerOptions } from './container/bind.ts';
import type { BlockCodec } from './container/block-codec.ts';
import { DERIVE_CHECKS, type DeriveOptions } from './derive/derive.ts';
import { SCHEMA_CHECKS, type SchemaOptions } from './schema/load.ts';
import { LOGICAL_CHECKS, type LogicalOptions } from './schema/logical.ts';
import type { Schema } from './schema/types.ts';

/** The options of `avro`. */
export interface AvroOptions extends SchemaOptions, DeriveOptions, LogicalOptions, ContainerOptions {
  /** The schema to write with, and that bare data was written with. Default: derived. */
  readonly schema?: Schema | undefined;
  /** The values to derive the schema from: a list or iterator of samples, or one alone. Default: those being written. */
  readonly samples?: unknown;
  /** The schema to read as, by Avro's rules of resolution. Default: the one to write with, or else each file's own. */
  readonly readerSchema?: Schema | undefined;
  /** Other schemas that single objects may have been written with. Default: none. */
  readonly writerSchemas?: readonly Schema[] | undefined;
  /**
   * What `encode` gives and `decode` takes. Streams are container files; for `'json'` they are JSON Lines, and for
   * `'raw'` bare datums one after another.
   * Default: `'binary'`, a bare datum; `'container'` with neither schema nor samples.
   */
  readonly encoding?: 'binary' | 'raw' | 'single-object' | 'container' | 'json' | undefined;
  /** Whether a value from a union of several named types comes as `typed(fullName, value)`. Default: `false`. */
  readonly pinBranches?: boolean | undefined;
  /** Whether a `float` of `schema` takes any number as the nearest that it holds, such as 0.1. Default: `false`. */
  readonly roundFloats?: boolean | undefined;
}

const isAnything = (): boolean => true;
const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 1;
const isCodec = (codec: BlockCodec | undefined): boolean =>
  typeof codec?.name === 'string' && typeof codec.decompress === 'function';
const isEntry = ([key, value]: [string, unknown]): boolean =>
  !key.startsWith('avro.') && (typeof value === 'string' || kindOf(value) === 'Uint8Array');

/** Refuses options that are unknown, wrong, or at odds with each other. */
export function checkAvroOptions(given: AvroOptions): AvroOptions {
  const options = checkOptions(given, {
    schema: isAnything,
    samples: isAnything,
    readerSchema: isAnything,
    writerSchemas: Array.isArray,
    encoding: (value) => ['binary', 'raw', 'single-object', 'container', 'json'].includes(value),
    pinBranches: isBoolean,
    roundFloats: isBoolean,
    ...LOGICAL_CHECKS,
    ...SCHEMA_CHECKS,
    ...DERIVE_CHECKS,
    codec: (value) => typeof value === 'string',
    codecs: (value: unknown) => Array.isArray(value) && value.every(isCodec),
    metadata: isPlainObject,
    blockSize: isCount,
    sampleSize: isCount,
  });
  const { encoding, metadata = {} } = options;
  const has = (name: keyof AvroOptions): boolean => name in options;
  const refuse = (reason: Reason): never => fail('invalid-option', reason);
  if (has('schema') && has('samples')) refuse('Give a schema or samples, not both');
  if (!has('schema') && !has('samples') && encoding && encoding !== 'container') {
    refuse([`The encoding ${encoding} needs a schema or samples`, 'to derive it from a shape alone, give samples: []']);
  }
  if (has('roundFloats') && !has('schema')) refuse('roundFloats needs a schema');
  if (has('samples') && (options.baseTypes || options.logicalTypes?.length)) {
    refuse(['baseTypes and logicalTypes are for a schema that is given, or that a file holds', 'leave samples out']);
  }
  for (const name of encoding === 'raw' ? (['codec', 'codecs', 'metadata', 'blockSize'] as const) : []) {
    if (has(name)) refuse(`The option ${name} is for container files, which the encoding raw has none of`);
  }
  if (has('writerSchemas') && encoding !== 'single-object') refuse("writerSchemas needs encoding: 'single-object'");
  for (const name of Object.keys(DERIVE_CHECKS) as (keyof DeriveOptions)[]) {
    if (has('schema') && has(name)) refuse([`The option ${name} is for a derived schema`, 'leave it out']);
  }
  if (!Object.entries(metadata).every(isEntry)) {
    refuse('metadata holds text or bytes, under keys that do not start with "avro."');
  }
  return options;
}
