import { clip, quote } from '../../../core/errors/describe.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { printExactly } from '../schema/text.ts';
import { namespaceOf, shortName } from '../schema/types.ts';
import { type Catalogue, type Definition, tooDeep } from './definitions.ts';
import { type Json, Reference, refuse, type SourceLocation } from './outline.ts';

/** Copies a type, with something else in place of each reference. */
export function mapReferences(type: unknown, replace: (reference: Reference) => unknown, copied?: Copied): unknown {
  if (type instanceof Reference) return replace(type);
  if (typeof type === 'string') return type;
  const inner = (part: unknown): unknown => mapReferences(part, replace, copied);
  const copy = Array.isArray(type) ? type.map(inner) : { ...(type as Json) };
  copied?.(type as object, copy);
  if (!isPlainObject(copy)) return copy;
  if (copy.type === 'array') copy.items = inner(copy.items);
  else if (copy.type === 'map') copy.values = inner(copy.values);
  else if (copy.type === 'record' || copy.type === 'error')
    copy.fields = mapFields(copy.fields as Json[], inner, copied);
  return copy;
}

type Copied = (original: object, copy: object) => void;

function mapFields(fields: readonly Json[], inner: (type: unknown) => unknown, copied?: Copied): Json[] {
  return fields.map((field) => {
    const copy = { ...field, type: inner(field.type) };
    copied?.(field, copy);
    return copy;
  });
}

/** The named types of a set of files, by their full names. */
export class NamedTypes {
  readonly all = new Map<string, Definition>();
  readonly catalogue: Catalogue;

  /** Files that each stand alone repeat the types that they share, so equal definitions count as one. */
  constructor(catalogue: Catalogue) {
    this.catalogue = catalogue;
    const { definitions } = catalogue;
    for (const definition of definitions) if (!this.all.has(definition.name)) this.all.set(definition.name, definition);
    for (const definition of definitions) {
      const first = this.all.get(definition.name) as Definition;
      if (first === definition) continue;
      const lead = `The type ${quote(first.name)} is defined`;
      if (first.source === definition.source) refuse(definition.place, `${lead} twice`);
      if (this.#meaning(first) !== this.#meaning(definition))
        refuse(definition.place, `${lead} otherwise in ${clip(first.place().file ?? 'the first file', 200)}`);
    }
  }

  /** As in Java, a simple name that its namespace lacks may be that of a type with none. */
  find({ name, namespace, place }: Reference): Definition {
    const found = (!name.includes('.') && this.all.get(`${namespace}.${name}`)) || this.all.get(name);
    if (found) return found;
    const near = [...this.all.keys()].find((other) => shortName(other) === shortName(name));
    return refuse(place, [`The type ${quote(name)} is not defined`, near && `there is ${quote(near)}`]);
  }

  #meaning({ json }: Definition): string {
    const undocumented: Copied = (_, copy) => Reflect.deleteProperty(copy, 'doc');
    const named = mapReferences(json, (reference) => this.find(reference).name, undocumented);
    return printExactly(named, true);
  }
}

/** Writes schema JSON in which each named type is defined at its first use. */
export class Linker {
  readonly seen = new Set<Definition>();
  readonly #names: NamedTypes;
  /** Takes the place of each object that is written. */
  readonly #places: Map<unknown, SourceLocation | undefined> | undefined;
  #depth = 0;

  constructor(names: NamedTypes, places?: Map<unknown, SourceLocation | undefined>) {
    this.#names = names;
    this.#places = places;
  }

  type(type: unknown, namespace: string): unknown {
    const resolve = (use: Reference): unknown => this.named(this.#names.find(use), namespace, use.place);
    return mapReferences(type, resolve, this.#copied);
  }

  /** The types that have not been written yet, each with those that it is the first to use. */
  rest(namespace: string): unknown[] {
    const all = [...this.#names.all.values()];
    return all.flatMap((definition) => (this.seen.has(definition) ? [] : [this.named(definition, namespace)]));
  }

  message(message: Json, namespace: string): Json {
    const inner = (type: unknown): unknown => this.type(type, namespace);
    const request = mapFields(message.request as Json[], inner, this.#copied);
    const errors = message.errors ? { errors: inner(message.errors) } : {};
    return { ...message, request, response: inner(message.response), ...errors };
  }

  named(definition: Definition, outer: string, place = definition.place): unknown {
    const { all, catalogue } = this.#names;
    const [name, namespace] = [shortName(definition.name), namespaceOf(definition.name)];
    if (this.seen.has(definition)) {
      if (!namespace && all.has(`${outer}.${name}`))
        refuse(place, `The type ${quote(name)} has no namespace, so ${quote(`${outer}.${name}`)} hides it here`);
      return namespace === outer ? name : definition.name;
    }
    this.seen.add(definition);
    if (++this.#depth > catalogue.limits.maxDepth * 2) tooDeep(place, catalogue.limits);
    const body = this.type(definition.json, namespace) as Json;
    this.#depth--;
    const { type } = body;
    const json = namespace === outer ? { type, name, ...body } : { type, name, namespace, ...body };
    this.#places?.set(json, definition.place);
    return json;
  }

  readonly #copied: Copied = (original, copy) =>
    void this.#places?.set(copy, this.#names.catalogue.places.get(original));
}
