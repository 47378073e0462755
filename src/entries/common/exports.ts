// What `typed-map-codec` and `typed-map-codec/core` both export.
export { Complex } from '../../../adapters/complex.ts';
export { Duration } from '../../../adapters/duration.ts';
export { Rat } from '../../../adapters/rat.ts';
export { Time } from '../../../adapters/time.ts';
export type { Adapter } from '../../core/adapter.ts';
export type { Codec } from '../../core/codec.ts';
export { defineAdapter } from '../../core/define-adapter.ts';
export { CodecError, type ErrorCode } from '../../core/error.ts';
export type { Format, FormatOptions, Native, Position, Splitter, Streams } from '../../core/format.ts';
export type { Limits } from '../../core/limits.ts';
export type { Shape } from '../../core/options.ts';
export { query } from '../../core/query/query.ts';
export type { StandardSchema } from '../../core/schema.ts';
export { defineShape } from '../../core/shapes/shape.ts';
export type { Entry, Part, Place, Syntax } from '../../core/syntax.ts';
export { Box, type NativeTree, type Tree } from '../../core/tree.ts';
export { Typed, typed } from '../../core/typed.ts';
