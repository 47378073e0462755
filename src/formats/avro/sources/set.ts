import { clip, describe, quote } from '../../../core/errors/describe.ts';
import { CodecError, fail, wrap } from '../../../core/errors/error.ts';
import { traced } from '../../../core/errors/trace.ts';
import { Budget } from '../../../core/limits/budget.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { isObject, toObject } from '../../../core/model/objects.ts';
import type { SchemaFile, SchemaFinder, SchemaSet } from '../../../node/avro/capability.ts';
import { type SchemaJson, shortName } from '../schema/types.ts';
import { checkSet } from './check.ts';
import type { Catalogue, Definition } from './definitions.ts';
import { FileLoader, type Unit } from './gather.ts';
import { Linker, mapReferences, NamedTypes } from './link.ts';
import { type Json, Reference } from './outline.ts';

/** Reads some files, and those that they import, as one set. */
export function* gatherSet<Wait>(
  files: readonly SchemaFile[],
  find: SchemaFinder<Wait>,
  { limits, strict }: { readonly limits: Limits; readonly strict: boolean },
): Generator<Wait, SchemaSet, unknown> {
  const budget = new Budget(limits);
  budget.open();
  const catalogue: Catalogue = { limits, budget, strict, definitions: [], places: new Map() };
  const loader = new FileLoader(catalogue, find);
  const given = new Set<Unit>();
  for (const file of files) given.add(yield* loader.add(file));
  const units = [...loader.units.values()];
  const names = guarded(() => {
    const found = new NamedTypes(catalogue);
    const messages = units.flatMap((unit) => unit.messages.map(([, message]) => message));
    checkSet(found, mainsOf(units), messages);
    return found;
  });

  /** Runs a method of the set. Each result is a fresh copy, which the caller may change. */
  const write = <T>(method: () => T, link: (linker: Linker) => unknown): T =>
    traced(method, () => guarded(() => copyOf(link(new Linker(names))) as T));
  const schema = (name?: string): SchemaJson =>
    write(schema, (linker) =>
      name === undefined ? linker.type(mainOf([...given], names), '') : linker.named(pick(name, names), ''),
    );
  const types = (): SchemaJson[] => write(types, (linker) => linker.rest(''));
  const protocol = (): Json => write(protocol, (linker) => protocolOf(onlyProtocol([...given]), linker));
  return { names: [...names.all.keys()], schema, types, protocol };
}

function onlyProtocol(given: readonly Unit[]): Unit {
  const [only, other] = given.filter(({ outline }) => outline.protocol);
  if (only && !other) return only;
  return fail('invalid-option', only ? ['There are several protocols', 'give only one'] : 'There is no protocol');
}

function copyOf(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(copyOf);
  if (!isObject(json)) return json;
  const copy: Json = { ...json };
  for (const key of Object.keys(copy)) if (isObject(copy[key])) copy[key] = copyOf(copy[key]);
  return copy;
}

function guarded<T>(run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw error instanceof CodecError ? error : wrap(error, 'invalid-schema', 'Cannot read the schema');
  }
}

const mainsOf = (units: readonly Unit[]): unknown[] => units.flatMap(({ main }) => (main === undefined ? [] : [main]));

function some(names: readonly string[]): string {
  const shown = names.slice(0, 12).map((name) => clip(name, 100));
  return shown.join(', ') + (names.length > shown.length ? ' or another' : '');
}

function pick(name: string, { all }: NamedTypes): Definition {
  if (typeof name !== 'string') fail('invalid-option', `A type's name cannot be ${describe(name)}`);
  const known = [...all.keys()];
  const near = all.has(name) ? [name] : known.filter((other) => shortName(other) === name);
  if (near.length === 1) return all.get(near[0] as string) as Definition;
  if (near.length) fail('invalid-option', [`Several types are called ${quote(name)}`, `use ${some(near)}`]);
  return fail('not-found', [`No type is called ${quote(name)}`, known.length ? `use ${some(known)}` : undefined]);
}

/** Of the types that the given files stand for or define, the one that no other uses. */
function mainOf(given: readonly Unit[], names: NamedTypes): unknown {
  const mains = mainsOf(given);
  if (given.length === 1 && mains.length) return mains[0];
  const open = new Set(given.flatMap(({ main, outline }) => (main === undefined ? [outline] : [])));
  const own = names.catalogue.definitions.filter(({ source }) => open.has(source));
  const unnamed = mains.filter((main) => !(main instanceof Reference));
  const stated = mains.flatMap((main) => (main instanceof Reference ? [names.find(main).name] : []));
  const candidates = new Set(
    mains.length + own.length ? [...stated, ...own.map(({ name }) => name)] : names.all.keys(),
  );

  const unused = new Set(candidates);
  for (const { name, json } of [...names.all.values(), ...unnamed.map((json) => ({ name: '', json }))]) {
    mapReferences(json, (reference) => {
      const used = names.find(reference).name;
      if (used !== name) unused.delete(used);
    });
  }
  const roots = [...unnamed, ...[...unused].map((name) => new Reference(name, '', () => ({})))];
  if (roots.length === 1) return roots[0];
  const choices = some([...(unused.size ? unused : candidates)]);
  if (!choices && !unnamed.length) fail('not-found', 'The files define no type');
  return fail('invalid-option', ['No one type is the main one', `choose ${choices ? `among ${choices}` : 'one file'}`]);
}

/** A protocol has the messages of all that it imports. Of two with one name, the importer's own wins. */
function protocolOf(root: Unit, linker: Linker): Json {
  const { protocol, namespace } = root.outline;
  const seen = new Set<Unit>();
  const messagesOf = (unit: Unit): [string, Json][] =>
    seen.size === seen.add(unit).size ? [] : [...unit.imports.flatMap(messagesOf), ...unit.messages];
  const { messages: _, ...head } = protocol as Json;
  const types = linker.rest(namespace);
  const messages = messagesOf(root).map(([name, message]) => [name, linker.message(message, namespace)] as const);
  return { ...head, types, messages: toObject(messages) };
}
