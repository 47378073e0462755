import { declared, readerOf } from '../../../shapes/schema/declaration.ts';
import type { JsonSchema } from '../../../shapes/schema/tag-schemas.ts';
import { jsonSchemaOf } from '../../../shapes/schema/to-json-schema.ts';
import {
  ANY,
  type Declaration,
  type DeclaredType,
  type ObjectType,
  type Outline,
} from '../../../shapes/schema/types.ts';
import { publicDefaultOf } from '../secrets/secret-values.ts';
import { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';

type Read = (setting: Setting) => Declaration;

/** A schema that uses its parts many times over has very many places. Past this many, the rest is as the schema has it. */
const MOST_PLACES = 20_000;

/** The JSON Schema of one settings file: what the defaults, the shape and the schema declare together. */
export function jsonSchemaOfSettings(setup: Setup): JsonSchema {
  let places = 0;
  const read = readerOf<Setting>((setting, next): Outline => {
    const { declarations, types, description } = setting;
    const notes = {
      description,
      annotations: declarations[0]?.annotations,
      default: (!setting.isSection && publicDefaultOf(setting, setup)) || { value: undefined },
      isOptional: declarations.length !== 1 || declarations[0]?.isOptional,
      isNullable: declarations.some(({ isNullable }) => isNullable) || (!declarations.length && !!setting.parent),
    };
    const same = setting.isRepeated ? enclosing(setting) : undefined;
    if (same) return { allOf: [next(same)], ...notes };
    if (setting.isRepeated || ++places > MOST_PLACES) return { anyOf: declarations, ...notes };
    const known = types.filter(({ kind }) => kind !== 'any');
    const options = known.length
      ? known.map((type) => adapted(type, setting, next, setup))
      : [sampled(setting, next, setup)];
    return { anyOf: options.map((type) => declared({ type })), ...notes };
  });
  return jsonSchemaOf(read(setup.root), setup.rules, { partial: true });
}

/** The place above a setting that has just the same types. */
function enclosing({ types, parent }: Setting): Setting | undefined {
  let above = parent;
  while (above && !(above.types.length === types.length && above.types.every((type) => types.includes(type))))
    above = above.parent;
  return above;
}

/** A type of the schema, with what the other options add to the places inside it. */
function adapted(type: DeclaredType, setting: Setting, read: Read, setup: Setup): DeclaredType {
  // Each branch of a union has its own fields.
  const inside = (declaration: Declaration, step?: string | number): Declaration => {
    const shared = step === undefined ? setting.rest : setting.child(step);
    const isOwn = shared && setting.types.length === 1;
    return read(
      isOwn ? shared : new Setting({ samples: [], declarations: [declaration], patterns: [] }, setting, step),
    );
  };
  if (type.kind === 'list') {
    const items = type.items.map(inside);
    return { ...type, items, rest: type.rest && inside(type.rest, items.length) };
  }
  if (type.kind !== 'object') return type;
  const fields = new Map(Array.from(type.fields, ([key, field]) => [key, inside(field, key)]));
  for (const [key, field] of setting.fields) if (field.samples.length && !fields.has(key)) fields.set(key, read(field));
  const otherKeys = setup.isStrict && !setting.rest ? 'refuse' : type.otherKeys;
  return { ...type, fields, rest: type.rest && inside(type.rest), otherKeys };
}

/** The type of a place that only the defaults and the shape speak of. */
function sampled(setting: Setting, read: Read, setup: Setup): DeclaredType {
  const tag = setup.shaper.typeAt(setting.path);
  const inside = (step?: number): Declaration =>
    read(
      (step === undefined ? setting.rest : setting.child(step)) ??
        new Setting({ samples: [], declarations: [], patterns: [] }, setting, step),
    );
  if (tag === 'js.Set') return { kind: 'set', item: inside(0) };
  if (tag === 'js.Map') return { kind: 'map', key: declared(), value: inside() };
  if (tag !== undefined) return { kind: 'scalar', type: tag };
  // The items of a default list may be of several kinds.
  const kinds = new Set(setting.samples.map((sample) => (Array.isArray(sample) ? 'list' : typeof sample)));
  if (kinds.size > 1 || setting.isArray === setting.isMap) return ANY;
  if (setting.isArray) return { kind: 'list', items: [], rest: inside(0) };
  const fields = new Map(Array.from(setting.fields, ([key, field]) => [key, read(field)]));
  const isClosed = setup.isStrict && !setting.rest && !setting.isInList;
  const object: ObjectType = { kind: 'object', fields, otherKeys: isClosed ? 'refuse' : 'keep' };
  return setting.rest ? { ...object, rest: inside() } : object;
}
