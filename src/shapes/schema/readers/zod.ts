import { isObject } from '../../../core/model/objects.ts';
import { declared, readerOf } from '../declaration.ts';
import { ANY, type Declaration, type DeclaredType, type Outline, type ScalarType } from '../types.ts';
import { annotationsIn, type Bound, Keywords } from './keywords.ts';
import { defaultOf, enumKeysOf, oneOfValues, primitiveType } from './literals.ts';

// Both builds of zod 4 describe each schema in `_zod.def`.

/** A schema of zod 4, or of its mini build. */
export interface ZodSchema {
  readonly _zod: {
    readonly def: Definition;
    readonly bag?: { readonly Class?: { readonly prototype: unknown } };
    readonly values?: ReadonlySet<unknown>;
    readonly pattern?: RegExp;
    readonly optin?: string;
    readonly parent?: ZodSchema;
    readonly innerType: ZodSchema;
  };
}

type Part = 'innerType' | 'element' | 'keyType' | 'valueType' | 'left' | 'right' | 'in' | 'out';

/** The members of every kind of definition. Each kind has only a few of them. */
interface Definition extends Readonly<Record<Part, ZodSchema>>, Check {
  readonly type: string;
  readonly checks?: readonly { readonly _zod: { readonly def: Check } }[];
  readonly coerce?: boolean;
  readonly shape: Readonly<Record<string, ZodSchema>>;
  readonly catchall?: ZodSchema;
  readonly options: readonly ZodSchema[];
  readonly items: readonly ZodSchema[];
  readonly rest?: ZodSchema | null;
  readonly mode?: string;
  readonly partial?: boolean;
  readonly defaultValue: unknown;
}

interface Check extends Readonly<Partial<Record<'minimum' | 'maximum' | 'length' | 'size' | 'value', unknown>>> {
  readonly check?: string;
  readonly inclusive?: boolean;
  readonly format?: string;
  readonly pattern?: RegExp;
}

type Read = (schema: ZodSchema) => Declaration;

/** Whether a value is a schema of zod 4. */
export const isZod = (value: unknown): value is ZodSchema => isObject((value as ZodSchema | undefined)?._zod?.def);

/** Reads the input side of a zod schema. */
export function readZod(root: ZodSchema): Declaration {
  return readerOf<ZodSchema>((schema, read) => {
    const meta = metaOf(schema);
    const notes = {
      isOptional: schema._zod.optin !== undefined,
      description: meta.description as string | undefined,
      annotations: annotationsIn(meta),
    };
    // `describe` and `meta` make a copy that has the same definition, and so is the same type.
    const { parent, def } = schema._zod;
    if (parent?._zod.def === def && !meta.id) return { allOf: [read(parent)], ...notes };
    const outline = outlineOf(schema, read);
    const name = meta.id as string | undefined;
    return {
      ...outline,
      ...notes,
      ...(name && outline.type?.kind === 'object' && { type: { ...outline.type, name } }),
    };
  })(root);
}

/** Zod keeps descriptions in one registry on the global object. An older one shows them only through `meta()`. */
function metaOf(schema: ZodSchema): Record<string, unknown> {
  type Meta = Record<string, unknown> | undefined;
  const registry = (globalThis as { __zod_globalRegistry?: { get(schema: object): Meta } }).__zod_globalRegistry;
  return registry?.get(schema) ?? (schema as { meta?(): Meta }).meta?.() ?? {};
}

function outlineOf({ _zod: internals }: ZodSchema, read: Read): Outline {
  const { def } = internals;
  const wrapping = (schema: ZodSchema, notes?: Outline): Outline => ({ allOf: [read(schema)], ...notes });
  switch (def.type) {
    case 'nullable':
      return wrapping(def.innerType, { isNullable: true });
    case 'default':
    case 'prefault': {
      const isOutput = def.type === 'default' && isTransform(def.innerType);
      return wrapping(def.innerType, { default: defaultOf(() => def.defaultValue, isOutput) });
    }
    case 'catch':
      return wrapping(def.innerType, { isLenient: true });
    case 'optional':
    case 'nonoptional':
    case 'readonly':
    case 'success':
      return wrapping(def.innerType);
    case 'lazy':
      return wrapping(internals.innerType);
    case 'pipe':
      // `preprocess` starts with a function, and nothing says what that takes.
      return def.in._zod.def.type === 'transform' ? {} : wrapping(def.in);
    case 'union':
      return { anyOf: def.options.map((option) => read(option)) };
    case 'intersection':
      return { allOf: [read(def.left), read(def.right)] };
    case 'enum':
    case 'literal':
    case 'null':
    case 'undefined':
    case 'void':
    case 'never':
      return oneOfValues([...(internals.values ?? [])]);
    default:
      return { type: typeOf(internals, read), isLenient: def.coerce || undefined };
  }
}

function isTransform({ _zod: { def } }: ZodSchema): boolean {
  return def.type === 'pipe' || (!!def.innerType && isTransform(def.innerType));
}

/** The class of an `instanceof`. `refine` and its kin make a copy, which has the class only by way of its parent. */
function classOf({ bag, parent }: ZodSchema['_zod']): DeclaredType {
  if (bag?.Class) return { kind: 'class', class: bag.Class };
  return parent ? classOf(parent._zod) : ANY;
}

function typeOf(internals: ZodSchema['_zod'], read: Read): DeclaredType {
  const { def, pattern } = internals;
  const checks = [def, ...(def.checks ?? []).map((check) => check._zod.def)];
  const { all: keywords, isWide } = keywordsOf(def.type, checks);
  switch (def.type) {
    case 'object': {
      const fields = new Map(Object.entries(def.shape).map(([name, field]) => [name, read(field)]));
      if (!def.catchall) return { kind: 'object', fields, otherKeys: 'strip' };
      if (def.catchall._zod.def.type === 'never') return { kind: 'object', fields, otherKeys: 'refuse' };
      return { kind: 'object', fields, rest: read(def.catchall), otherKeys: 'keep' };
    }
    case 'record':
      return recordOf(def, read);
    case 'array':
      return { kind: 'list', items: [], rest: read(def.element), keywords };
    case 'tuple':
      return { kind: 'list', items: def.items.map((item) => read(item)), rest: def.rest ? read(def.rest) : undefined };
    case 'set':
      return { kind: 'set', item: read(def.valueType), keywords };
    case 'map':
      return { kind: 'map', key: read(def.keyType), value: read(def.valueType) };
    case 'custom':
      return classOf(internals);
    case 'template_literal':
      return { kind: 'scalar', type: 'string', keywords: new Keywords('string').pattern(pattern).all };
    case 'nan':
      return { kind: 'scalar', type: 'float64' };
    default:
      return scalarOf(def.type, checks, keywords, isWide) ?? ANY;
  }
}

function scalarOf(
  name: string,
  checks: readonly Check[],
  keywords: Keywords['all'],
  isWide: boolean,
): ScalarType | undefined {
  const type = primitiveType(name);
  const format = checks.find((check) => check.check === `${name}_format`)?.format ?? '';
  if (name === 'bigint' && format) return { kind: 'scalar', type: format === 'uint64' ? format : 'int', keywords };
  return type && { ...type, keywords, isWide, isInteger: name === 'number' && format.includes('int') };
}

/** A record whose keys are an enum is an object with those fields. */
function recordOf(def: Definition, read: Read): DeclaredType {
  const value = read(def.valueType);
  const isLoose = def.mode === 'loose';
  const keys = enumKeysOf(read(def.keyType));
  if (!keys) {
    // A loose record lets a key that does not fit through, with any value.
    return { kind: 'object', fields: new Map(), rest: isLoose ? declared() : value, otherKeys: 'keep' };
  }
  const field = def.keyType._zod.values && !def.partial ? value : declared({ allOf: [value], isOptional: true });
  const fields = new Map(keys.map((key) => [key, field]));
  return { kind: 'object', fields, otherKeys: isLoose ? 'keep' : 'refuse' };
}

const SIZES: Readonly<Record<string, Bound>> = { min: 'min', max: 'max', length: 'exact', size: 'exact' };

function keywordsOf(type: string, checks: readonly Check[]): Keywords {
  const keywords = new Keywords(type);
  for (const { check = '', inclusive, value, format, pattern, ...sizes } of checks) {
    // After `trim` or `toLowerCase`, a check speaks of another value than the document's.
    if (check === 'overwrite') break;
    if (check === 'greater_than') keywords.limit(inclusive ? 'minimum' : 'exclusiveMinimum', value);
    else if (check === 'less_than') keywords.limit(inclusive ? 'maximum' : 'exclusiveMaximum', value);
    else if (check === 'multiple_of') keywords.multipleOf(value);
    else if (check === 'string_format') keywords.format(format, pattern);
    else if (/length|size/.test(check)) {
      const bound = SIZES[check.split('_')[0] as string] as Bound;
      keywords.size(bound, sizes.minimum ?? sizes.maximum ?? sizes.length ?? sizes.size);
    }
  }
  return keywords;
}
