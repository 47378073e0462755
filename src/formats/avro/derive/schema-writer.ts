import { isPlainObject } from '../../../core/model/objects.ts';
import { byKey } from '../../../core/model/typed.ts';
import { BOX, KEY, OPTIONAL, PIN, type SchemaJson, shortName, TAG } from '../schema/types.ts';
import { ANY, anySchema } from '../values/any.ts';
import { fieldNames, typeName, UniqueNames } from './names.ts';
import type { MapPaths } from './paths.ts';
import { type Collection, fieldsInOrder, type Objects, type ValueStats, valuesOf } from './value-stats.ts';

/** Past this many nulls, the type is `["null"]` and not `"null"`, so that each takes a byte and passes `Limiter`. */
export const MAX_BARE_NULLS = 1024;

const kindOf = (schema: SchemaJson): unknown => (isPlainObject(schema) ? schema.type : schema);

const copy = (schema: SchemaJson): SchemaJson => (isPlainObject(schema) ? { ...schema } : schema);

/** Writes a schema from the statistics of samples, such that every value comes back exactly. */
export class SchemaWriter {
  /** Whether the schema depends on how often keys occurred, and not only on which did. */
  usedCounts = false;
  /** Whether later values will follow, so that what was empty must take anything. */
  readonly #isOpen: boolean;
  readonly #namespace: string | undefined;
  readonly #names = new UniqueNames();
  #root: string | undefined;
  #hasAny = false;

  constructor(isOpen: boolean, namespace: string | undefined) {
    this.#isOpen = isOpen;
    this.#namespace = namespace;
  }

  /** The type of the values at one path. `name` is for its records. */
  type(stats: ValueStats, name: string, paths: MapPaths): SchemaJson {
    this.#root ??= name;
    const branches = this.#branches(stats, name, paths, []);
    const only = branches.length === 1 ? branches[0] : undefined;
    const hasManyNulls = !this.#isOpen && stats.count > MAX_BARE_NULLS && only && kindOf(only) === 'null';
    return only && !hasManyNulls ? only : branches;
  }

  /** Adds the branches for some values to a union. Of two that Avro cannot tell apart, the second goes in a box. */
  #branches(stats: ValueStats, name: string, paths: MapPaths, union: SchemaJson[]): SchemaJson[] {
    const { plain, nullPins, texts, payloads, lists, maps, objects } = stats;
    const kinds = new Set(union.map(kindOf));
    const add = (schema: SchemaJson, word = 'value'): void => {
      const kind = kindOf(schema);
      union.push(kinds.has(kind) && kind !== 'record' ? this.#box(name, word, schema) : schema);
      kinds.add(kind);
    };
    const addText = (tag: string): void => add(copy(texts.get(tag)?.[0]?.schema as SchemaJson), shortName(tag));

    if (!plain.has('null') && !stats.kinds().length) {
      return this.#isOpen ? ['null', 'boolean', 'long', 'double', 'string', 'bytes', this.#any()] : ['null'];
    }
    if (plain.has('null')) add(pinOf(nullPins) ? { type: 'null', ...pinOf(nullPins) } : 'null');
    if (plain.has('boolean')) add('boolean');
    if (texts.has('int')) addText('int');
    // Where a sample has a whole number, a later value may have a fraction.
    if (plain.has('double') || (plain.has('whole') && this.#isOpen)) add('double');
    for (const kind of ['string', 'bytes']) if (plain.has(kind)) add(kind);
    if (objects) add(this.#objects(objects, name, paths));
    if (lists)
      add({ type: 'array', items: this.type(lists.items, typeName(name, 'item'), paths.item()), ...pinOf(lists.pins) });
    if (maps) add(this.#maps(maps, name, paths), 'map');
    for (const tag of [...texts.keys()].sort()) if (tag !== 'int') addText(tag);
    for (const [tag, payload] of [...payloads].sort(byKey))
      add(this.#tagged(tag, payload, name, paths), shortName(tag));
    if (plain.has('any') || [nullPins, lists?.pins, maps?.pins].some((pins) => pins && pins.size > 1))
      union.push(this.#any());
    return union;
  }

  /** Whether objects have so many keys, or keys that vary so much, that the keys are data. */
  #isMapLike(objects: Objects): boolean {
    const fieldStats = [...objects.fields.values()].map(({ stats }) => stats);
    if (fieldStats.length < 8) return fieldStats.length === 0;
    const alike = new Set(fieldStats.flatMap((each) => each.kinds())).size <= 1;
    if (alike && fieldStats.length > 64) return true;
    if (!(alike || fieldStats.length >= 16) || fieldStats.some((stats) => stats.count >= objects.count)) return false;
    this.usedCounts = true;
    return fieldStats.reduce((sum, stats) => sum + stats.count, 0) / (fieldStats.length * objects.count) <= 1 / 3;
  }

  #objects(objects: Objects, name: string, paths: MapPaths): SchemaJson {
    if (paths.ends() || this.#isMapLike(objects)) {
      return { type: 'map', values: this.type(valuesOf(objects), typeName(name, 'value'), paths.key()) };
    }
    const head = this.#named('record', name);
    const prefix = name === this.#root ? '' : name;
    const names = fieldNames([...objects.fields.keys()]);
    const fields = fieldsInOrder(objects).map(([key, { stats }]) => {
      const args = [stats, typeName(prefix, key), paths.key(key)] as const;
      const typed = stats.count < objects.count ? this.#optional(...args) : { type: this.type(...args) };
      return { name: names.get(key), ...typed, ...(names.get(key) !== key && { [KEY]: key }) };
    });
    return { ...head, fields };
  }

  /** Null stands for the missing key, unless the key can hold null. Older parsers want the default's branch first. */
  #optional(stats: ValueStats, name: string, paths: MapPaths): object {
    const hasNull = stats.plain.has('null');
    const absent = hasNull ? { ...this.#named('enum', typeName(name, 'absent')), symbols: ['ABSENT'] } : 'null';
    const type = this.#branches(stats, name, paths, [absent]);
    return { type, default: hasNull ? 'ABSENT' : null, [OPTIONAL]: true };
  }

  #maps(maps: Collection, name: string, paths: MapPaths): SchemaJson {
    const marks = { [TAG]: 'js.Map', ...pinOf(maps.pins) };
    const values = (): SchemaJson => this.type(maps.items, typeName(name, 'value'), paths.key());
    paths.ends();
    if (maps.keys.areAllText()) return { type: 'map', values: values(), ...marks };
    const head = this.#named('record', typeName(name, 'entry'));
    const key = { name: 'key', type: this.type(maps.keys, typeName(name, 'key'), paths.key().key('')) };
    return { type: 'array', items: { ...head, fields: [key, { name: 'value', type: values() }] }, ...marks };
  }

  /** A tag goes on its payload's type if that is a string, or an untagged array, map or record; else on a box. */
  #tagged(tag: string, payload: ValueStats, name: string, paths: MapPaths): SchemaJson {
    const schema = this.type(payload, name, paths);
    if (schema === 'string') return { type: schema, [TAG]: tag };
    const isFree = isPlainObject(schema) && /array|map|record/.test(schema.type as string) && !(TAG in schema);
    return { ...(isFree && tag !== 'js.Map' ? schema : this.#box(name, shortName(tag), schema)), [TAG]: tag };
  }

  /** The field says what the box holds, since some writers choose a branch by its fields' names alone. */
  #box(name: string, word: string, type: SchemaJson): Record<string, unknown> {
    const fields = [{ name: typeName('', word).toLowerCase(), type }];
    return { ...this.#named('record', typeName(name, word)), fields, [BOX]: true };
  }

  #named(type: string, wanted: string): Record<string, unknown> {
    return { type, name: this.#names.take(wanted), ...(this.#namespace && { namespace: this.#namespace }) };
  }

  #any(): SchemaJson {
    const schema = this.#hasAny ? ANY : anySchema();
    this.#hasAny = true;
    return schema;
  }
}

/** Where the pins disagree, the pinned values go to the type that holds anything. */
function pinOf(pins: ReadonlySet<string>): object | undefined {
  const [pin] = pins;
  return pin && pins.size === 1 ? { [PIN]: pin } : undefined;
}
