import { Encoder } from '../../core/encode/encoder.ts';
import { fail } from '../../core/errors/error.ts';
import { untaggedKey } from '../../core/model/keys.ts';
import { setOwn } from '../../core/model/objects.ts';
import type { Rules } from '../../core/rules.ts';
import type { ShapeNode } from '../patterns.ts';
import { isPlainType } from '../scalars.ts';
import { keyOf } from './combine.ts';
import { declared } from './declaration.ts';
import { DeclaredNode, DeclaredTree, OTHER_KEY } from './nodes.ts';
import { type JsonSchema, noteOf, schemaOfTag } from './tag-schemas.ts';
import { tagOf } from './tags.ts';
import { type Declaration, type DeclaredType, type ListType, type ObjectType, optionsOf } from './types.ts';
import { DeclaredWriter } from './walks.ts';

/** A function that makes a new schema each time it calls itself, as `z.lazy(() => tree())` may, has no end. */
const MOST_PARTS = 100_000;
/** A deeper part goes into `$defs`, so that programs which walk the result do not run out of stack. */
const MOST_LEVELS = 32;

/** Where a value stands. The node matters since a type keeps its tag where another branch of a union disagrees. */
interface Place {
  readonly node: ShapeNode | undefined;
  /** Whether only maps lead here from the root of a settings file, so that another file may give the value. */
  readonly isPartial: boolean;
  /** Whether it has a key to carry a tag. Any other value with a tag stands in a box. */
  readonly hasKey?: boolean;
  readonly depth: number;
}

/** An object, list, Set or Map at one place, and the schemas that are to hold it or refer to it. */
interface Part {
  readonly type: DeclaredType;
  readonly place: Place;
  readonly uses: JsonSchema[];
}

const escapeRegExp = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
const anyOf = (schemas: JsonSchema[]): JsonSchema =>
  schemas.length > 1 ? { anyOf: schemas } : (schemas[0] ?? { not: {} });

const optional = (declaration: Declaration): Declaration => declared({ allOf: [declaration], isOptional: true });

/** A record with a field for each key that another branch of its union names, since such a key may keep its tag. */
function withKeysOf(node: ShapeNode | undefined, type: ObjectType): ObjectType {
  const { fields, rest } = type;
  if (!rest || rest.type.kind === 'any' || !(node instanceof DeclaredNode)) return type;
  return {
    ...type,
    fields: new Map(Array.from(node.fieldNames, (name) => [name, fields.get(name) ?? optional(rest)])),
  };
}

/** The same for a list beside a tuple. */
function withItemsOf(node: ShapeNode | undefined, type: ListType): ListType {
  const { items, rest } = type;
  if (!rest || !(node instanceof DeclaredNode)) return type;
  return { ...type, items: Array.from({ length: node.itemCount }, (_, index) => items[index] ?? optional(rest)) };
}

/**
 * Writes one JSON Schema. It uses only what draft 7, draft 2020-12 and OpenAPI 3.1 share, and so names no dialect,
 * unless it has a tuple. Each part is written once, so the time is in proportion to the schema.
 */
export class JsonSchemaWriter {
  readonly #rules: Rules;
  readonly #parts = new Map<string, Part>();
  /** The start of a tag, as a pattern. */
  readonly #separator: string;
  #hasTuples = false;

  constructor(rules: Rules) {
    this.#rules = rules;
    this.#separator = escapeRegExp(rules.keys.separator);
  }

  root(declaration: Declaration, isPartial: boolean): JsonSchema {
    const node = new DeclaredTree(this.#rules, false).at([declaration]);
    const root = this.#value(declaration, { node, isPartial, depth: 0 }, declaration.isNullable);
    // Writing one body finds further parts, which this loop then reaches.
    const bodies = new Map<Part, JsonSchema>();
    for (const part of this.#parts.values()) bodies.set(part, this.#body(part));

    const definitions: JsonSchema = {};
    const counts = new Map<string, number>();
    for (const [{ type, place, uses }, body] of bodies) {
      const isRoot = uses[0] === root;
      const isInline = isRoot || (uses.length === 1 && place.depth % MOST_LEVELS !== MOST_LEVELS - 1);
      let $ref = '#';
      if (!isInline) {
        const stem = type.name?.replace(/[^\w.]/g, '_') || type.kind;
        const count = (counts.get(stem) ?? 0) + 1;
        const name = count > 1 ? `${stem}-${count}` : stem;
        counts.set(stem, count);
        setOwn(definitions, name, body);
        $ref = `#/$defs/${name}`;
      }
      for (const [index, use] of uses.entries()) Object.assign(use, isInline && !index ? body : { $ref });
    }
    return {
      ...(this.#hasTuples && { $schema: 'https://json-schema.org/draft/2020-12/schema' }),
      ...root,
      ...(counts.size > 0 && { $defs: definitions }),
    };
  }

  /** The schema of a value. Those of its objects and lists are filled in at the end. */
  #value(declaration: Declaration, place: Place, allowsNull = declaration.isNullable || place.isPartial): JsonSchema {
    const { type, description, annotations } = declaration;
    const options = optionsOf(type);
    const isAny = options.some((option) => this.#isUnknown(option));
    const schema = isAny ? {} : this.#oneOf(options, place, allowsNull);
    const given = declaration.default;
    const value = given && !given.isOutput ? this.#default(given, place) : undefined;
    const { examples, ...others } = annotations ?? {};
    const listed = Array.isArray(examples) ? examples.map((example) => this.#written(example, place)) : [];
    return Object.assign(
      schema,
      others,
      description !== undefined && { description },
      value !== undefined && { default: value },
      listed.length > 0 && !listed.includes(undefined) && { examples: listed },
    );
  }

  #oneOf(options: readonly DeclaredType[], place: Place, allowsNull: boolean): JsonSchema {
    const schemas = options.map((option) => this.#option(option, place));
    const isImplied = options.some((option) => option.isImplied);
    // "If it is a map" and "if it is a list" each allow all else, so a union of the two would say nothing.
    if (String(options.map((option) => option.isImplied && option.kind)) === 'object,list') return { allOf: schemas };
    const hasBox = !place.hasKey && this.#mayHaveTag(options, place.node);
    const key = { pattern: `^${this.#separator}=` };
    if (hasBox && !isImplied) schemas.push({ type: 'object', propertyNames: key, minProperties: 1, maxProperties: 1 });
    const [first] = schemas;
    if (allowsNull && schemas.length === 1 && typeof first?.type === 'string') {
      return {
        ...first,
        type: [first.type, 'null'],
        ...(Array.isArray(first.enum) && { enum: [...first.enum, null] }),
      };
    }
    return anyOf(allowsNull ? [...schemas, { type: 'null' }] : schemas);
  }

  #option(type: DeclaredType, place: Place): JsonSchema {
    const tag = tagOf(type, this.#rules) as string;
    if (type.kind === 'class') return schemaOfTag(tag, undefined, this.#rules, place.isPartial);
    if (type.kind === 'scalar') {
      // Generators of clients take an integer with no format for 32 bits, so any other bigint is called an `int64`.
      const described = tag === 'int' && type.isWide ? '*big.Int' : tag;
      const own = isPlainType(tag)
        ? { type: tag === 'number' && type.isInteger ? 'integer' : tag }
        : schemaOfTag(described, type.spelling, this.#rules, place.isPartial);
      // A bigint that a JSON number would round cannot be listed.
      const values = type.values?.map((value) => (typeof value === 'bigint' ? Number(value) : value));
      const isExact = values?.length && (tag !== 'int' || values.every(Number.isSafeInteger));
      return { ...own, ...type.keywords, ...(isExact && { enum: values }) };
    }
    const key = `${keyOf(place.node ? [type, place.node] : [type])} ${place.isPartial}`;
    const part = this.#parts.get(key) ?? { type, place, uses: [] };
    if (this.#parts.set(key, part).size > MOST_PARTS) {
      fail('limit', [
        'The schema has too many parts to describe',
        'let a recursive schema refer to itself, and not to a new copy',
      ]);
    }
    const use = {};
    part.uses.push(use);
    return use;
  }

  #body({ type, place }: Part): JsonSchema {
    const at = (step: string | number, isPartial = false): Place => ({
      node: place.node?.child(step),
      isPartial,
      hasKey: typeof step === 'string',
      depth: place.depth + 1,
    });
    const { minProperties: _, ...inAnyFile } = type.keywords ?? {};
    const keywords = place.isPartial ? inAnyFile : type.keywords;
    if (type.kind === 'object')
      return { ...this.#object(withKeysOf(place.node, type), place.isPartial, at), ...keywords };
    if (type.kind === 'list') return { ...this.#list(withItemsOf(place.node, type), at), ...keywords };
    if (type.kind === 'set')
      return { type: 'array', items: this.#value(type.item, at(0)), ...keywords, ...noteOf('js.Set') };
    if (type.kind !== 'map') return {};
    // A Map is a map only if its keys are text and a map would keep their order. Any other is a list of pairs.
    const pair = (place.node as DeclaredNode | undefined)?.pairs?.child(0);
    const halves = [type.key, type.value].map((half, index) =>
      this.#value(half, { ...at(0), node: pair?.child(index) }),
    );
    const pairs = { type: 'array', items: { type: 'array', items: anyOf(halves), minItems: 2, maxItems: 2 } };
    const map = this.#object({ kind: 'object', fields: new Map(), rest: type.value, otherKeys: 'keep' }, false, at);
    return { anyOf: [map, pairs].map((form) => ({ ...form, ...noteOf('js.Map') })) };
  }

  #object(type: ObjectType, isPartial: boolean, at: (key: string, isPartial: boolean) => Place): JsonSchema {
    const [properties, tagged]: [JsonSchema, JsonSchema] = [{}, {}];
    const required: string[] = [];
    const requiredOrTagged: JsonSchema[] = [];
    for (const [name, field] of type.fields) {
      const place = at(name, isPartial);
      const key = untaggedKey(name, false, this.#rules.keys);
      setOwn(properties, key, this.#value(field, place));
      const pattern = this.#mayHaveTag(optionsOf(field.type), place.node) && `^${escapeRegExp(name)}${this.#separator}`;
      if (pattern) tagged[pattern] = {};
      if (field.isOptional || isPartial) continue;
      if (!pattern) required.push(key);
      else requiredOrTagged.push({ anyOf: [{ required: [key] }, { not: { propertyNames: { not: { pattern } } } }] });
    }
    const others = at(OTHER_KEY, isPartial);
    const rest = type.rest && type.rest.type.kind !== 'any' ? type.rest : undefined;
    if (rest && this.#mayHaveTag(optionsOf(rest.type), others.node)) tagged[this.#separator] = {};
    const isClosed = !type.rest && type.otherKeys === 'refuse';
    // Editors find a file's schema by this key.
    if (isPartial && others.depth === 1 && (isClosed || rest)) properties.$schema ??= { type: 'string' };
    return {
      ...(!type.isImplied && { type: 'object' }),
      ...(Object.keys(properties).length > 0 && { properties }),
      ...(required.length > 0 && { required }),
      ...(requiredOrTagged.length > 0 && { allOf: requiredOrTagged }),
      ...((isClosed || rest) && Object.keys(tagged).length > 0 && { patternProperties: tagged }),
      ...((isClosed || rest) && { additionalProperties: rest ? this.#value(rest, others) : false }),
    };
  }

  #list({ items, rest, isImplied }: ListType, at: (index: number) => Place): JsonSchema {
    const others = rest ? this.#value(rest, at(items.length)) : false;
    const schema = { ...(!isImplied && { type: 'array' }), items: others };
    if (!items.length) return schema;
    this.#hasTuples = true;
    const minItems = items.findLastIndex(({ isOptional }) => !isOptional) + 1;
    return { ...schema, prefixItems: items.map((item, index) => this.#value(item, at(index))), minItems };
  }

  /** Whether nothing is known of how a type's values are written. */
  #isUnknown(type: DeclaredType): boolean {
    return type.kind !== 'object' && type.kind !== 'list' && tagOf(type, this.#rules) === undefined;
  }

  /** Whether a value of this type has a tag in a document, where it stands at this node. */
  #keepsTag(type: DeclaredType, node: ShapeNode | undefined): boolean {
    if (type.kind === 'object' || type.kind === 'list') return !!type.isImplied && !node;
    return !isPlainType(tagOf(type, this.#rules) ?? '') && node?.type === undefined;
  }

  /** Whether a value may have a tag: its own, or the one that all the items of a list share. */
  #mayHaveTag(options: readonly DeclaredType[], node: ShapeNode | undefined): boolean {
    const mayTag = (item: Declaration | undefined, index: number): boolean =>
      !!item && optionsOf(item.type).some((option) => this.#keepsTag(option, node?.child(index)));
    return options.some(
      (option) =>
        this.#keepsTag(option, node) ||
        (option.isImplied && node?.type === undefined) ||
        (option.kind === 'set' && mayTag(option.item, 0)) ||
        (option.kind === 'list' && [...withItemsOf(node, option).items, option.rest].some(mayTag)),
    );
  }

  /** A default as a document has it. One that differs each time, such as the present time, is left out. */
  #default(given: NonNullable<Declaration['default']>, place: Place): unknown {
    if (given.isUntagged) return this.#written(given.value, { ...place, node: undefined });
    const [first, second] = [this.#written(given.value, place), this.#written(given.value, place)];
    return JSON.stringify(first) === JSON.stringify(second) ? first : undefined;
  }

  /** A value as a document has it, or `undefined` if it would need a tag. */
  #written(value: unknown, { node }: Place): unknown {
    const rules = { ...this.#rules, native: undefined };
    try {
      const tree = new DeclaredWriter({ rules, format: undefined }).root(new Encoder(rules, true).root(value), node);
      return JSON.stringify(tree).includes(`"${rules.keys.separator}=`) ? undefined : tree;
    } catch {
      return undefined;
    }
  }
}
