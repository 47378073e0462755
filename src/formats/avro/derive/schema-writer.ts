import { isPlainObject } from '../../../core/model/objects.ts';
import { byKey } from '../../../core/model/typed.ts';
import { BOX, KEY, OPTIONAL, PIN, type SchemaJson, shortName, TAG } from '../schema/types.ts';
import { ANY, anySchema } from '../values/any.ts';
import { fieldNames, typeName, UniqueNames } from './names.ts';
import type { MapPaths } from './paths.ts';
import {
  type Collection,
  type FieldStats,
  fieldsInOrder,
  type Objects,
  sampledFields,
  type ValueStats,
  valuesOf,
} from './value-stats.ts';

/** Past this many nulls, the type is `["null"]` and not `"null"`, so that each takes a byte and passes `Limiter`. */
export const MAX_BARE_NULLS = 1024;

const kindOf = (schema: SchemaJson): unknown => (isPlainObject(schema) ? schema.type : schema);

const copy = (schema: SchemaJson): SchemaJson => (isPlainObject(schema) ? { ...schema } : schema);

/** The attribute for what a shape says about a record or a field, if it says anything. */
export const docOf = (part: { doc?: string | undefined } | undefined): object => (part?.doc ? { doc: part.doc } : {});

/** Writes a schema from the statistics of samples, such that every value comes back exactly. */
export class SchemaWriter {
  /** Whether the schema depends on how often keys occurred, and not only on which did. */
  usedCounts = false;
  /** Whether later values will follow, so that what was empty must take anything. */
  readonly #isOpen: boolean;
  readonly #namespace: string | undefined;
  readonly #names = new UniqueNames();
  /** The names of the records that a shape declares, which may be used again. */
  readonly #declared = new Map<Objects, string>();
  #root: string | undefined;
  #hasAny = false;

  constructor(isOpen: boolean, namespace: string | undefined) {
    this.#isOpen = isOpen;
    this.#namespace = namespace;
  }

  /** The whole schema. */
  root(stats: ValueStats, name: string, paths: MapPaths): SchemaJson {
    this.#root = name;
    return this.type(stats, name, paths);
  }

  /** The type of the values at one path. `name` is for its records. */
  protected type(stats: ValueStats, name: string, paths: MapPaths): SchemaJson {
    const branches = this.branches(stats, name, paths, []);
    const only = branches.length === 1 ? branches[0] : undefined;
    return only && !(kindOf(only) === 'null' && this.hasManyNulls(stats)) ? only : branches;
  }

  /** Whether a path that holds only nulls may have so many that each must take a byte. */
  protected hasManyNulls({ count }: ValueStats): boolean {
    return !this.#isOpen && count > MAX_BARE_NULLS;
  }

  /** The union for a path that no sample reaches, such as the items of an empty list. */
  protected unseen(_union: SchemaJson[]): SchemaJson[] {
    return this.#isOpen ? ['null', 'boolean', 'long', 'double', 'string', 'bytes', this.any()] : ['null'];
  }

  /** The attribute for the pin of nulls or collections. Where pins disagree, the pinned values go to `tmc.Any`. */
  protected pinOf(pins: ReadonlySet<string>): object | undefined {
    const [pin] = pins;
    return pin && pins.size === 1 ? { [PIN]: pin } : undefined;
  }

  /** Adds the branches for some values to a union. Of two that Avro cannot tell apart, the second goes in a box. */
  protected branches(stats: ValueStats, name: string, paths: MapPaths, union: SchemaJson[]): SchemaJson[] {
    const { plain, nullPins, texts, payloads, lists, maps, objects } = stats;
    const kinds = new Set(union.map(kindOf));
    const add = (schema: SchemaJson, word = 'value'): void => {
      const kind = kindOf(schema);
      union.push(kinds.has(kind) && kind !== 'record' ? this.#box(name, word, schema) : schema);
      kinds.add(kind);
    };
    const addText = (tag: string): void => add(copy(texts.get(tag)?.[0]?.schema as SchemaJson), shortName(tag));

    if (!plain.has('null') && !stats.kinds().length) return this.unseen(union);
    if (plain.has('null')) add(this.pinOf(nullPins) ? { type: 'null', ...this.pinOf(nullPins) } : 'null');
    if (plain.has('boolean')) add('boolean');
    if (texts.has('int')) addText('int');
    // Where a sample has a whole number, a later value may have a fraction.
    if (plain.has('double') || (plain.has('whole') && this.#isOpen)) add('double');
    if (stats.symbols) union.push({ ...this.named('enum', name), symbols: [...stats.symbols] });
    else if (plain.has('string')) add('string');
    if (plain.has('bytes')) add('bytes');
    if (objects) add(this.#objects(objects, name, paths));
    if (lists)
      add({
        type: 'array',
        items: this.type(lists.items, typeName(name, 'item'), paths.item()),
        ...this.pinOf(lists.pins),
      });
    if (maps) add(this.#maps(maps, name, paths), 'map');
    for (const tag of [...texts.keys()].sort()) if (tag !== 'int') addText(tag);
    for (const [tag, payload] of [...payloads].sort(byKey))
      add(this.#tagged(tag, payload, name, paths), shortName(tag));
    if (plain.has('any') || [nullPins, lists?.pins, maps?.pins].some((pins) => pins && pins.size > 1))
      union.push(this.any());
    return union;
  }

  /** Whether the keys of objects are data: the option `maps` says so, or there are very many, or they vary much. */
  protected isMap(objects: Objects, paths: MapPaths): boolean {
    if (objects.declared) return false;
    if (paths.ends()) return true;
    const fieldStats = sampledFields(objects).map(([, { stats }]) => stats);
    if (fieldStats.length < 8) return objects.fields.size === 0;
    const alike = new Set(fieldStats.flatMap((each) => each.kinds())).size <= 1;
    if (alike && fieldStats.length > 64) return true;
    if (!(alike || fieldStats.length >= 16) || fieldStats.some((stats) => stats.count >= objects.count)) return false;
    this.usedCounts = true;
    return fieldStats.reduce((sum, stats) => sum + stats.count, 0) / (fieldStats.length * objects.count) <= 1 / 3;
  }

  #objects(objects: Objects, name: string, paths: MapPaths): SchemaJson {
    if (this.isMap(objects, paths)) {
      return { type: 'map', values: this.type(valuesOf(objects), typeName(name, 'value'), paths.key()) };
    }
    const known = this.#declared.get(objects);
    if (known) return known;
    const { declared } = objects;
    const own = declared?.name && name !== this.#root ? typeName('', declared.name) : name;
    const head = { ...this.named('record', own), ...docOf(declared) };
    if (declared) this.#declared.set(objects, head.name);
    const prefix = name === this.#root ? '' : own;
    const names = fieldNames([...objects.fields.keys()]);
    const fields = this.fieldsOf(objects).map(([key, field]) => ({
      name: names.get(key),
      ...this.field(field, objects, typeName(prefix, key), paths.key(key)),
      ...docOf(field),
      ...(names.get(key) !== key && { [KEY]: key }),
    }));
    return { ...head, fields: [...fields, ...this.lastFields(objects, new Set(names.values()))] };
  }

  /** The fields of a record, in their order. */
  protected fieldsOf(objects: Objects): [string, FieldStats][] {
    return fieldsInOrder(objects);
  }

  /** The fields that follow those for the keys, whose names are `taken`. */
  protected lastFields(_objects: Objects, _taken: ReadonlySet<string>): object[] {
    return [];
  }

  /** A field's type and default. */
  protected field(field: FieldStats, objects: Objects, name: string, paths: MapPaths): object {
    const { stats, isOptional = stats.count < objects.count } = field;
    if (isOptional && !field.default) return this.#optional(stats, name, paths);
    const type = this.type(stats, name, paths);
    if (!field.default) return { type };
    // The union is null and one other type, and older parsers want the default's branch first.
    const { value } = field.default;
    return { type: Array.isArray(type) && value !== null ? type.reverse() : type, default: value };
  }

  /** Null stands for the missing key, unless the key can hold null. Older parsers want the default's branch first. */
  #optional(stats: ValueStats, name: string, paths: MapPaths): object {
    const hasNull = stats.plain.has('null');
    const absent = hasNull ? { ...this.named('enum', typeName(name, 'absent')), symbols: ['ABSENT'] } : 'null';
    const type = this.branches(stats, name, paths, [absent]);
    return { type, default: hasNull ? 'ABSENT' : null, [OPTIONAL]: true };
  }

  #maps(maps: Collection, name: string, paths: MapPaths): SchemaJson {
    const marks = { [TAG]: 'js.Map', ...this.pinOf(maps.pins) };
    const values = (): SchemaJson => this.type(maps.items, typeName(name, 'value'), paths.key());
    paths.ends();
    if (maps.keys.areAllText()) return { type: 'map', values: values(), ...marks };
    const head = this.named('record', typeName(name, 'entry'));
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
    return { ...this.named('record', typeName(name, word)), fields, [BOX]: true };
  }

  protected named(type: string, wanted: string): { name: string; [attribute: string]: unknown } {
    return { type, name: this.#names.take(wanted), ...(this.#namespace && { namespace: this.#namespace }) };
  }

  protected any(): SchemaJson {
    const schema = this.#hasAny ? ANY : anySchema();
    this.#hasAny = true;
    return schema;
  }
}
