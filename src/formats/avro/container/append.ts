import { allAdapters } from '../../../../adapters/all.ts';
import type { BuiltinFormat } from '../../../builtin-format.ts';
import { buildCodec } from '../../../core/codec.ts';
import { tracedStream } from '../../../core/errors/trace.ts';
import type { CodecSettings } from '../../../core/options.ts';
import { createRules } from '../../../core/rules.ts';
import { releasing, type Source, toByteChunks } from '../../../core/streams/sources.ts';
import { concat } from '../../../core/text/text.ts';
import type { Sequel } from '../../../node/avro/capability.ts';
import { avro } from '../avro.ts';
import type { AvroOptions } from '../options.ts';
import { splitOptions, VALUE_OPTIONS, type ValueOptions } from '../toolkit/options.ts';
import { Output } from '../wire/output.ts';
import { Scanner } from './scanner.ts';

/** The options of `encodeAppended`: those of `createCodec`, and those of `avro` that the file's header leaves open. */
export type AppendOptions = CodecSettings & ValueOptions & Pick<AvroOptions, 'blockSize' | 'codecs'>;

/** Reads a file's header, and releases the source. `writer` makes the format. Default: `avro`, with the options. */
export async function sequelOf(
  file: Source<Uint8Array | ArrayBuffer> | Uint8Array,
  options: AppendOptions,
  writer?: (schema: string, codec: string) => BuiltinFormat,
): Promise<Sequel> {
  const [own, settings] = splitOptions(options, ['blockSize', 'codecs', ...VALUE_OPTIONS]);
  const { limits } = createRules(settings, () => []);
  const chunks = toByteChunks(file, false);
  const old = new Scanner(limits);
  const { schema, codec } = await old.from(chunks, old.header()).finally(() => chunks.return());
  const format = writer?.(schema, codec) ?? avro({ ...own, schema, codec, strict: false });
  const { encodeStream } = buildCodec({ ...settings, format }, { formats: {}, builtins: allAdapters });

  /** Writes the values as a new file with the same header, and yields its blocks with the old file's sync marker. */
  async function* encode(values: Source<unknown>): AsyncGenerator<Uint8Array, void> {
    const fresh = encodeStream(values) as AsyncGenerator<Uint8Array, void>;
    const scanner = new Scanner(limits);
    try {
      await scanner.from(fresh, scanner.header());
      for (;;) {
        const block = await scanner.from(fresh, scanner.block());
        if (!block) return;
        const head = new Output(limits);
        head.long(block.count);
        head.long(block.data.length);
        yield concat([head.finish(), block.data, old.sync]);
      }
    } finally {
      await fresh.return();
    }
  }
  return { ending: old.sync, encode };
}

/**
 * Gives the bytes that add records to the end of a container file, in its own schema and codec. Only the header of
 * `file` is read, so its start will do.
 * @example
 * const file = createCodec({ format: avro() }).encode({ id: 1n });
 * for await (const block of encodeAppended(file, [{ id: 2n }])) console.log(block.length);
 */
export function encodeAppended(
  file: Source<Uint8Array | ArrayBuffer> | Uint8Array,
  values: Source<unknown>,
  options: AppendOptions = {},
): AsyncGenerator<Uint8Array, void, undefined> {
  return tracedStream(encodeAppended, () =>
    releasing(values, async function* (source) {
      yield* (await sequelOf(file, options)).encode(source);
    }),
  );
}
