import { decodeUtf8 } from '../../../bytes/io/utf8.ts';
import { tracedAsync, tracedStream } from '../../../core/errors/trace.ts';
import { type BaseOptions, checkOptions } from '../../../core/options.ts';
import { createRules } from '../../../core/rules.ts';
import { type Source, toByteChunks } from '../../../core/streams/sources.ts';
import { loadSchema } from '../schema/load.ts';
import { parseExactly } from '../schema/text.ts';
import type { SchemaJson } from '../schema/types.ts';
import { toError } from '../wire/fault.ts';
import { Scanner } from './scanner.ts';

/** The header of a container file, and the way on through the file. */
export interface ContainerHeader {
  /** The writer's schema. */
  readonly schema: SchemaJson;
  /** The name of the blocks' codec, such as `deflate`. */
  readonly codec: string;
  /** The entries whose keys do not start with `avro.`: text, or bytes where they are not UTF-8. */
  readonly metadata: Record<string, string | Uint8Array>;
  /** The whole file, from its first byte, for `decodeStream`. It can be read once. */
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Releases the source. Call it unless you read `chunks`. */
  close(): Promise<void>;
}

/**
 * Reads a container's header from bytes or a stream, taking only the chunks that hold it. Default: the usual limits.
 * @example
 * const header = await readHeader(createCodec({ format: avro() }).encode({ id: 1n }));
 * console.log(header.schema, header.codec);
 * await header.close();
 */
export function readHeader(
  source: Source<Uint8Array | ArrayBuffer> | Uint8Array,
  options: Pick<BaseOptions<unknown>, 'limits'> = {},
): Promise<ContainerHeader> {
  return tracedAsync(readHeader, async () => {
    const { limits } = createRules(checkOptions(options, { limits: () => true }), () => []);
    const rest = toByteChunks(source, false);
    const taken: Uint8Array[] = [];
    const close = async (): Promise<void> => void (await rest.return());

    async function next(): Promise<IteratorResult<Uint8Array>> {
      // The source may use a chunk's memory again for the next.
      if (taken.length) taken.push(new Uint8Array(taken.pop() as Uint8Array));
      const step = await rest.next();
      if (!step.done) taken.push(step.value);
      return step;
    }

    async function* replay(): AsyncGenerator<Uint8Array, void> {
      try {
        yield* taken.splice(0);
        yield* rest;
      } finally {
        await close();
      }
    }

    try {
      const chunks = tracedStream(readHeader, replay);
      const scanner = new Scanner(limits);
      const { schema, codec, metadata } = await scanner.from({ next }, scanner.header());
      loadSchema(schema, { strict: false }, limits);
      const own = [...metadata].filter(([key]) => !key.startsWith('avro.'));
      return {
        schema: parseExactly(schema, limits) as SchemaJson,
        codec,
        metadata: Object.fromEntries(own.map(([key, bytes]) => [key, decodeUtf8(bytes, 0, bytes.length) ?? bytes])),
        chunks,
        close,
      };
    } catch (error) {
      await close();
      throw toError(error);
    }
  });
}
