import { declared, readerOf } from '../declaration.ts';
import { ANY, type Declaration, type DeclaredType, type Outline } from '../types.ts';
import { annotationsIn, type Bound, Keywords } from './keywords.ts';
import { defaultOf, enumKeysOf, oneOfValues, primitiveType } from './literals.ts';

type Part = 'wrapped' | 'item' | 'rest' | 'key' | 'value';

/** A schema of valibot, with the members of every kind. Each kind has only a few of them. */
export interface ValibotSchema extends Readonly<Record<Part, ValibotSchema>>, Action {
  /** The schema that the pipe starts with, then its actions and further schemas. */
  readonly pipe?: readonly ValibotSchema[];
  readonly entries: Readonly<Record<string, ValibotSchema>>;
  readonly items: readonly ValibotSchema[];
  readonly options: readonly ValibotSchema[];
  readonly literal: unknown;
  readonly class: { readonly prototype: unknown };
  readonly default?: unknown;
  readonly fallback?: unknown;
  readonly getter: (input?: unknown) => ValibotSchema;
}

interface Action {
  readonly kind: string;
  readonly type: string;
  readonly requirement?: unknown;
  readonly description?: string;
  readonly metadata?: object;
}

type Read = (schema: ValibotSchema) => Declaration;

/** Whether a value is a schema of valibot. */
export function isValibot(value: unknown): value is ValibotSchema {
  const schema = value as { kind?: unknown; '~standard'?: { vendor?: unknown } } | undefined;
  return schema?.kind === 'schema' && schema['~standard']?.vendor === 'valibot';
}

/** Reads the input side of a valibot schema. */
export function readValibot(root: ValibotSchema): Declaration {
  return readerOf<ValibotSchema>((schema, read) => {
    const steps = stepsOf(schema);
    const metadata = steps.filter(({ kind }) => kind === 'metadata');
    const meta = Object.assign({}, ...metadata.map((action) => action.metadata ?? action));
    // After a transformation, a check speaks of another value than the document's.
    const end = steps.findIndex(
      ({ kind, type }) => kind === 'transformation' && !/^(?:brand|flavor|readonly)$/.test(type),
    );
    const checks = (end < 0 ? steps : steps.slice(0, end)).filter(({ kind }) => kind === 'validation');
    const hasFallback = schema.fallback !== undefined;
    return {
      ...outlineOf(schema, checks, read),
      // Only the outermost schema of an entry lets its key be missing.
      isOptional: hasFallback || /^(?:optional|exact_optional|nullish)$/.test(schema.type),
      isLenient: hasFallback || undefined,
      description: typeof meta.description === 'string' ? meta.description : undefined,
      annotations: annotationsIn(meta),
    };
  })(root);
}

function stepsOf(schema: ValibotSchema): Action[] {
  return schema.pipe ? schema.pipe.flatMap(stepsOf) : [schema];
}

function outlineOf(schema: ValibotSchema, checks: readonly Action[], read: Read): Outline {
  const { type } = schema;
  switch (type) {
    case 'optional':
    case 'exact_optional':
    case 'undefinedable':
    case 'nullable':
    case 'nullish': {
      const given = schema.default;
      const value = (): unknown => (typeof given === 'function' ? given() : given);
      return {
        allOf: [read(schema.wrapped)],
        isNullable: type.startsWith('null') || undefined,
        default: given === undefined || type === 'nullable' ? undefined : defaultOf(value),
      };
    }
    case 'non_optional':
    case 'non_nullable':
    case 'non_nullish':
      return { allOf: [read(schema.wrapped)], isNullable: type === 'non_optional' ? undefined : false };
    case 'lazy': {
      // A getter that looks at the input, or answers later, cannot be followed.
      const inner = schema.getter.length ? undefined : schema.getter();
      return isValibot(inner) ? { allOf: [read(inner)] } : {};
    }
    case 'union':
    case 'variant':
      return { anyOf: schema.options.map((option) => read(option)) };
    case 'intersect':
      return { allOf: schema.options.map((option) => read(option)) };
    case 'enum':
    case 'picklist':
      return oneOfValues(schema.options);
    case 'literal':
      return oneOfValues([schema.literal]);
    case 'null':
      return oneOfValues([null]);
    case 'undefined':
    case 'void':
    case 'never':
      return oneOfValues([]);
    default:
      return { type: typeOf(schema, checks, read) };
  }
}

function typeOf(schema: ValibotSchema, checks: readonly Action[], read: Read): DeclaredType {
  const { type } = schema;
  const { all: keywords, isWide } = keywordsOf(type, checks);
  const rest = type.endsWith('_with_rest') ? read(schema.rest) : undefined;
  if (/^(?:loose_|strict_)?object/.test(type)) {
    const fields = new Map(Object.entries(schema.entries).map(([name, field]) => [name, read(field)]));
    if (type === 'loose_object' || rest) return { kind: 'object', fields, rest: rest ?? declared(), otherKeys: 'keep' };
    return { kind: 'object', fields, otherKeys: type === 'object' ? 'strip' : 'refuse' };
  }
  if (/^(?:loose_|strict_)?tuple/.test(type)) {
    const items = schema.items.map((item) => read(item));
    return { kind: 'list', items, rest: type === 'strict_tuple' ? undefined : (rest ?? declared()) };
  }
  switch (type) {
    case 'record': {
      const keys = enumKeysOf(read(schema.key));
      if (!keys) return { kind: 'object', fields: new Map(), rest: read(schema.value), otherKeys: 'keep' };
      const field = declared({ allOf: [read(schema.value)], isOptional: true });
      return { kind: 'object', fields: new Map(keys.map((key) => [key, field])), otherKeys: 'refuse' };
    }
    case 'array':
      return { kind: 'list', items: [], rest: read(schema.item), keywords };
    case 'set':
      return { kind: 'set', item: read(schema.value), keywords };
    case 'map':
      return { kind: 'map', key: read(schema.key), value: read(schema.value) };
    case 'instance':
      return { kind: 'class', class: schema.class };
    case 'nan':
      return { kind: 'scalar', type: 'float64' };
    default: {
      const scalar = primitiveType(type);
      const isInteger = checks.some((check) => check.type === 'integer' || check.type === 'safe_integer');
      return scalar ? { ...scalar, keywords, isWide, isInteger } : ANY;
    }
  }
}

const LIMITS = {
  min_value: 'minimum',
  max_value: 'maximum',
  gt_value: 'exclusiveMinimum',
  lt_value: 'exclusiveMaximum',
} as const;

function keywordsOf(checked: string, checks: readonly Action[]): Keywords {
  const keywords = new Keywords(checked);
  for (const { type, requirement } of checks) {
    const size = /^(?:(min|max)_)?(?:length|size)$/.exec(type);
    if (size) keywords.size((size[1] ?? 'exact') as Bound, requirement);
    else if (type === 'non_empty') keywords.size('min', 1);
    else if (type === 'multiple_of') keywords.multipleOf(requirement);
    else if (Object.hasOwn(LIMITS, type)) keywords.limit(LIMITS[type as keyof typeof LIMITS], requirement);
    else if (checked === 'string' && requirement instanceof RegExp) keywords.format(type, requirement);
  }
  return keywords;
}
