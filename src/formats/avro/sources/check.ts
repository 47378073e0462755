import { type CodecError, relocate } from '../../../core/errors/error.ts';
import { loadSchema } from '../schema/load.ts';
import type { RecordType } from '../schema/types.ts';
import { Defaults } from '../wire/defaults.ts';
import { Linker, type NamedTypes } from './link.ts';
import type { Json, SourceLocation } from './outline.ts';

/** A record that exists only for the check. Its name ends in a space, so it cannot clash with the set's own. */
const recordOf = (name: string, fields: unknown): Json => ({ type: 'record', name: `${name} `, fields });

const hasDefaults = ({ type, fields }: Json): boolean =>
  (type === 'record' || type === 'error') && (fields as Json[]).some((field) => 'default' in field);

/** `JSON.stringify` is several times as fast as `printExactly`, which `loadSchema` falls back on for a bigint. */
function tryStringify(schema: Json): Json | string {
  try {
    return JSON.stringify(schema);
  } catch {
    return schema;
  }
}

/** Validates the types and messages of a set as one schema, and gives the file and line of an error. */
export function checkSet(names: NamedTypes, mains: readonly unknown[], messages: readonly Json[]): void {
  try {
    check(names, mains, messages);
  } catch {
    // Noting the place of every part is slow, so only a second try does.
    check(names, mains, messages, new Map());
  }
}

function check(
  names: NamedTypes,
  mains: readonly unknown[],
  messages: readonly Json[],
  places?: Map<unknown, SourceLocation | undefined>,
): void {
  const { limits, strict, places: written } = names.catalogue;
  const linker = new Linker(names, places);
  const parts = [...linker.rest(''), ...mains.map((main) => linker.type(main, ''))];
  /** The lists of fields that are still to check, as they were written, each with the type that has them. */
  const owners = [...names.all.values()].flatMap(({ name, json }): [unknown, unknown][] =>
    hasDefaults(json) ? [[json.fields, name]] : [],
  );
  for (const [index, message] of messages.entries()) {
    const { request, response, errors } = linker.message(message, '');
    parts.push(...[response, errors].filter((type) => typeof type === 'object'));
    if (!(request as Json[]).length) continue;
    const parameters = recordOf(`message ${index}`, request);
    places?.set(parameters, written.get(message));
    owners.push([message.request, parameters]);
  }
  const members = [...parts, ...owners.map(([, type]) => type)].map((type, index) => ({ name: `part${index}`, type }));
  const whole = recordOf('set', members);

  let loaded: RecordType;
  try {
    // `DefinitionCollector` has checked the names, by a rule that allows letters beyond ASCII.
    loaded = loadSchema(tryStringify(whole), { strict: false }, limits).type as RecordType;
  } catch (error) {
    let node: unknown = whole;
    let place: SourceLocation | undefined;
    for (const step of (error as CodecError).path) {
      node = (node as Json | undefined)?.[step];
      place = places?.get(node) ?? place;
    }
    throw relocate(error as CodecError, { path: [], ...place?.() });
  }

  const defaults = new Defaults(limits, true);
  for (const [index, [fields]] of strict ? owners.entries() : []) {
    const record = loaded.fields[parts.length + index]?.type as RecordType;
    for (const [rank, field] of record.fields.entries()) {
      try {
        if (field.hasDefault) defaults.of(field);
      } catch (error) {
        throw relocate(error as CodecError, { ...written.get((fields as Json[])[rank] as Json)?.() });
      }
    }
  }
}
