import { isPlainObject } from '../../../core/model/objects.ts';
import { isSchema } from '../../../core/standard-schema.ts';
import { declared, readerOf } from '../declaration.ts';
import { ANY, type Declaration, type DeclaredType, NEVER, type Outline, type ScalarType } from '../types.ts';
import { annotationsIn } from './keywords.ts';
import { oneOfValues } from './literals.ts';
import { References } from './references.ts';

// Drafts 4 to 2020-12, and OpenAPI's dialects. Keywords such as `not` and `if` only narrow what the others allow, so
// leaving them out can cost a path its type, but cannot give it a wrong one.

type Schema = Readonly<Record<string, unknown>>;
type Read = (schema: unknown) => Declaration;

/** What a library's converter writes for an instance of a class, which JSON Schema has no word for. */
export const CLASS_KEY = 'x-typed-map-codec-class';

/** How `toJsonSchema` notes a tag that has no format. It is a `$comment`, since strict validators refuse new keywords. */
export const TAG_COMMENT = 'typed-map-codec: ';

const FORMATS: Readonly<Record<string, Omit<ScalarType, 'kind'>>> = {
  'string date-time': { type: 'time.Time' },
  'string duration': { type: 'time.Duration', spelling: 'iso' },
  'string uri': { type: '*url.URL' },
  'string byte': { type: '[]uint8' },
  'string int64': { type: 'int', spelling: 'quoted' },
  'integer int64': { type: 'int' },
  'number int64': { type: 'int' },
};

const NUMBER_KEYWORDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'];
const KEYWORDS: Readonly<Record<string, readonly string[]>> = {
  string: ['minLength', 'maxLength', 'pattern', 'format'],
  number: NUMBER_KEYWORDS,
  integer: NUMBER_KEYWORDS,
  array: ['minItems', 'maxItems', 'uniqueItems'],
  object: ['minProperties', 'maxProperties'],
};

/** Reads a JSON Schema. `converts` says whether a format's tag is to be used, or its value is to stay text. */
export function readJsonSchema(root: unknown, converts: (tag: string) => boolean = () => true): Declaration {
  const draft = Number(/draft-0(\d)/.exec(String((root as Schema).$schema))?.[1] ?? Infinity);
  const references = new References(root, draft <= 4 ? 'id' : '$id');
  const names = namesIn(root as Schema);

  return readerOf<unknown>((schema, next): Outline => {
    const read: Read = (part) => next(references.enter(schema, part));
    if (!isPlainObject(schema)) return { type: schema === false ? NEVER : ANY };
    const notes: Outline = {
      isNullable: schema.nullable === true || undefined,
      description: typeof schema.description === 'string' ? schema.description : undefined,
      default: schema.default === undefined ? undefined : { value: schema.default, isUntagged: true },
      annotations: annotationsIn(schema),
    };
    const allOf: Declaration[] = [];
    if (typeof schema.$ref === 'string') {
      allOf.push(next(references.target(schema, schema.$ref)));
      // Up to draft 7, a `$ref` hides the keywords beside it.
      if (draft <= 7) return { ...notes, allOf };
    }
    const types = typeNamesOf(schema).map((name): Outline => {
      if (name === 'null') return oneOfValues([null]);
      const type = typeOf(name, schema, read, converts);
      const isImplied = schema.type === undefined && name !== 'class';
      return { type: { ...type, name: names.get(schema), isImplied }, isLenient: isImplied || undefined };
    });
    if (types.length)
      allOf.push(declared(types.length > 1 ? { anyOf: types.map((type) => declared(type)) } : types[0]));
    if (schema.const !== undefined) allOf.push(declared(oneOfValues([schema.const])));
    if (Array.isArray(schema.enum)) allOf.push(declared(oneOfValues(schema.enum)));
    for (const part of listOf(schema.allOf)) allOf.push(read(part));
    for (const branches of [schema.anyOf, schema.oneOf]) {
      if (Array.isArray(branches)) allOf.push(declared({ anyOf: branches.map((branch) => read(branch)) }));
    }
    return { ...notes, allOf };
  })(root);
}

const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);
const entriesOf = (value: unknown): [string, unknown][] => (isPlainObject(value) ? Object.entries(value) : []);

/** The names under which a document defines its schemas. */
function namesIn(root: Schema): Map<unknown, string> {
  const sections = [root.$defs, root.definitions, (root.components as Schema | undefined)?.schemas];
  return new Map(sections.flatMap(entriesOf).map(([name, schema]) => [schema, name]));
}

/** The types that a schema names. Without `type`, it is the one that its other keywords speak of. */
function typeNamesOf(schema: Schema): string[] {
  if (schema[CLASS_KEY] !== undefined) return ['class'];
  if (schema.type !== undefined) return [schema.type].flat().map(String);
  // The data of an adapter may be anything, so its schema has only the note.
  if (notedTagOf(schema)) return ['class'];
  const has = (...keys: string[]): boolean => keys.some((key) => schema[key] !== undefined);
  if (has('properties', 'additionalProperties', 'patternProperties') || Array.isArray(schema.required))
    return ['object'];
  if (has('items', 'prefixItems')) return ['array'];
  if (schema.format === 'int64') return ['integer'];
  return Object.hasOwn(FORMATS, `string ${schema.format}`) ? ['string'] : [];
}

function notedTagOf({ $comment }: Schema): string | undefined {
  return typeof $comment === 'string' && $comment.startsWith(TAG_COMMENT)
    ? $comment.slice(TAG_COMMENT.length)
    : undefined;
}

function typeOf(name: string, schema: Schema, read: Read, converts: (tag: string) => boolean): DeclaredType {
  const keywords = keywordsOf(name, schema);
  const tag = notedTagOf(schema);
  if (name === 'class' && !tag) return classOf(schema[CLASS_KEY]);
  if (tag === 'js.Set') return { kind: 'set', item: read(schema.items) };
  if (tag === 'js.Map') {
    // A Map is described twice, as a map and as a list of pairs. Only the pairs have the type of its keys.
    const [key, value] = listOf((schema as { items?: { items?: Schema } }).items?.items?.anyOf);
    return name === 'array' ? { kind: 'map', key: read(key), value: read(value) } : NEVER;
  }
  if (tag) return { kind: 'scalar', type: tag };
  if (name === 'object') return { ...objectOf(schema, read), keywords };
  if (name === 'array') {
    const isOld = Array.isArray(schema.items);
    const items = listOf(isOld ? schema.items : schema.prefixItems).map((item) => read(item));
    const rest = isOld ? schema.additionalItems : schema.items;
    const required = typeof schema.minItems === 'number' ? schema.minItems : 0;
    return {
      kind: 'list',
      items: items.map((item, index) => declared({ allOf: [item], isOptional: index >= required })),
      rest: rest === false ? undefined : read(rest),
      keywords,
    };
  }
  const format = FORMATS[`${name} ${schema.format}`];
  if (format && converts(format.type)) return { kind: 'scalar', ...format, ...(name !== 'string' && { keywords }) };
  if (name === 'string' || name === 'boolean') return { kind: 'scalar', type: name, keywords };
  if (name !== 'number' && name !== 'integer') return ANY;
  return { kind: 'scalar', type: 'number', isInteger: name === 'integer', isUnbounded: true, keywords };
}

function classOf(given: unknown): DeclaredType {
  if (given === BigInt) return { kind: 'scalar', type: 'int', isUnbounded: true };
  return typeof given === 'function' ? { kind: 'class', class: given } : ANY;
}

function objectOf(schema: Schema, read: Read): DeclaredType {
  const { additionalProperties: others } = schema;
  const patterns = entriesOf(schema.patternProperties);
  // Patterns are never run. A key may match any of them or none, so it has a type only where they all agree.
  const isCovered = others === false || patterns.some(([pattern]) => /^\^?(?:\.\*)?$|^\^?\.\*\$$/.test(pattern));
  const branches = [...patterns.map(([, value]) => value), ...(isCovered ? [] : [others])].map((value) => read(value));
  const hasRest = patterns.length > 0 || (others !== undefined && others !== false);
  const rest = !hasRest ? undefined : patterns.length ? declared({ anyOf: branches }) : branches[0];

  const required = new Set(listOf(schema.required).map(String));
  const fields = new Map<string, Declaration>();
  for (const [name, field] of entriesOf(schema.properties)) {
    fields.set(name, declared({ allOf: [read(field)], isOptional: !required.has(name) }));
  }
  for (const name of required) {
    if (!fields.has(name)) fields.set(name, declared({ allOf: rest && [rest], isOptional: false }));
  }
  return { kind: 'object', fields, rest, otherKeys: others === false && !rest ? 'refuse' : 'keep' };
}

function keywordsOf(name: string, schema: Schema): Record<string, unknown> {
  const given = Object.hasOwn(KEYWORDS, name) ? (KEYWORDS[name] as readonly string[]) : [];
  const keywords = Object.fromEntries(
    given.filter((key) => schema[key] !== undefined).map((key) => [key, schema[key]]),
  );
  // In draft 4 and OpenAPI 3.0, `exclusiveMinimum: true` is a flag on `minimum`.
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (keywords[flag] === true && bound in keywords) keywords[flag] = keywords[bound];
    // A file may hold a bound of 64 bits, which is read as a bigint.
    for (const key of [flag, bound]) if (typeof keywords[key] !== 'number') delete keywords[key];
  }
  return keywords;
}

const TYPE_NAMES = /^(?:object|array|string|number|integer|boolean|null)$/;
const NOTES = /^(?:\$.*|x-.*|title|description|default|examples?|deprecated|nullable|format)$/;
const LISTS = ['allOf', 'anyOf', 'oneOf', 'enum', 'items', 'prefixItems', 'required'];
const SCHEMAS = [
  'properties',
  'additionalProperties',
  'patternProperties',
  'items',
  'not',
  'if',
  '$defs',
  'definitions',
];

/** Whether a value is a JSON Schema: a boolean, an object with a keyword that says what a value is, or one of notes alone. */
export function isJsonSchema(value: unknown): boolean {
  if (!isPlainObject(value)) return typeof value === 'boolean';
  if (typeof value.$ref === 'string') return true;
  if ('openapi' in value || 'swagger' in value || Object.values(value).some(isSchema)) return false;
  return (
    Object.keys(value).every((key) => NOTES.test(key)) ||
    typeof value.$schema === 'string' ||
    'const' in value ||
    [value.type].flat().some((name) => TYPE_NAMES.test(String(name))) ||
    LISTS.some((key) => Array.isArray(value[key])) ||
    SCHEMAS.some((key) => isPlainObject(value[key]))
  );
}
