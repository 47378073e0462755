// What a schema says of a value, whichever library it came from. The types form a graph, which has cycles where the
// schema is recursive. A type that the schema uses twice is one object, so a walk can remember where it has been.

/** The value that stands in for a missing one. */
export interface Default {
  /** Reading this may run a function of the user's, which may give another value each time. */
  readonly value: unknown;
  /** Whether it is spelled as in a document, as a JSON Schema's is: `"PT90S"`, not a `Duration`. */
  readonly isUntagged?: boolean;
  /** Whether it is what a transform would give, and so may be nothing that a document could hold. */
  readonly isOutput?: boolean;
}

/** What a schema says of a place, beside its type. */
export interface Notes {
  readonly isOptional?: boolean | undefined;
  readonly isNullable?: boolean | undefined;
  readonly isLenient?: boolean | undefined;
  readonly default?: Default | undefined;
  readonly description?: string | undefined;
  /** JSON Schema's `title`, `examples` and `deprecated`. */
  readonly annotations?: Readonly<Record<string, unknown>> | undefined;
}

/** One step of a schema, as a reader gives it. A value fits `type`, each of `allOf`, and one of `anyOf`. */
export interface Outline extends Notes {
  readonly type?: DeclaredType | undefined;
  /** A wrapper such as `optional` has what it wraps here. */
  readonly allOf?: readonly Declaration[] | undefined;
  readonly anyOf?: readonly Declaration[] | undefined;
}

/** What a schema declares for one place: the root, a field or an item. */
export interface Declaration {
  /** The type of a value that is neither `null` nor missing. */
  readonly type: DeclaredType;
  /** Whether the value may be missing. One with a default may. */
  readonly isOptional: boolean;
  /** Whether the schema names `null`. The type `any` allows it too. */
  readonly isNullable: boolean;
  /** Whether the validator also takes values of other types, as zod's `coerce` and `catch` do. */
  readonly isLenient: boolean;
  readonly default: Default | undefined;
  readonly description: string | undefined;
  readonly annotations: Notes['annotations'];
  /** The one step of the schema from which all the above is worked out. */
  readonly outline: Outline;
}

interface Common {
  /** What the schema calls the type, such as the last step of a `$ref`. */
  readonly name?: string | undefined;
  /** Further checks, in the words of JSON Schema: `minimum`, `pattern`, `maxItems`. */
  readonly keywords?: Readonly<Record<string, unknown>> | undefined;
  /** Whether the schema only says "if it is of this kind", as a JSON Schema with `properties` and no `type` does. */
  readonly isImplied?: boolean | undefined;
}

/** Any value. It also stands for a construct that cannot be followed. */
export interface AnyType extends Common {
  readonly kind: 'any';
}

/** No value, unless the declaration allows `null` or `undefined`. */
export interface NeverType extends Common {
  readonly kind: 'never';
}

/** A single value whose tag is known. */
export interface ScalarType extends Common {
  readonly kind: 'scalar';
  /** `string`, `number`, `boolean` or a tag. */
  readonly type: string;
  /** The only values that are allowed: those of an enum or a literal. */
  readonly values?: readonly unknown[] | undefined;
  /** Whether a `number` must be whole. */
  readonly isInteger?: boolean | undefined;
  /** Whether an integer may have any size: beyond 64 bits for `int`, or beyond 53 for the `number` of a JSON Schema. */
  readonly isUnbounded?: boolean | undefined;
  /** Whether the schema plainly expects integers beyond 64 bits, as by a bound of 2^128. */
  readonly isWide?: boolean | undefined;
  /** How the schema wants it written: a duration as `PT90S`, or an integer in quotes. Default: as its adapter does. */
  readonly spelling?: 'iso' | 'quoted' | undefined;
}

/** An instance of a class. Its tag depends on the codec: see `tagOf`. */
export interface ClassType extends Common {
  readonly kind: 'class';
  readonly class: { readonly prototype: unknown; readonly name?: string };
}

/** A plain object. A record has no `fields`, only `rest`. */
export interface ObjectType extends Common {
  readonly kind: 'object';
  readonly fields: ReadonlyMap<string, Declaration>;
  /** The value of every other key, where the schema declares one. */
  readonly rest?: Declaration | undefined;
  /** What the validator does with a key that is not among the fields. With `rest`, it keeps it. */
  readonly otherKeys: 'keep' | 'strip' | 'refuse';
}

/** An array. A tuple has `items`, and a list has only `rest`. */
export interface ListType extends Common {
  readonly kind: 'list';
  readonly items: readonly Declaration[];
  /** Every item after those. Without it there are none. */
  readonly rest?: Declaration | undefined;
}

/** A `Set`. */
export interface SetType extends Common {
  readonly kind: 'set';
  readonly item: Declaration;
}

/** A `Map`. */
export interface MapType extends Common {
  readonly kind: 'map';
  readonly key: Declaration;
  readonly value: Declaration;
}

/** One of two or more types. None of them is a union, `any` or `never`. */
export interface UnionType extends Common {
  readonly kind: 'union';
  readonly options: readonly DeclaredType[];
}

/** The type of a declaration. An intersection has no kind of its own, since its parts are merged. */
export type DeclaredType =
  AnyType | NeverType | ScalarType | ClassType | ObjectType | ListType | SetType | MapType | UnionType;

/** The type that says nothing. */
export const ANY: AnyType = { kind: 'any' };

/** The type of no value. */
export const NEVER: NeverType = { kind: 'never' };

/** The branches of a union, or any other type alone. */
export function optionsOf(type: DeclaredType): readonly DeclaredType[] {
  return type.kind === 'union' ? type.options : type.kind === 'never' ? [] : [type];
}

/** The declarations of what a value of a type holds. */
export function partsOf(type: DeclaredType): (Declaration | undefined)[] {
  if (type.kind === 'object') return [...type.fields.values(), type.rest];
  if (type.kind === 'list') return [...type.items, type.rest];
  return type.kind === 'set' ? [type.item] : type.kind === 'map' ? [type.key, type.value] : [];
}
