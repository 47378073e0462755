export type { Adapter } from '../core/adapters/adapter.ts';
export type { ErrorCode } from '../core/errors/error.ts';
export type { Tree } from '../core/model/tree.ts';
export type { StandardSchema } from '../core/standard-schema.ts';
export { type Codec, type CodecOptions, createCodec } from '../mini/codec.ts';
export { CodecError } from '../mini/errors.ts';
