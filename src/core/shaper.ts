import type { Path } from './errors/describe.ts';
import type { CodecFormat, Operations } from './format/codec-format.ts';
import type { Node } from './model/tree.ts';
import type { Shape } from './options.ts';
import type { Rules } from './rules.ts';
import type { StandardSchema } from './standard-schema.ts';

/** A shape under one codec's rules. Where no format is given, the tree is JSON-safe. */
export interface Shaper {
  /** Gives a document's tree the tags that the shape stands for. */
  read(tree: unknown, rules: Rules, format?: CodecFormat): unknown;
  /** Takes those tags from a tagged tree. */
  write(tree: Node, rules: Rules, format?: CodecFormat): Node;
  /** Gives the value of a document's tree. Errors have their place in `data`. */
  decode(tree: unknown, rules: Rules, format?: CodecFormat, data?: string | Uint8Array): unknown;
  /** What takes the place of a codec's own ways to and from a format. */
  bind(format: CodecFormat, rules: Rules): Partial<Operations>;
  /** Its paths and their types. */
  readonly definition: Readonly<Record<string, string>>;
  /** The type of a single value at a path. */
  typeAt(path: Path): string | undefined;
  /** Whether a schema says that a path holds a plain list or map. */
  isCollectionAt?(path: Path): boolean;
}

/** A `Shape` as a codec sees it. The code of shapes comes with one, so a bundle that makes none has none. */
export interface ShapeOption {
  shaperFor(rules: Rules): Shaper;
  /** Only a shape that was made from a validator has this. */
  readonly validation?: Validation | undefined;
}

/** What is to be validated: a document in some format, or the list of a file's documents. */
export interface Documents {
  readonly format?: Pick<CodecFormat, 'rows'> | undefined;
  readonly isList?: boolean | undefined;
}

/** The validator that a shape carries. */
export interface Validation {
  /** The shape's validator, or `other` in its place. Either gets each value as the class that the shape declares. */
  schemaFor(documents?: Documents, other?: StandardSchema): StandardSchema;
  /** The value to write, such that reading it passes the validator. `readBack` writes a value and reads it again. */
  toWritable(value: unknown, readBack: (value: unknown) => unknown, documents?: Documents): unknown;
  /** A codec that validates what this one reads and writes. */
  around<Codec>(codec: Codec, documents: Documents): Codec;
}

/** The validation of a shape, if it has one. */
export const validationOf = (shape: Shape | undefined): Validation | undefined =>
  (shape as Partial<ShapeOption> | undefined)?.validation;

/** The validator of a shape, if it has one. `other` takes its place. */
export const validatorOf = (
  shape: Shape | undefined,
  documents?: Documents,
  other?: StandardSchema,
): StandardSchema | undefined => validationOf(shape)?.schemaFor(documents, other) ?? other;

/** The types of a schema, for TypeScript alone: what reading gives, and what writing takes. */
interface SchemaTypes<Output, Input> {
  readonly output: Output;
  readonly written: Input | Output;
}

/** A shape or codec that has the types of a schema. `Input` differs from `Output` where that has defaults or transforms. */
export interface WithTypes<Output, Input> {
  /** It exists only for TypeScript. */
  readonly '~types': SchemaTypes<Output, Input>;
}

/** What `shapeFrom` makes: a shape that also validates, and gives results the schema's type. */
export interface SchemaShape<Output = unknown, Input = Output> extends Shape, WithTypes<Output, Input> {}

/** A shape or codec under which reading gives a `T`, if it has types at all. */
export interface Gives<T> {
  readonly '~types'?: { readonly output: T };
}

/** A shape or codec under which writing takes a `T`, if it has types at all. */
export interface Takes<T> {
  readonly '~types'?: { readonly written: T };
}

/** `T`, where TypeScript is not to infer it from. It does what `NoInfer` does in TypeScript 5.4. */
export type Known<T> = [T][T extends unknown ? 0 : never];

/** The shape of a codec's rules, if they have one. */
export const shaperOf = (rules: Rules): Shaper | undefined =>
  (rules.shape as ShapeOption | undefined)?.shaperFor(rules);
