/** An Avro schema as JSON: a type's name, a union, or an object. */
export type SchemaJson = string | SchemaJson[] | { [attribute: string]: unknown };

/** An Avro schema, as JSON or as the text of that JSON. */
export type Schema = string | object;

// The attributes that a derived schema adds, so that values come back exactly. Other readers ignore them.

/** On a type: the tag of its values, as `js.Set` on an array. */
export const TAG = 'tmc.tag';
/** On a field: the key that it stands for, where that is no legal name. */
export const KEY = 'tmc.key';
/** On a field: the first branch of its union stands for a missing key. */
export const OPTIONAL = 'tmc.optional';
/** On a field: it takes what no other field does. That is the other keys, or at the root a value of another kind. */
export const REST = 'tmc.rest';
/** On a record of one field, a box: it stands for that field, as for a second `long` in one union. */
export const BOX = 'tmc.box';
/** On a null, array or map: the tag of its pin, where no item shows it, as for an empty list of `int32`. */
export const PIN = 'tmc.pin';
/** On a type of integers: `number` or `bigint`, which its values are in JavaScript, whatever `integers` says. */
export const INTEGERS = 'tmc.integers';

/** The types that have no parts. */
export const PRIMITIVES = ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'] as const;

/** What names, namespace segments and symbols look like. */
export const LEGAL_NAME = /^[A-Za-z_]\w*$/;

/** The tags of integers. */
export const INTEGER_TAG = /^(u?int(8|16|32|64)?|\*big\.Int)$/;
/** The tags of other numbers. */
export const FLOAT_TAG = /^float(32|64)$/;

/** A logical type of your own. `T` is its values, and `Base` what its base type reads as. */
export interface LogicalType<T = unknown, Base = unknown> {
  /** The `logicalType` that schemas give it. */
  readonly name: string;
  /** Whether a value is one of this type's. It also chooses the branch of a union. */
  test(value: unknown): boolean;
  /** The value to write as the base type. `attributes` is the type's JSON in the schema. */
  toBase(value: T, attributes: Readonly<Record<string, unknown>>): Base;
  /** The value for what was read as the base type. */
  fromBase(base: Base, attributes: Readonly<Record<string, unknown>>): T;
}

interface Annotated {
  /** The JSON that the type was read from. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** The logical type, if it is known and valid here. */
  readonly logical?: string | undefined;
  /** The name of the logical type, where `custom` or the option `baseTypes` has replaced its built-in meaning. */
  readonly replaced?: string | undefined;
  /** The user's logical type, from the option `logicalTypes`. */
  readonly custom?: LogicalType | undefined;
  readonly tag?: string | undefined;
  readonly pin?: string | undefined;
}

interface Named extends Annotated {
  /** The full name. */
  readonly name: string;
  readonly aliases: readonly string[];
}

/** A field of a record. */
export interface Field {
  readonly name: string;
  /** The key in a value. */
  readonly key: string;
  readonly type: Type;
  /** The type of a value that is there: for an optional field, the union without its first branch. */
  readonly presentType: Type;
  readonly aliases: readonly string[];
  readonly optional: boolean;
  readonly hasDefault: boolean;
  readonly attributes: Readonly<Record<string, unknown>>;
}

/** A record. It is complete only once its fields are read, since they may refer to it. */
export interface RecordType extends Named {
  readonly kind: 'record';
  readonly fields: Field[];
  /** Whether it stands for the value of its one field. */
  readonly isBox: boolean;
  /** Whether its values take no bytes. */
  zeroWidth: boolean;
  /** What one value counts against `allowance`: 1, and 1 more for each null or empty fixed among its fields. */
  cost: number;
}

/** An enum. */
export interface EnumType extends Named {
  readonly kind: 'enum';
  readonly symbols: readonly string[];
  readonly indexes: ReadonlyMap<string, number>;
  /** The symbol that a reader takes for those that it does not know. */
  readonly fallback: string | undefined;
}

/** A union. */
export interface UnionType extends Annotated {
  readonly kind: 'union';
  readonly branches: readonly Type[];
}

/** A parsed schema. References to named types are resolved, so it may have cycles. */
export type Type =
  | (Annotated & { readonly kind: (typeof PRIMITIVES)[number] })
  | (Annotated & { readonly kind: 'array' | 'map'; readonly items: Type })
  | (Named & { readonly kind: 'fixed'; readonly size: number })
  | RecordType
  | EnumType
  | UnionType;

/** The name that tells a type from the other branches of a union. */
export function branchName(type: Type): string {
  return 'name' in type ? type.name : type.kind;
}

/** The tag that pins a value to a branch. A tag holds no space, and only a lenient schema's names could. */
export function branchTag(branch: Type): string {
  return `avro.Branch[${branchName(branch).replace(/[^\w.$-]/gu, (char) => `%${char.codePointAt(0)}%`)}]`;
}

/** The types that a type is made of. */
export function partsOf(type: Type): readonly Type[] {
  if (type.kind === 'record') return type.fields.map((field) => field.type);
  return type.kind === 'union' ? type.branches : 'items' in type ? [type.items] : [];
}

/** A type and all the types inside it. */
export function typesIn(root: Type): Set<Type> {
  const types = new Set([root]);
  for (const type of types) for (const part of partsOf(type)) types.add(part);
  return types;
}

/** A full name without its namespace. */
export function shortName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** The namespace of a full name. */
export function namespaceOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf('.'), 0));
}

/** Whether a type's values take no bytes. */
export function isZeroWidth(type: Type): boolean {
  return type.kind === 'null' || (type.kind === 'fixed' && !type.size) || (type.kind === 'record' && type.zeroWidth);
}

/** Whether a tag is that of a number. */
export function isNumberTag(tag: string): boolean {
  return INTEGER_TAG.test(tag) || FLOAT_TAG.test(tag);
}

/** Whether a type is null, or a union with it. */
export function takesNull(type: Type): boolean {
  return type.kind === 'union' ? type.branches.some(takesNull) : type.kind === 'null' && type.tag === undefined;
}

/** The type inside a box, or undefined for any other type. */
export function boxed(type: Type): Type | undefined {
  return type.kind === 'record' && type.isBox ? type.fields[0]?.type : undefined;
}
