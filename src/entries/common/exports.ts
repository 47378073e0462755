// What `typed-map-codec` and `typed-map-codec/core` both export.
export { Complex } from '../../../adapters/complex.ts';
export { Duration } from '../../../adapters/duration.ts';
export { Rat } from '../../../adapters/rat.ts';
export { Time } from '../../../adapters/time.ts';
export type { Adapter } from '../../core/adapters/adapter.ts';
export { defineAdapter } from '../../core/adapters/define-adapter.ts';
export type { Codec, SchemaCodec } from '../../core/codec.ts';
export { CodecError, type ErrorCode } from '../../core/errors/error.ts';
export type { Format, FormatOptions, Native, Position, Splitter, Streams } from '../../core/format/format.ts';
export type { Entry, Part, Place, Syntax } from '../../core/format/syntax.ts';
export type { Limits } from '../../core/limits/limits.ts';
export { Box, type NativeTree, type Tree } from '../../core/model/tree.ts';
export { Typed, typed } from '../../core/model/typed.ts';
export type { Shape } from '../../core/options.ts';
export type { SchemaShape } from '../../core/shaper.ts';
export type { StandardSchema } from '../../core/standard-schema.ts';
export { query } from '../../query/query.ts';
export { defineShape } from '../../shapes/shape.ts';
