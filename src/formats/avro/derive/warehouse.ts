import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import type { Rules } from '../../../core/rules.ts';
import { BOX, INTEGER_TAG, INTEGERS, KEY, OPTIONAL, PIN, type SchemaJson, TAG } from '../schema/types.ts';
import { columnNames, typeName, UniqueNames } from './names.ts';
import type { MapPaths } from './paths.ts';
import { docOf } from './schema-writer.ts';
import {
  type Collection,
  FRACTION,
  fieldsInOrder,
  HUGE,
  LARGE,
  type Objects,
  sampledFields,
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
function isMapLike(objects: Objects): boolean {
  const { filled } = objects;
  const fields = new Map(sampledFields(objects));
  if (fields.size < 8) return objects.fields.size === 0;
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
  /** The records that a shape declares, each with its name once it is complete. */
  readonly #declared = new Map<Objects, string | undefined>();
  #root = '';

  constructor(rules: Rules, namespace: string | undefined) {
    this.#rules = rules;
    this.#namespace = namespace;
  }

  /** The record for the samples. Those that are no objects with keys get the one column `value`. */
  root(stats: ValueStats, name: string, paths: MapPaths): SchemaJson {
    const { objects, plain } = stats;
    const context = { name, paths, isData: false };
    this.#root = name;
    const isRow = objects?.fields.size && stats.kinds().length === 1 && !plain.has('null');
    if (isRow && (objects.declared || !paths.ends())) return this.#record(objects, context);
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
    if (stats.symbols) return { ...this.#named(context.name), type: 'enum', symbols: [...stats.symbols] };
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
    // A record inside itself has no name yet, and so becomes JSON text.
    if (this.#declared.has(objects)) return this.#declared.get(objects);
    if (objects.declared) return this.#record(objects, context);
    if (context.paths.ends() || isMapLike(objects)) {
      return { type: 'map', values: this.#nullable(valuesOf(objects), inner(context, 'value', context.paths.key())) };
    }
    const lacksKeys = [...fields.values()].some(({ stats }) => stats.count < count);
    return context.isData && lacksKeys ? undefined : this.#record(objects, context);
  }

  /** Every column may be null, so that later rows may lack it, and files of other days read as each other. */
  #record(objects: Objects, { name, paths, isData }: FieldContext): Record<string, unknown> {
    const { declared } = objects;
    const own = declared?.name && name !== this.#root ? typeName('', declared.name) : name;
    const head = this.#named(own);
    if (declared) this.#declared.set(objects, undefined);
    const prefix = name === this.#root ? '' : own;
    const names = columnNames([...objects.fields.keys()]);
    const fields = fieldsInOrder(objects).map(([key, field]) => ({
      name: names.get(key),
      type: this.#nullable(field.stats, { name: typeName(prefix, key), paths: paths.key(key), isData }, true),
      ...(!isData && { default: null }),
      // The validator of a key that may be missing, and may not be null, would refuse the null.
      ...(field.isOptional && !field.stats.plain.has('null') && { [OPTIONAL]: true }),
      ...docOf(field),
      ...(names.get(key) !== key && { [KEY]: key }),
    }));
    if (declared) this.#declared.set(objects, head.name as string);
    return { ...head, ...docOf(declared), fields };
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
