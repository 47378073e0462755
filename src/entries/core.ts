import { coreAdapters } from '../../adapters/dependency-free.ts';
import { buildCodec, type Codec, type SchemaCodecOf } from '../core/codec.ts';
import { traced } from '../core/errors/trace.ts';
import type { Format, WireOf } from '../core/format/format.ts';
import type { BaseOptions, Shape } from '../core/options.ts';
import type { SchemaShape } from '../core/shaper.ts';
import { jsonFormat } from '../formats/json/index.ts';
import { shapeOfSamples } from '../shapes/shape.ts';
import { entryPointOf } from './common/entry-points.ts';

export * from './common/exports.ts';

/** The options of `createCodec`. */
export type CodecOptions<F extends 'json' | Format = 'json' | Format> = BaseOptions<F>;

/**
 * Makes a codec that validates with the schema of a shape from `shapeFrom`, and has that schema's types.
 * @example const codecOf = (shape: SchemaShape<{ id: bigint }>) => createCodec({ shape });
 */
export function createCodec<F extends 'json' | Format = 'json', Output = unknown, Input = Output>(
  options: CodecOptions<F> & { readonly shape: SchemaShape<Output, Input> },
): SchemaCodecOf<F, Output, Input>;
/**
 * Makes a codec for JSON or for a `Format` object, with every built-in adapter but that of `Decimal`.
 * @example
 * const codec = createCodec();
 * codec.decode(codec.encode({ due: new Date(0), tags: new Set(['a']) })); // the same Date and Set
 */
export function createCodec<F extends 'json' | Format = 'json'>(options?: CodecOptions<F>): Codec<WireOf<F>>;
/** Makes a codec for a text format that is written in place. */
export function createCodec(options: CodecOptions<Format<string>>): Codec<string>;
/** Makes a codec for a binary format that is written in place. */
export function createCodec(options: CodecOptions<Format<Uint8Array>>): Codec<Uint8Array>;
/** TypeScript explains a wrong call by the last overload, and this one lets it name what a format lacks. */
export function createCodec(options: CodecOptions): Codec<Uint8Array>;
export function createCodec(options: CodecOptions = {}): Codec {
  return traced(createCodec, () =>
    buildCodec(options, { formats: { json: jsonFormat }, builtins: coreAdapters, entryPointOf }),
  );
}

/**
 * Makes a shape from the types in some samples. Where they disagree, a path has no type.
 * @example createCodec({ shape: shapeOf({ wait: Duration.seconds(1) }) }).decode('{"wait": "90s"}');
 */
export function shapeOf(sample: unknown, ...more: unknown[]): Shape {
  return shapeOfSamples([sample, ...more], coreAdapters);
}
