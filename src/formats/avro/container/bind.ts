import type { Direct } from '../../../core/builtin-format.ts';
import { Recent } from '../../../core/recent.ts';
import type { Rules } from '../../../core/rules.ts';
import { concat } from '../../../core/text.ts';
import { type DeriveOptions, Samples } from '../derive/derive.ts';
import { type Loaded, loadSchema } from '../schema/load.ts';
import type { Type } from '../schema/types.ts';
import { lower } from '../values/lower.ts';
import { DatumReader } from '../values/read.ts';
import { DatumWriter } from '../values/write.ts';
import type { BlockCodec } from './block-codec.ts';
import { findCodec } from './codecs.ts';
import { type ReadSettings, readContainer, readOnlyRecord } from './read.ts';
import { writeContainer } from './stream.ts';
import { ContainerWriter, type WriteSettings } from './write.ts';

/** How to write and read container files. */
export interface ContainerOptions {
  /** How to compress blocks: `'null'`, `'deflate'`, `'snappy'`, or the name of one of `codecs`. Default: `'null'`. */
  readonly codec?: string | undefined;
  /** More codecs, or replacements for the built-in ones. Default: none. */
  readonly codecs?: readonly BlockCodec[] | undefined;
  /** Entries for the header, whose keys must not start with `avro.`. Default: none. */
  readonly metadata?: Readonly<Record<string, string | Uint8Array>> | undefined;
  /** The bytes of records at which a block is written. 1 writes each record at once. Default: 65,536. */
  readonly blockSize?: number | undefined;
  /** How many first records a stream with no schema derives one from; fewer if they pass 8 MiB. Default: 1,000. */
  readonly sampleSize?: number | undefined;
}

/** The schemas that a codec was given, where it has any. */
interface Known {
  readonly writer?: readonly [Loaded, DatumWriter] | undefined;
  /** Compiles the reading of a writer's type. Default: as that same type. */
  readonly readerOf?: ((writer: Type) => DatumReader) | undefined;
}

const CACHED_SCHEMAS = 32;
const CACHED_SCHEMA_LENGTH = 2 ** 15;

/** Remembers what was compiled, by a schema's whole text: a fingerprint would confuse logical types. */
function cached<T>(compile: (schema: string) => T): (schema: string) => T {
  const cache = new Recent<string, T>(CACHED_SCHEMAS);
  return (schema) =>
    schema.length > CACHED_SCHEMA_LENGTH ? compile(schema) : (cache.get(schema) ?? cache.set(schema, compile(schema)));
}

/** Writes and reads container files for one codec. */
export function bindFiles(
  rules: Rules,
  options: ContainerOptions & DeriveOptions,
  known: Known = {},
): Direct<Uint8Array> {
  const { codecs, metadata = {}, blockSize = 2 ** 16, sampleSize = 1000 } = options;
  const writing: WriteSettings = {
    rules,
    codec: findCodec(options.codec ?? 'null', codecs, true),
    metadata,
    blockSize,
  };
  const typeOf = (schema: string): Type => loadSchema(schema, { strict: false }, rules.limits).type;
  const writerOf = cached((schema) => new DatumWriter(typeOf(schema), rules));
  const reading: ReadSettings = {
    rules,
    codecs,
    open: cached((schema) => {
      const type = typeOf(schema);
      return [type, known.readerOf?.(type) ?? new DatumReader(type, type, rules)] as const;
    }),
  };

  /** Starts a file, with the given schema or one derived from some lowered values. */
  function start(values: readonly unknown[], isOpen: boolean): ContainerWriter {
    if (known.writer) return new ContainerWriter(known.writer[0].text, known.writer[1], writing);
    const samples = new Samples(rules, options.profile);
    // A file of no rows still needs a record at its root.
    if (options.profile && !values.length) samples.add(null);
    for (const value of values) samples.add(value, true);
    const schema = JSON.stringify(values.length || options.profile ? samples.schema(options, isOpen) : 'null');
    return new ContainerWriter(schema, writerOf(schema), writing);
  }

  function encode(value: unknown): Uint8Array {
    const given = known.writer ? value : lower(value, rules);
    const file = start([given], false);
    return concat([file.header, file.add(given, !known.writer) ?? (file.flush() as Uint8Array)]);
  }

  return {
    encode,
    decode: (data) => readOnlyRecord(data, reading),
    encodeStream: (values) =>
      writeContainer(values, {
        rules,
        sampleSize: known.writer ? 0 : sampleSize,
        start: (samples) => start(samples, true),
      }),
    decodeStream: (chunks) => readContainer(chunks, reading),
  };
}
