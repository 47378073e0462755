import { Encoder } from './encode/encoder.ts';
import { CodecError, type ErrorCode, wrap } from './errors/error.ts';
import { fromCaller, traced, tracedStream } from './errors/trace.ts';
import type { CodecFormat } from './format/codec-format.ts';
import { decodeTree, readDocument, writeDocument } from './format/documents.ts';
import type { WireOf } from './format/format.ts';
import { CONTAINER } from './limits/budget.ts';
import { checkSize } from './limits/limits.ts';
import type { Node, Tree } from './model/tree.ts';
import type { BaseOptions, Shape } from './options.ts';
import { type Preset, resolveFormat, withRecipe } from './preset.ts';
import { createRules, type Rules } from './rules.ts';
import { type Gives, shaperOf, type Takes, validationOf, type WithTypes } from './shaper.ts';
import { isMeantAsSchema, type StandardSchema, validateSync } from './standard-schema.ts';
import { readRecords, writeRecords } from './streams/records.ts';
import { iterate, releasing, type Source, toByteChunks } from './streams/sources.ts';
import { toBytes, toText } from './text/text.ts';

/** What `decode` takes: bytes, or for a text format a string too. */
export type Input<Wire> = Wire | Uint8Array | ArrayBuffer;

/** Writes and reads values in one format. `Wire` is `string` or `Uint8Array`. Its members need no `this`. */
export interface Codec<Wire extends string | Uint8Array = string | Uint8Array> {
  /** Writes a value as a document. */
  encode(value: unknown): Wire;
  /** Reads a document. `T` is taken on trust. */
  decode<T = unknown>(data: Input<Wire>): T;
  /** Reads a document and validates it with a Standard Schema, which gives the result its type. */
  decode<T>(data: Input<Wire>, schema: StandardSchema<T>): T;
  /** Turns a value into its tagged, JSON-safe tree. */
  serialize(value: unknown): Tree;
  /** Turns a tagged tree back into its value, and validates that with a Standard Schema, which gives it its type. */
  deserialize<T>(tree: unknown, schema: StandardSchema<T>): T;
  /** Turns a tagged tree back into its value. `T` is taken on trust. */
  deserialize<T = unknown>(tree: unknown): T;
  /** Writes values as a stream of records, taking the next value only when the last chunk has been taken. */
  encodeStream(values: Source<unknown>): AsyncGenerator<Wire, void, undefined>;
  /** Reads a stream of records from chunks cut anywhere. Stopping early releases the source. */
  decodeStream<T = unknown>(chunks: Source<Input<Wire>>): AsyncGenerator<T, void, undefined>;
}

/**
 * A codec whose shape comes from a schema. It validates what it reads and writes, and has the schema's types.
 * `Item` is a record of a stream, which in a table is one row.
 */
export interface SchemaCodec<Wire extends string | Uint8Array, Output, In = Output, Item = Output, ItemIn = In>
  extends WithTypes<Output, In> {
  /** Writes a value that the schema takes. */
  encode(value: In | Output): Wire;
  /** Reads a document and validates it. */
  decode(data: Input<Wire>): Output;
  /** Reads a document and validates it with another Standard Schema in place of the shape's. Without one, `T` is taken on trust. */
  decode<T = Output>(data: Input<Wire>, schema?: StandardSchema<T>): T;
  /** Reads a document and validates it. `list.map(codec.decode)` takes its type from this signature. */
  decode(data: Input<Wire>): Output;
  /** Turns a value that the schema takes into its JSON-safe tree. */
  serialize(value: In | Output): Tree;
  /** Turns a tree back into its value, and validates that. */
  deserialize(tree: unknown): Output;
  /** Validates the value with another Standard Schema in place of the shape's. Without one, `T` is taken on trust. */
  deserialize<T = Output>(tree: unknown, schema?: StandardSchema<T>): T;
  /** Turns a tree back into its value, and validates that. `list.map(codec.deserialize)` takes its type from this signature. */
  deserialize(tree: unknown): Output;
  /** Writes values that the schema takes as a stream of records. */
  encodeStream(values: Source<ItemIn | Item>): AsyncGenerator<Wire, void, undefined>;
  /** Reads a stream of records, and validates each. Stopping early releases the source. */
  decodeStream(chunks: Source<Input<Wire>>): AsyncGenerator<Item, void, undefined>;
  decodeStream<T>(chunks: Source<Input<Wire>>): AsyncGenerator<T, void, undefined>;
}

/** Whether a format has the mark that `csv` and `tsv` give. The type `any` has every key. */
type IsTable<F> = string extends keyof F ? false : '~table' extends keyof F ? true : false;

/** The type of a table's row, from the type of a row or of the list. */
type RowOf<T> = T extends readonly (infer Row)[] ? Row : T;

/** The codec for a `format` option and a schema's types. A table's document is a list, whichever the schema describes. */
export type SchemaCodecOf<F, Output, In> =
  IsTable<F> extends true
    ? SchemaCodec<string, RowOf<Output>[], readonly RowOf<In | Output>[], RowOf<Output>, RowOf<In>>
    : SchemaCodec<WireOf<F>, Output, In>;

// A function adds these to its options. The options' own types have none, so that any options serve for any `T`.

/** Options whose shape or codec, if it has types, gives a `T` when it reads. */
export interface Giving<T> {
  readonly shape?: (Shape & Gives<T>) | undefined;
  readonly codec?: (Codec & Gives<T>) | undefined;
}

/** Options whose shape or codec, if it has types, takes a `T` when it writes. */
export interface Taking<T> {
  readonly shape?: (Shape & Takes<T>) | undefined;
  readonly codec?: (Codec & Takes<T>) | undefined;
}

/** Builds a codec from an entry point's formats and adapters. */
export function buildCodec(options: BaseOptions<unknown>, preset: Preset): Codec {
  const format = resolveFormat(options?.format ?? 'json', preset);
  const codec = codecFrom(format, createRules(options, preset.builtins, format));
  return withRecipe(validationOf(options.shape)?.around(codec, { format }) ?? codec, options, preset);
}

/** Makes the codec for a format and its rules. It leaves a shape's validator to the caller. */
export function codecFrom(format: CodecFormat, rules: Rules): Codec {
  const { budget } = rules;
  const jsonSafeRules = { ...rules, native: undefined };
  const plain = {
    encode: (value: unknown) => writeDocument(value, format, rules),
    decode: (data: string | Uint8Array) => readDocument(data, format, rules),
  };
  const shaper = shaperOf(rules);
  const direct = { ...plain, ...format.bind?.(rules, plain), ...shaper?.bind(format, rules) };
  const own = (error: unknown, code: ErrorCode, verb: string): CodecError =>
    error instanceof CodecError ? error : wrap(error, code, `Cannot ${verb} ${format.name}`);

  function write(value: unknown, isWhole = false): string | Uint8Array {
    const data = direct.encode(value);
    // Never write what this codec would refuse to read.
    checkSize(data, rules.limits);
    if (isWhole) budget.resize(data.length);
    if (data.length * CONTAINER * 2 > budget.left) format.checkCost?.(data, rules);
    return data;
  }

  const writeWhole = (value: unknown): string | Uint8Array => write(value, true);

  function encode(value: unknown): string | Uint8Array {
    try {
      return budget.left < Infinity ? write(value) : budget.run(writeWhole, value, Infinity);
    } catch (error) {
      throw fromCaller(own(error, 'invalid-value', 'write'), encode);
    }
  }

  function decode(input: unknown, schema?: StandardSchema): unknown {
    let value: unknown;
    try {
      const data = typeof input === 'string' && !format.binary ? input : toBytes(input);
      checkSize(data, rules.limits);
      value = budget.run(direct.decode, format.binary ? data : toText(data), data.length);
    } catch (error) {
      throw fromCaller(own(error, 'syntax', 'read'), decode);
    }
    // `list.map(codec.decode)` passes an index.
    if (schema === undefined || typeof schema === 'number') return value;
    return traced(decode, () => validateSync(value, schema));
  }

  function toTree(value: unknown): Node {
    const tree = new Encoder(jsonSafeRules, true).root(value);
    return shaper ? shaper.write(tree, jsonSafeRules) : tree;
  }

  const fromTree = (tree: unknown): unknown =>
    shaper ? shaper.decode(tree, jsonSafeRules) : decodeTree(tree, jsonSafeRules, { copies: true });

  const serialize = (value: unknown): Tree => traced(serialize, () => budget.run(toTree, value) as Tree);
  const deserialize = <T>(tree: unknown, schema?: unknown): T =>
    traced(deserialize, () => {
      const value = budget.run(fromTree, tree);
      return (isMeantAsSchema(schema) ? validateSync(value, schema) : value) as T;
    });

  // A table's stream has a format of its own, which remembers the header.
  const rows = (): Codec | undefined =>
    format.streams ? undefined : format.rows && codecFrom(format.rows(rules), rules);

  function encodeStream(given: Source<unknown>): AsyncGenerator<string | Uint8Array, void> {
    const start = (source: Source<unknown>) =>
      direct.encodeStream?.(iterate(source)) ?? writeRecords(iterate(source), format, rules, encode);
    return tracedStream(encodeStream, () => rows()?.encodeStream(given) ?? releasing(given, start));
  }

  function decodeStream<T>(given: Source<unknown>): AsyncGenerator<T, void> {
    function start(source: Source<unknown>): AsyncGenerator<T, void> {
      const chunks = toByteChunks(source, !format.binary);
      return (direct.decodeStream?.(chunks) ?? readRecords(chunks, format, rules, decode)) as AsyncGenerator<T, void>;
    }
    return tracedStream(
      decodeStream,
      () => rows()?.decodeStream<T>(given as Source<string>) ?? releasing(given, start),
    );
  }

  return { encode, decode, serialize, deserialize, encodeStream, decodeStream };
}

/** Decodes one record as the codec would, with its limits and its shape, for a format that reads its own streams. */
export function recordDecoder(
  format: CodecFormat,
  rules: Rules,
  plain: (data: Uint8Array) => unknown,
): (data: Uint8Array) => unknown {
  const decode = shaperOf(rules)?.bind(format, rules).decode ?? plain;
  return (data) => {
    checkSize(data, rules.limits);
    return rules.budget.run(decode, data, data.length);
  };
}
