import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import type { Rules } from '../../../core/rules.ts';
import { BOX, INTEGER_TAG, INTEGERS, KEY, PIN, type SchemaJson, TAG } from '../schema/types.ts';
import { columnNames, typeName, UniqueNames } from './names.ts';
import type { MapPaths } from './paths.ts';
import {
  type Collection,
  FRACTION,
  fieldsInOrder,
  HUGE,
  LARGE,
  type Objects,
  type ValueStats,
  valuesOf,
  WHOLE,
  type Widths,
} from './value-stats.ts';

/** A table may be far wider than an object inside it. */
export const WAREHOUSE_WIDTHS: Widths = [10_000, 1000];

/** What is known of the field whose type is being written. */
interface FieldContext {
  /** The name for its records. */
  readonly name: string;
  readonly paths: MapPaths;
  /** Whether it lies in the data of an adapter, which may tell a missing key from null. */
  readonly isData: boolean;
}

const NUMBERS = ['double', 'int', '*big.Int'];

/** Whether keys are data: there are many, and they are numbers or dates, or each is rare. */
function isMapLike({ fields, filled }: Objects): boolean {
  if (fields.size < 8) return fields.size === 0;
  if ([...fields.keys()].every((key) => /^\d/.test(key))) return true;
  const fieldStats = [...fields.values()].map(({ stats }) => stats);
  const present = fieldStats.reduce((sum, { count }) => sum + count, 0) / (fields.size * filled);
  const isRare = present <= 1 / 3 && fieldStats.every(({ count }) => count <= filled / 2);
  return isRare && (new Set(fieldStats.flatMap((each) => each.kinds())).size <= 1 || fields.size > 256);
}

/** Writes a schema that is a table: one type to a column, with no recursion and no empty record. */
export class WarehouseWriter {
  readonly #rules: Rules;
  readonly #namespace: string | undefined;
  readonly #names = new UniqueNames();
  #root = '';

  constructor(rules: Rules, namespace: string | undefined) {
    this.#rules = rules;
    this.#namespace = namespace;
  }

  /** The record for the samples. Those that are no objects with keys get the one column `value`. */
  type(stats: ValueStats, name: string, paths: MapPaths): SchemaJson {
    const { objects, plain } = stats;
    const context = { name, paths, isData: false };
    this.#root = name;
    const isRow = objects?.fields.size && stats.kinds().length === 1 && !plain.has('null');
    if (isRow && !paths.ends()) return this.#record(objects, context);
    const head = this.#named(name);
    const type = this.#nullable(stats, { ...context, name: 'Value' }, true);
    return { ...head, fields: [{ name: 'value', type, default: null }], [BOX]: true };
  }

  #nullable(stats: ValueStats, context: FieldContext, takesNull = stats.plain.has('null')): SchemaJson {
    const type = this.#single(stats, context) ?? { type: 'string', [TAG]: ESCAPE };
    if (isPlainObject(type) && type[TAG] === ESCAPE) context.paths.drop();
    return takesNull ? ['null', type] : type;
  }

  /** The one type that holds all the values other than null, if there is one. */
  #single(stats: ValueStats, context: FieldContext): SchemaJson | undefined {
    const { plain, nullPins, texts, payloads, lists, maps, objects } = stats;
    const kinds = stats.kinds();
    const [kind] = kinds;
    const pins = [...(lists?.pins ?? []), ...(maps?.pins ?? [])];
    const losesPins = pins.length > 1 || [...nullPins].some(Boolean);
    if (kind === undefined || plain.has('any') || (losesPins && this.#rules.exact)) return undefined;
    if (!payloads.size && kinds.every((each) => NUMBERS.includes(each))) return this.#number(stats);
    if (kinds.length > 1 || texts.has('js.Undefined')) return undefined;
    const pin = pins.length === 1 && pins[0] ? { [PIN]: pins[0] } : {};
    if (objects) return this.#objects(objects, context);
    const items = lists && this.#nullable(lists.items, inner(context, 'item', context.paths.item()));
    if (items) return { type: 'array', items, ...pin };
    if (maps) return { ...this.#maps(maps, context), [TAG]: 'js.Map', ...pin };
    const payload = payloads.get(kind);
    if (payload) return this.#tagged(kind, payload, context);
    return texts.has(kind) ? builtin(kind, stats) : kind;
  }

  /** Whole numbers and bigints share a long where size alone tells which a value was. */
  #number(stats: ValueStats): SchemaJson | undefined {
    const { numbers, texts } = stats;
    const { intIsNumber, exact } = this.#rules;
    if (numbers & FRACTION) return numbers & ~(WHOLE | FRACTION) || texts.has('*big.Int') ? undefined : 'double';
    if (numbers & WHOLE) return numbers & ~(WHOLE | LARGE) ? undefined : { type: 'long', [INTEGERS]: 'number' };
    if (!texts.has('*big.Int')) return { type: 'long', [INTEGERS]: intIsNumber ? 'number' : 'bigint' };
    if (texts.has('int') && (exact || intIsNumber)) return undefined;
    return numbers & HUGE || exact ? builtin('*big.Int', stats) : { type: 'long', [INTEGERS]: 'bigint' };
  }

  #objects(objects: Objects, context: FieldContext): SchemaJson | undefined {
    const { fields, count } = objects;
    if (context.paths.ends() || isMapLike(objects)) {
      return { type: 'map', values: this.#nullable(valuesOf(objects), inner(context, 'value', context.paths.key())) };
    }
    const lacksKeys = [...fields.values()].some(({ stats }) => stats.count < count);
    return context.isData && lacksKeys ? undefined : this.#record(objects, context);
  }

  /** Every column may be null, so that later rows may lack it, and files of other days read as each other. */
  #record(objects: Objects, { name, paths, isData }: FieldContext): Record<string, unknown> {
    const head = this.#named(name);
    const prefix = name === this.#root ? '' : name;
    const names = columnNames([...objects.fields.keys()]);
    const fields = fieldsInOrder(objects).map(([key, { stats }]) => ({
      name: names.get(key),
      type: this.#nullable(stats, { name: typeName(prefix, key), paths: paths.key(key), isData }, true),
      ...(!isData && { default: null }),
      ...(names.get(key) !== key && { [KEY]: key }),
    }));
    return { ...head, fields };
  }

  #maps({ keys, items }: Collection, context: FieldContext): object {
    const { paths } = context;
    const values = (): SchemaJson => this.#nullable(items, inner(context, 'value', paths.key()));
    paths.ends();
    if (keys.areAllText()) return { type: 'map', values: values() };
    const head = this.#named(typeName(context.name, 'entry'));
    const key = { name: 'key', type: this.#nullable(keys, inner(context, 'key', paths.key().key(''))) };
    return { type: 'array', items: { ...head, fields: [key, { name: 'value', type: values() }] } };
  }

  /** A tag goes on its payload's own type if that is a string, or an untagged array, map or record. */
  #tagged(tag: string, payload: ValueStats, context: FieldContext): SchemaJson | undefined {
    if (payload.plain.has('null') || tag === 'js.Map') return undefined;
    const isSet = tag === 'js.Set' && hasBuiltin(this.#rules.registry, tag);
    const type = this.#single(payload, { ...context, isData: context.isData || !isSet });
    if (type === 'string') return { type, [TAG]: tag };
    const isFree = isPlainObject(type) && /array|map|record/.test(type.type as string) && !(TAG in type);
    return isFree ? { ...type, [TAG]: tag } : undefined;
  }

  #named(wanted: string): Record<string, unknown> {
    return { type: 'record', name: this.#names.take(wanted), ...(this.#namespace && { namespace: this.#namespace }) };
  }
}

function inner({ name, isData }: FieldContext, word: string, paths: MapPaths): FieldContext {
  return { name: typeName(name, word), paths, isData };
}

/** The type for a built-in text tag. Engines that lack `timestamp-nanos` would show such a time as a bare number. */
function builtin(tag: string, { texts }: ValueStats): SchemaJson {
  const schemas = (texts.get(tag) ?? []).map(({ schema }) => schema);
  const schema = schemas.find((each) => !isPlainObject(each) || each.logicalType !== 'timestamp-nanos') as SchemaJson;
  const type = isPlainObject(schema) ? { ...schema } : schema;
  if (!INTEGER_TAG.test(tag)) return type;
  return { ...(isPlainObject(type) ? type : { type }), [INTEGERS]: /8|16|32/.test(tag) ? 'number' : 'bigint' };
}
