import { describe, type Path, quote } from '../../../core/errors/describe.ts';
import { type Budget, INSTANCE } from '../../../core/limits/budget.ts';
import { type Limits, limitError } from '../../../core/limits/limits.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { MAX_NAMESPACE_LENGTH } from '../schema/definitions.ts';
import { namespaceOf, PRIMITIVES, shortName } from '../schema/types.ts';
import { type Json, type Outline, Reference, refuse, type SourceLocation } from './outline.ts';

/** As in Java, a name may have letters of any script. */
const NAME = /^[\p{L}_][\p{L}\p{M}\p{Nd}_]*$/u;

/** A named type, in which each other named type is a `Reference`. */
export interface Definition {
  readonly name: string;
  json: Json;
  readonly place: SourceLocation;
  readonly source: Outline;
}

/** What the files of one set share. */
export interface Catalogue {
  readonly limits: Limits;
  readonly budget: Budget;
  readonly strict: boolean;
  /** In the order of the files. A name may come twice. */
  readonly definitions: Definition[];
  readonly places: Map<object, SourceLocation>;
}

/** A position in a file's JSON. `around` is the nearest object or list, by which IDL finds the line. */
interface JsonPosition {
  readonly step: Path;
  readonly outer?: JsonPosition | undefined;
  readonly around?: object | undefined;
  readonly depth: number;
}

const pathTo = (spot: JsonPosition | undefined): Path => (spot ? [...pathTo(spot.outer), ...spot.step] : []);

/** Takes the named types out of one file, so that they can be put together again in any order. */
export class DefinitionCollector {
  readonly #outline: Outline;
  readonly #catalogue: Catalogue;

  constructor(outline: Outline, catalogue: Catalogue) {
    this.#outline = outline;
    this.#catalogue = catalogue;
  }

  /** A type at the top of the file. */
  top(json: unknown, path: Path): unknown {
    return this.#type(json, this.#outline.namespace, this.#at(undefined, json, ...path));
  }

  /** The messages of the file's protocol. */
  messages(): [string, Json][] {
    const { namespace, protocol } = this.#outline;
    const all = protocol?.messages ?? {};
    if (!isPlainObject(all)) return refuse(this.#outline.placeOf(['messages'], all), 'The messages must be an object');
    return Object.entries(all).map(([name, json]) => {
      this.#catalogue.budget.spend(INSTANCE * 2);
      const spot = this.#at(undefined, json, 'messages', name);
      const place = this.#place(spot);
      if (!isPlainObject(json)) return refuse(place, `Expected a message, found ${describe(json)}`);
      const part = (key: string): unknown => this.#type(json[key], namespace, this.#at(spot, json[key], key));
      const request = this.#fields(json, 'request', namespace, spot);
      const message: Json = { ...json, request, response: part('response') };
      if (json.errors !== undefined)
        message.errors = Array.isArray(json.errors) ? part('errors') : refuse(place, 'The errors must be a list');
      if (json['one-way'] === true && (message.response !== 'null' || (json.errors as unknown[])?.length))
        refuse(place, `The one-way message ${quote(name)} can have no result and no errors`);
      return [name, this.#placed(message, spot)];
    });
  }

  #at(outer: JsonPosition | undefined, json: unknown, ...step: Path): JsonPosition {
    const isOwn = isPlainObject(json) || Array.isArray(json);
    return { step, outer, around: isOwn ? json : outer?.around, depth: (outer?.depth ?? 0) + 1 };
  }

  #place(spot: JsonPosition): SourceLocation {
    return () => this.#outline.placeOf(pathTo(spot), spot.around)();
  }

  #placed<T extends object>(json: T, spot: JsonPosition): T {
    this.#catalogue.places.set(json, this.#place(spot));
    return json;
  }

  #type(json: unknown, namespace: string, spot: JsonPosition): unknown {
    const { budget, limits } = this.#catalogue;
    budget.spend(INSTANCE / 2);
    if (namespace.length > MAX_NAMESPACE_LENGTH)
      refuse(this.#place(spot), `A namespace has more than ${MAX_NAMESPACE_LENGTH} characters`, 'limit');
    if (spot.depth > limits.maxDepth * 4) tooDeep(this.#place(spot), limits);
    if (json instanceof Reference || PRIMITIVES.includes(json as 'null')) return json;
    if (typeof json === 'string') return new Reference(json, namespace, this.#place(spot));
    const inner = (part: unknown, step: string | number): unknown =>
      this.#type(part, namespace, this.#at(spot, part, step));
    if (Array.isArray(json)) return this.#placed(json.map(inner), spot);
    if (!isPlainObject(json)) return refuse(this.#place(spot), `Expected a type, found ${describe(json)}`);
    const { type } = json;
    if (type === 'record' || type === 'error' || type === 'enum' || type === 'fixed')
      return this.#define(json, namespace, spot);
    const key = type === 'array' ? 'items' : type === 'map' ? 'values' : 'type';
    const part = inner(json[key], key);
    // Avro ignores the attributes around a type that is given in full or by name.
    return key === 'type' && part !== type ? part : this.#placed({ ...json, [key]: part }, spot);
  }

  #define(json: Json, inherited: string, spot: JsonPosition): Reference {
    const place = this.#place(spot);
    const { name: given, namespace: own } = json;
    if (typeof given !== 'string') return refuse(place, `This ${json.type} needs a name`);
    const namespace = given.includes('.') ? namespaceOf(given) : (own ?? inherited);
    if (typeof namespace !== 'string') return refuse(place, 'A namespace must be text');
    const name = namespace ? `${namespace}.${shortName(given)}` : shortName(given);
    this.#catalogue.budget.spend(INSTANCE * 2 + name.length * 4);
    const symbols = json.type === 'enum' && Array.isArray(json.symbols) ? json.symbols : [];
    for (const word of [shortName(given), ...symbols]) this.#checkName(word, place);
    if (this.#catalogue.strict && symbols.length && json.default !== undefined && !symbols.includes(json.default))
      refuse(place, "An enum's default must be one of its symbols");

    const { name: _, namespace: __, ...rest } = json;
    const definition: Definition = { name, json: rest, place, source: this.#outline };
    this.#catalogue.definitions.push(definition);
    if (json.type === 'record' || json.type === 'error')
      definition.json.fields = this.#fields(json, 'fields', namespace, spot);
    return new Reference(name, '', place);
  }

  #fields(owner: Json, key: string, namespace: string, outer: JsonPosition): Json[] {
    const list = owner[key];
    if (!Array.isArray(list)) return refuse(this.#place(outer), `"${key}" must be a list of fields`);
    return list.map((field, index) => {
      const spot = this.#at(outer, field, key, index);
      const place = this.#place(spot);
      if (!isPlainObject(field)) return refuse(place, `Expected a field, found ${describe(field)}`);
      this.#catalogue.budget.spend(INSTANCE);
      this.#checkName(field.name, place);
      const isOrder = ['ascending', 'descending', 'ignore'].includes((field.order ?? 'ignore') as string);
      if (this.#catalogue.strict && !isOrder) refuse(place, "A field's order must be ascending, descending or ignore");
      const type = this.#type(field.type, namespace, this.#at(spot, field.type, 'type'));
      return this.#placed({ ...field, type }, spot);
    });
  }

  #checkName(name: unknown, place: SourceLocation): void {
    if (this.#catalogue.strict && typeof name === 'string' && !NAME.test(name))
      refuse(place, [`${quote(name)} is no legal name`, 'use letters, digits and _']);
  }
}

/** Refuses types that lie too deep inside each other. */
export function tooDeep(place: SourceLocation, limits: Limits): never {
  throw limitError("The schema's nesting", 'maxDepth', limits, place());
}
