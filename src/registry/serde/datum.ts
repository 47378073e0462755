import { allAdapters } from '../../../adapters/all.ts';
import { buildCodec } from '../../core/codec.ts';
import { type CodecError, relocate } from '../../core/errors/error.ts';
import type { CodecSettings } from '../../core/options.ts';
import { concat } from '../../core/text/text.ts';
import { avro } from '../../formats/avro/avro.ts';
import type { AvroOptions } from '../../formats/avro/options.ts';

/** Writes and reads the datums of one schema. */
export interface DatumCodec {
  encode(value: unknown): Uint8Array<ArrayBuffer>;
  /** `offset` is where the datum starts in its message, so that errors count from the message's start. */
  decode(datum: Uint8Array, offset?: number): unknown;
}

/** The options of `avro` that say how values meet a schema. */
export type ValueOptions = Pick<AvroOptions, 'pinBranches' | 'roundFloats' | 'logicalTypes' | 'baseTypes'>;

/** Those options, and the codec's. */
export type DatumSettings = CodecSettings & ValueOptions;

/** Standalone schemas, and how the envelope holds their datums. */
interface DatumSchemas {
  readonly schema: string;
  readonly readerSchema?: string | undefined;
  readonly rawBytes: boolean | undefined;
}

/** Makes the codec for a writer's schema. */
export function datumCodec(schemas: DatumSchemas, settings: DatumSettings): DatumCodec {
  const { pinBranches, roundFloats, logicalTypes, baseTypes, ...options } = settings;
  const { schema, readerSchema, rawBytes } = schemas;
  const format = avro({ schema, readerSchema, strict: false, pinBranches, roundFloats, logicalTypes, baseTypes });
  const codec = buildCodec({ ...options, format }, { formats: {}, builtins: allAdapters });
  const json = JSON.parse(schema);
  const isRaw = rawBytes && (json.type ?? json) === 'bytes';
  return {
    encode(value) {
      const datum = codec.encode(value) as Uint8Array<ArrayBuffer>;
      return isRaw ? datum.subarray(datum.findIndex((byte) => byte < 0x80) + 1) : datum;
    },
    decode(datum, offset = 0) {
      const bytes = isRaw ? concat([lengthPrefix(datum.length), datum]) : datum;
      try {
        return codec.decode(bytes);
      } catch (caught) {
        const error = caught as CodecError;
        if (error.offset === undefined) throw error;
        throw relocate(error, { offset: offset + Math.max(0, error.offset + datum.length - bytes.length) });
      }
    },
  };
}

/** A length as Avro writes it: doubled, in groups of seven bits. */
function lengthPrefix(length: number): Uint8Array {
  const groups: number[] = [];
  let rest = length * 2;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) groups.push((rest % 0x80) | 0x80);
  return Uint8Array.of(...groups, rest);
}
