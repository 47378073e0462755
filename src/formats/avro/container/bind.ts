import type { Direct } from '../../../core/format/codec-format.ts';
import type { Rules } from '../../../core/rules.ts';
import { declarationOf } from '../../../shapes/schema/read.ts';
import { type DeriveOptions, Samples } from '../derive/derive.ts';
import { structureOf } from '../derive/structure.ts';
import { type LoadedSchema, loadSchema } from '../schema/load.ts';
import type { Type } from '../schema/types.ts';
import { lower } from '../values/lower.ts';
import { DatumReader } from '../values/read/read.ts';
import { DatumWriter } from '../values/write/write.ts';
import type { BlockCodec } from './block-codec.ts';
import { bySchema, SizedCache } from './caches.ts';
import { findCodec } from './codecs.ts';
import { type ReadSettings, readContainer, readOnlyRecord } from './read.ts';
import { ContainerWriter, FileTemplate, type WriteSettings } from './write.ts';
import { writeContainer } from './write-stream.ts';

/** How to write and read container files. */
export interface ContainerOptions {
  /** How to compress blocks: `'null'`, `'deflate'`, `'snappy'`, `'zstandard'` where the runtime has it, or the name of one of `codecs`. Default: `'null'`. */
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
  readonly writer?: readonly [LoadedSchema, DatumWriter] | undefined;
  /** Compiles the reading of a writer's type. Default: as that same type. */
  readonly readerOf?: ((writer: Type) => DatumReader) | undefined;
}

/** Writes and reads container files for one codec. */
export function bindFiles(
  rules: Rules,
  options: ContainerOptions & DeriveOptions,
  known: Known = {},
): Direct<Uint8Array> {
  const { codecs, metadata = {}, blockSize = 2 ** 16, sampleSize = 1000 } = options;
  const codec = findCodec(options.codec ?? 'null', codecs, true);
  const writing: WriteSettings = { rules, codec, metadata, blockSize };
  const typeOf = (schema: string): Type => loadSchema(schema, { strict: false }, rules.limits).type;
  const undefinedFields = !!declarationOf(rules.shape);
  const templateOf = bySchema(
    (schema) => new FileTemplate(schema, new DatumWriter(typeOf(schema), rules, { undefinedFields }), writing),
  );
  const openTemplateOf = bySchema(
    (schema) =>
      new FileTemplate(schema, new DatumWriter(typeOf(schema), rules, { none: true, undefinedFields }), writing),
  );
  const byStructure = new SizedCache<FileTemplate>();
  let given: FileTemplate | undefined;
  const reading: ReadSettings = {
    rules,
    codecs,
    open: bySchema((schema) => {
      const type = typeOf(schema);
      return [type, known.readerOf?.(type) ?? new DatumReader(type, type, rules)] as const;
    }),
  };

  function ofKnown([{ text }, writer]: readonly [LoadedSchema, DatumWriter]): FileTemplate {
    given ??= new FileTemplate(text, writer, writing);
    return given;
  }

  /** Derives a schema from lowered values. If it depends on their `structure` alone, it is cached under that. */
  function derive(values: readonly unknown[], isOpen: boolean, structure?: string): FileTemplate {
    const samples = new Samples(rules, options.profile, true);
    for (const value of values) samples.add(value, true);
    const schema = JSON.stringify(samples.fileSchema(options, isOpen));
    const template = (isOpen ? openTemplateOf : templateOf)(schema);
    if (structure !== undefined && !samples.usedCounts) byStructure.set(structure, template, schema.length);
    return template;
  }

  function encode(value: unknown): Uint8Array {
    if (known.writer) return ofKnown(known.writer).fileOf(value, false);
    const lowered = lower(value, rules);
    const structure = options.profile === 'warehouse' ? undefined : structureOf(lowered, rules);
    const cached = structure && byStructure.get(structure);
    try {
      if (cached) return cached.fileOf(lowered, true);
    } catch (error) {
      // A shape's type may hold one value and not another of the same structure, as `uint8` holds 5 and not 500.
      if (!rules.shape) throw error;
    }
    return derive([lowered], false, structure).fileOf(lowered, true);
  }

  return {
    encode,
    decode: (data) => readOnlyRecord(data, reading),
    encodeStream: (values) =>
      writeContainer(values, {
        rules,
        suggestsOpen: !options.profile,
        sampleSize: known.writer ? 0 : sampleSize,
        start: (samples) => new ContainerWriter(known.writer ? ofKnown(known.writer) : derive(samples, true)),
      }),
    decodeStream: (chunks) => readContainer(chunks, reading),
  };
}
