import { type CodecError, relocate } from '../../../core/errors/error.ts';
import { loadSchema } from '../schema/load.ts';
import type { RecordType } from '../schema/types.ts';
import { Defaults } from '../wire/defaults.ts';
import { Linker, type Names } from './link.ts';
import type { Json, SourceLocation } from './outline.ts';

/** No legal name has a space, so these meet none of the set's own. */
const recordOf = (name: string, fields: unknown): Json => ({ type: 'record', name: `${name} `, fields });

const hasDefaults = ({ type, fields }: Json): boolean =>
  (type === 'record' || type === 'error') && (fields as Json[]).some((field) => 'default' in field);

/** The engine prints a schema several times as fast as we do, unless it holds a bigint. */
function quickly(schema: Json): Json | string {
  try {
    return JSON.stringify(schema);
  } catch {
    return schema;
  }
}

/** Holds the types and messages of a set to the rules of any schema, and says where in its files one breaks them. */
export function checkSet(names: Names, mains: readonly unknown[], messages: readonly Json[]): void {
  try {
    check(names, mains, messages);
  } catch {
    // Noting the place of every part is slow, so only a second try does.
    check(names, mains, messages, new Map());
  }
}

function check(
  names: Names,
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
    // The names have been checked, by a rule that takes more letters.
    loaded = loadSchema(quickly(whole), { strict: false }, limits).type as RecordType;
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
