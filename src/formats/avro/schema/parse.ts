import { describe, quote } from '../../../core/errors/describe.ts';
import { fail, prefixed, type Reason } from '../../../core/errors/error.ts';
import { type Limits, limitError } from '../../../core/limits/limits.ts';
import { isObject, isPlainObject } from '../../../core/model/objects.ts';
import { type Definition, findDefinitions, MAX_NAMESPACE_LENGTH, pathOf } from './definitions.ts';
import { logicalTypeOf } from './logical.ts';
import {
  BOX,
  branchName,
  type Field,
  isZeroWidth,
  KEY,
  LEGAL_NAME,
  namespaceOf,
  OPTIONAL,
  PIN,
  PRIMITIVES,
  type RecordType,
  shortName,
  TAG,
  type Type,
} from './types.ts';

type Json = Record<string, unknown>;

const isPrimitive = (name: unknown): name is (typeof PRIMITIVES)[number] => PRIMITIVES.includes(name as 'null');

/** Reads schema JSON into types. Each schema may refer to the named types of any, before or after their definition. */
export class SchemaParser {
  readonly named = new Map<string, Type>();
  /** Whether a schema has what other parsers may refuse: a use before the definition, or a type with no name. */
  isIrregular = false;
  /** The schema being parsed, and so the one that an error is about. */
  current: unknown;
  readonly #schemas: readonly unknown[];
  #definitions: Map<string, Definition> | undefined;
  /** The named types by their JSON, so that one that a forward reference has parsed is not parsed again. */
  readonly #read = new Map<unknown, Type>();
  #nameless = 0;
  readonly #limits: Limits;
  /** Whether names must be legal. Programs that do not check them have written files that must still open. */
  readonly #strict: boolean;
  #path: (string | number)[] = [];
  #depth = 0;

  /** `schemas` lists every schema that will be parsed, for finding forward references. */
  constructor(schemas: readonly unknown[], limits: Limits, strict: boolean) {
    this.#schemas = schemas;
    this.#limits = limits;
    this.#strict = strict;
  }

  /** Reads a type, which inherits `namespace`. */
  parse(json: unknown, namespace = ''): Type {
    if (!this.#depth) this.current = json;
    // A level of a value can take a union, a box for the union, a box for a tag, and the type itself.
    if (++this.#depth > this.#limits.maxDepth * 4 + 8)
      throw limitError("The schema's nesting", 'maxDepth', this.#limits);
    let type: Type;
    if (typeof json === 'string') type = this.#lookUp(json, namespace);
    else if (Array.isArray(json)) type = this.#union(json, namespace);
    else if (isPlainObject(json)) type = this.#read.get(json) ?? this.#object(json, namespace);
    else this.#refuse(`expected a type, found ${describe(json)}`);
    this.#depth--;
    return type;
  }

  #refuse(reason: Reason, topic?: string): never {
    return fail('invalid-schema', prefixed('Invalid Avro schema: ', reason), { path: this.#path, topic });
  }

  #refuseIfStrict(reason: string, advice: string): void {
    if (this.#strict) this.#refuse([reason, `${advice}, or set strict: false`], 'strict-schema');
  }

  #child(step: string | number, json: unknown, namespace: string): Type {
    this.#path.push(step);
    const type = this.parse(json, namespace);
    this.#path.pop();
    return type;
  }

  #lookUp(name: string, namespace: string): Type {
    if (isPrimitive(name)) return { kind: name, attributes: {} };
    const type = (!name.includes('.') && this.named.get(`${namespace}.${name}`)) || this.named.get(name);
    return type ?? this.#readAhead(name, namespace);
  }

  #readAhead(name: string, namespace: string): Type {
    this.#definitions ??= findDefinitions(this.#schemas);
    const found = (!name.includes('.') && this.#definitions.get(`${namespace}.${name}`)) || this.#definitions.get(name);
    if (!found) return this.#refuse(`the type ${quote(name)} is not defined`);
    const [path, schema] = [this.#path, this.current];
    this.isIrregular = true;
    [this.#path, this.current] = [pathOf(found), found.schema];
    const type = this.parse(found.json, found.namespace);
    [this.#path, this.current] = [path, schema];
    return type;
  }

  #union(list: unknown[], namespace: string): Type {
    const branches = Array.from(list, (json, index) => this.#child(index, json, namespace));
    if (branches.some((branch) => branch.kind === 'union')) this.#refuse('a union cannot hold a union');
    // A named type may be called `array` or `map`.
    const names = branches.map((branch) => ('name' in branch ? `${branch.kind} ` : '') + branchName(branch));
    this.#distinct(names, "the union's branch");
    return { kind: 'union', branches, attributes: {} };
  }

  #object(attributes: Json, namespace: string): Type {
    const kind = attributes.type;
    const logical = logicalTypeOf(attributes);
    const common = { attributes, logical, tag: this.#text(attributes, TAG), pin: this.#text(attributes, PIN) };
    if (isPrimitive(kind)) return { kind, ...common };
    if (kind === 'array' || kind === 'map') {
      const part = kind === 'array' ? 'items' : 'values';
      return { kind, ...common, items: this.#child(part, attributes[part], namespace) };
    }
    if (kind !== 'record' && kind !== 'error' && kind !== 'enum' && kind !== 'fixed') {
      if (typeof kind !== 'string' && this.#strict) {
        const reason = `"type" must be a name, not ${describe(kind)}`;
        if (isObject(kind)) this.#refuseIfStrict(reason, 'drop the outer object');
        this.#refuse(reason);
      }
      return this.#child('type', kind, namespace);
    }

    const name = this.#fullName(attributes, namespace);
    const named = { ...common, name, aliases: this.#texts(attributes.aliases ?? [], 'aliases') };
    if (kind === 'fixed') {
      const size = attributes.size as number;
      if (!Number.isSafeInteger(size) || size < 0) this.#refuse(`a fixed cannot have the size ${describe(size)}`);
      return this.#define({ kind, ...named, size });
    }
    if (kind === 'enum') {
      const symbols = this.#texts(attributes.symbols, 'symbols');
      for (const symbol of symbols) this.#checkName(symbol, 'symbol');
      this.#distinct(symbols, 'the symbol');
      const fallback = symbols.find((symbol) => symbol === attributes.default);
      if (this.#strict && fallback !== attributes.default) this.#refuse("an enum's default must be one of its symbols");
      const indexes = new Map(symbols.map((symbol, index) => [symbol, index]));
      return this.#define({ kind, ...named, symbols, indexes, fallback });
    }
    const { fields } = attributes;
    if (!Array.isArray(fields)) return this.#refuse(`the record ${quote(name)} needs a list of fields`);
    const isBox = attributes[BOX] === true && fields.length === 1;
    return this.#fill(this.#define({ kind: 'record', ...named, fields: [], isBox, zeroWidth: false, cost: 1 }), fields);
  }

  #fill(record: RecordType, list: unknown[]): RecordType {
    const { fields } = record;
    for (const [index, json] of list.entries()) {
      this.#path.push('fields', index);
      fields.push(this.#field(json, namespaceOf(record.name)));
      this.#path.length -= 2;
    }
    const [names, keys] = [fields.map(({ name }) => name), fields.map(({ key }) => key)];
    for (const each of [names, keys]) this.#distinct(each, 'the field');
    record.zeroWidth = fields.every((field) => isZeroWidth(field.type));
    record.cost += fields.filter(({ type }) => type.kind !== 'record' && isZeroWidth(type)).length;
    return record;
  }

  #field(attributes: unknown, namespace: string): Field {
    if (!isPlainObject(attributes)) return this.#refuse(`expected a field, found ${describe(attributes)}`);
    const name = this.#text(attributes, 'name') ?? this.#refuse('a field needs a name');
    this.#checkName(name, 'field name');
    if (this.#strict && !/^(ascending|descending|ignore)$/.test(this.#text(attributes, 'order') ?? 'ignore')) {
      this.#refuse('"order" must be ascending, descending or ignore');
    }
    const type = this.#child('type', attributes.type, namespace);
    const optional = attributes[OPTIONAL] === true;
    const first = type.kind === 'union' ? type.branches[0] : undefined;
    if (optional && first?.kind !== 'null' && !(first?.kind === 'enum' && first.symbols.length === 1)) {
      this.#refuse(`${OPTIONAL} needs a union that starts with null, or with an enum of one symbol`);
    }
    const key = this.#text(attributes, KEY) ?? name;
    const aliases = this.#texts(attributes.aliases ?? [], 'aliases');
    const presentType = optional && type.kind === 'union' ? { ...type, branches: type.branches.slice(1) } : type;
    const hasDefault = attributes.default !== undefined;
    return { name, key, type, presentType, aliases, optional, hasDefault, attributes };
  }

  #fullName(attributes: Json, inherited: string): string {
    const given = this.#text(attributes, 'name') ?? this.#inventName(attributes);
    const namespace = given.includes('.') ? namespaceOf(given) : (this.#text(attributes, 'namespace') ?? inherited);
    if (namespace.length > MAX_NAMESPACE_LENGTH)
      fail('limit', `A namespace has more than ${MAX_NAMESPACE_LENGTH} characters`);
    const name = shortName(given);
    this.#checkName(name, 'name');
    if (isPrimitive(name)) {
      if (!namespace) this.#refuse(`the name ${name} is reserved`);
      this.#refuseIfStrict(`the name ${name} is reserved`, 'choose another');
    }
    // Java took any namespace until 1.11, so hyphens are common in them, as is the `$` of an inner class.
    for (const part of namespace ? namespace.split('.') : [])
      this.#checkName(part.replace(/(?!^)[-$]/g, '_'), 'namespace');
    return namespace ? `${namespace}.${name}` : name;
  }

  /** avsc writes the types that it infers without names. */
  #inventName({ type }: Json): string {
    this.#refuseIfStrict(`${describe(type)} needs a name`, 'give it one');
    this.isIrregular = true;
    return `Nameless_${++this.#nameless}`;
  }

  #define<T extends Type & { name: string }>(type: T): T {
    if (this.named.has(type.name)) this.#refuse(`the type ${quote(type.name)} is defined twice`);
    this.named.set(type.name, type);
    this.#read.set(type.attributes, type);
    return type;
  }

  #checkName(name: string, what: string): void {
    if (!LEGAL_NAME.test(name)) this.#refuseIfStrict(`${quote(name)} is no legal ${what}`, 'use letters, digits and _');
  }

  #text(attributes: Json, name: string): string | undefined {
    const value = attributes[name] ?? undefined;
    if (value === undefined || isText(value)) return value;
    return this.#refuse(`"${name}" must be text, not ${describe(value)}`);
  }

  #texts(list: unknown, name: string): string[] {
    if (Array.isArray(list) && list.every(isText)) return list;
    return this.#refuse(`"${name}" must be a list of text`);
  }

  #distinct(names: readonly string[], what: string): void {
    const seen = new Set<string>();
    for (const name of names) {
      if (seen.has(name)) this.#refuse(`${what} ${quote(name)} occurs twice`);
      seen.add(name);
    }
  }
}

/** Names, symbols, keys and tags end up in values, where Avro could not write half a surrogate pair again. */
function isText(value: unknown): value is string {
  return typeof value === 'string' && !/\p{Cs}/u.test(value);
}
