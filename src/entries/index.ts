import { buildCodec, type Codec, type SchemaCodecOf } from '../core/codec.ts';
import { traced, tracedAsync } from '../core/errors/trace.ts';
import type { Format, WireOf } from '../core/format/format.ts';
import type { BaseOptions, Shape } from '../core/options.ts';
import type { SchemaShape } from '../core/shaper.ts';
import { type Guessable, type GuessOptions, guessShapeWith } from '../shapes/guess/guess-shape.ts';
import { shapeFromSchema } from '../shapes/schema/shape-from.ts';
import { type JsonSchemaOptions, jsonSchemaOfShape } from '../shapes/schema/to-json-schema.ts';
import { shapeOfSamples } from '../shapes/shape.ts';
import { speltShape } from '../shapes/spellings/shaper.ts';
import { type FormatName, NAMED } from './common/named-formats.ts';

export { ByteSize } from '../../adapters/byte-size.ts';
export { Decimal } from '../../adapters/decimal.ts';
export { temporalAdapters } from '../../adapters/temporal.ts';
export * from './common/exports.ts';
export type { FormatName, JsonSchemaOptions };

/** The options of `createCodec`. */
export type CodecOptions<F extends FormatName | Format = FormatName | Format> = BaseOptions<F>;

/**
 * Makes a codec that validates with the schema of a shape from `shapeFrom`, and has that schema's types.
 * @example const codecOf = (shape: SchemaShape<{ id: bigint }>) => createCodec({ shape });
 */
export function createCodec<F extends FormatName | Format = 'json', Output = unknown, Input = Output>(
  options: CodecOptions<F> & { readonly shape: SchemaShape<Output, Input> },
): SchemaCodecOf<F, Output, Input>;
/**
 * Makes a codec. With no options it writes JSON, with every built-in adapter.
 * @example
 * const codec = createCodec({ format: 'yaml' });
 * codec.decode(codec.encode({ due: new Date(0), tags: new Set(['a']) })); // the same Date and Set
 */
export function createCodec<F extends FormatName | Format = 'json'>(options?: CodecOptions<F>): Codec<WireOf<F>>;
/** Makes a codec for a text format that is written in place. */
export function createCodec(options: CodecOptions<Format<string>>): Codec<string>;
/** Makes a codec for a binary format that is written in place. */
export function createCodec(options: CodecOptions<Format<Uint8Array>>): Codec<Uint8Array>;
/** TypeScript explains a wrong call by the last overload, and this one lets it name what a format lacks. */
export function createCodec(options: CodecOptions): Codec<Uint8Array>;
export function createCodec(options: CodecOptions = {}): Codec {
  return traced(createCodec, () => buildCodec(options, NAMED));
}

/**
 * Makes a shape from the types in some samples. Where they disagree, a path has no type.
 * @example createCodec({ shape: shapeOf({ wait: Duration.seconds(1) }) }).decode('{"wait": "90s"}');
 */
export function shapeOf(sample: unknown, ...more: unknown[]): Shape {
  return shapeOfSamples([sample, ...more], NAMED.builtins);
}

/** The types that a schema states, as those of zod, valibot and ArkType do. */
type TypesOf<Schema> = Schema extends { readonly '~standard': { readonly types?: infer Types } }
  ? NonNullable<Types>
  : unknown;
type OutputOf<Schema> = TypesOf<Schema> extends { readonly output: infer Output } ? Output : unknown;
type InputOf<Schema> = TypesOf<Schema> extends { readonly input: infer Input } ? Input : OutputOf<Schema>;

/**
 * Makes a shape from a schema of zod 4 or valibot, or one that follows Standard JSON Schema. Whatever takes the shape
 * then needs no tags, validates with the schema, and has its types.
 * @example
 * // `Order` is a schema such as `z.object({ id: z.bigint() })`.
 * const idOf = (Order: StandardSchema<{ id: bigint }>) =>
 *   createCodec({ shape: shapeFrom(Order) }).decode('{"id": 7}').id;
 */
export function shapeFrom<Schema extends { readonly '~standard': object }>(
  schema: Schema,
): SchemaShape<OutputOf<Schema>, InputOf<Schema>>;
/**
 * Makes a shape from a JSON Schema, by its formats `date-time`, `duration`, `uri`, `int64` and `byte`. It does not
 * validate, and `T` is taken on trust.
 * @example shapeFrom({ type: 'object', properties: { placed: { type: 'string', format: 'date-time' } } });
 */
export function shapeFrom<T = unknown>(schema: object | boolean): SchemaShape<T>;
export function shapeFrom(schema: unknown): Shape {
  return traced(shapeFrom, () => shapeFromSchema(schema, NAMED.builtins));
}

/**
 * Gives the JSON Schema of the documents that are written under a shape, for editors and OpenAPI.
 * @example toJsonSchema(shapeOf({ wait: Duration.seconds(1) }));
 */
export function toJsonSchema(shape: Shape, options: JsonSchemaOptions = {}): Record<string, unknown> {
  return traced(toJsonSchema, () => jsonSchemaOfShape(shape, options, NAMED.builtins));
}

/**
 * Makes a shape from paths and their types. A type is a tag, `string`, `number` or `boolean`, and may be followed by its
 * spelling, as in `int; missing=NA`. Where several paths match, the most specific wins.
 * @example createCodec({ shape: defineShape({ '**.id': 'int' }) }).decode('{"id": 7}'); // { id: 7n }
 */
export function defineShape(types: Readonly<Record<string, string>>): Shape {
  return traced(defineShape, () => speltShape(types));
}

/**
 * Makes a shape from all the values of a document or a stream that has no types, such as a CSV file. It finds numbers,
 * booleans, dates, times and markers for a missing value, and leaves as text what would change or has two readings.
 * @example const shape = await guessShape('{"day": "25/12/2031"}', { onNotice: console.warn });
 */
export function guessShape(data: Guessable, options: GuessOptions<FormatName | Format> = {}): Promise<Shape> {
  return tracedAsync(guessShape, () => guessShapeWith(data, options, NAMED));
}
