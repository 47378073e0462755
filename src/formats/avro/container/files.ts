import { CodecError, relocate } from '../../../core/error.ts';
import type { Direct } from '../../../core/format.ts';
import type { Rules } from '../../../core/rules.ts';
import { concat } from '../../../core/text.ts';
import { type DeriveOptions, Samples } from '../derive/derive.ts';
import { type Loaded, loadSchema } from '../schema/load.ts';
import type { Type } from '../schema/types.ts';
import { fromTree, lower, walkValue } from '../values/lower.ts';
import { DatumReader } from '../values/read.ts';
import { DatumWriter } from '../values/write.ts';
import { toError } from '../wire/fault.ts';
import type { BlockCodec } from './block-codec.ts';
import { findCodec } from './codecs.ts';
import { type ReadSettings, readContainer, readOnlyRecord } from './read.ts';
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
export interface Known {
  readonly writer?: readonly [Loaded, DatumWriter] | undefined;
  /** Compiles the reading of a writer's type. Default: as that same type. */
  readonly readerOf?: ((writer: Type) => DatumReader) | undefined;
}

const MOST_SAMPLED = 2 ** 23;
const CACHED_SCHEMAS = 32;
const CACHED_SCHEMA_LENGTH = 2 ** 15;

/** Remembers what was compiled, by a schema's whole text: a fingerprint would confuse logical types. */
function cached<T>(compile: (schema: string) => T): (schema: string) => T {
  const cache = new Map<string, T>();
  return (schema) => {
    const compiled = cache.get(schema) ?? compile(schema);
    if (cache.size >= CACHED_SCHEMAS && !cache.has(schema)) cache.clear();
    if (schema.length <= CACHED_SCHEMA_LENGTH) cache.set(schema, compiled);
    return compiled;
  };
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
    const samples = new Samples(rules);
    for (const value of values) samples.add(value, true);
    const schema = JSON.stringify(values.length ? samples.schema(options, isOpen) : 'null');
    return new ContainerWriter(schema, writerOf(schema), writing);
  }

  function encode(value: unknown): Uint8Array {
    const given = known.writer ? value : lower(value, rules);
    const file = start([given], false);
    return concat([file.header, file.add(given, !known.writer) ?? (file.flush() as Uint8Array)]);
  }

  async function* encodeStream(values: AsyncIterable<unknown>): AsyncGenerator<Uint8Array, void> {
    let file = known.writer && start([], true);
    /** The first records, lowered, which also keeps them from changing while they wait. */
    const held: unknown[] = [];
    let heldSize = 0;
    let record = 0;
    let advice = '';

    function* release(): Generator<Uint8Array, ContainerWriter> {
      const first = held.splice(0);
      const started = start(first, true);
      const last = record;
      file = started;
      yield started.header;
      for (record = 1; record <= first.length; record++) {
        const block = started.add(first[record - 1], true);
        if (block) yield block;
      }
      record = last;
      const source = last === 1 ? 'record' : `${last} records`;
      advice = `. The schema was derived from the first ${source}: pass avro() a larger sampleSize, samples or a schema`;
      return started;
    }

    let failure: unknown;
    try {
      if (file) yield file.header;
      for await (const value of values) {
        record++;
        if (file) {
          const block = file.add(value);
          if (block) yield block;
          continue;
        }
        const [tree, size] = walkValue(value, rules);
        heldSize += size;
        if (held.push(fromTree(tree, rules)) >= sampleSize || heldSize > MOST_SAMPLED) yield* release();
      }
      if (!file) yield* release();
    } catch (error) {
      const { code, reason } = toError(error);
      const place = code === 'io' ? undefined : record || undefined;
      failure = relocate(toError(error), { record: place });
      if (code === 'schema-mismatch') failure = new CodecError(code, reason + advice, { ...(failure as CodecError) });
      if (held.length) yield* release();
    }
    // As in every format, the records before a failure reach the reader.
    const last = file?.flush();
    if (last) yield last;
    if (failure) throw failure;
  }

  return {
    encode,
    decode: (data) => readOnlyRecord(data, reading),
    encodeStream,
    decodeStream: (chunks) => readContainer(chunks, reading),
  };
}
