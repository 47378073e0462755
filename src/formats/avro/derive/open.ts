import { byKey } from '../../../core/model/typed.ts';
import { BOX, OPTIONAL, REST, type SchemaJson } from '../schema/types.ts';
import { ANY } from '../values/any.ts';
import type { MapPaths } from './paths.ts';
import { SchemaWriter } from './schema-writer.ts';
import type { FieldStats, Objects, ValueStats } from './value-stats.ts';

const ABSENT = 'tmc.Absent';

const isUnseen = (stats: ValueStats | undefined): boolean => !!stats && !stats.plain.size && !stats.kinds().length;

/**
 * Leaves out the collections that are empty in every sample, which then go to `tmc.Any`. A schema of later samples,
 * which show their items, could not read an `array` of `tmc.Any`.
 */
function withoutEmpty(stats: ValueStats, paths: MapPaths): ValueStats {
  const { lists, maps, objects, payloads } = stats;
  const isEmptyObject = objects && !objects.fields.size && !objects.values && !paths.ends();
  return Object.assign(stats.blank(), stats, {
    lists: isUnseen(lists?.items) ? undefined : lists,
    maps: isUnseen(maps?.items) && !paths.ends() ? undefined : maps,
    objects: isEmptyObject ? undefined : objects,
    payloads: new Map([...payloads].filter(([, payload]) => !isUnseen(payload.lists?.items))),
  });
}

/**
 * Writes a schema that holds any value. Each field may be missing, and has `tmc.Any` as its last branch, for a value
 * that the others cannot hold. Each record ends in a field for other keys. Items have no such branch, which would cost a
 * byte each: a list with an odd item goes to its field's `tmc.Any` as a whole.
 */
export class OpenWriter extends SchemaWriter {
  #hasAbsent = false;
  /** The objects of the root record, which must take values that are no objects too. */
  #top: Objects | undefined;

  constructor(namespace: string | undefined) {
    super(true, namespace);
  }

  /** The root is always a record, since a registry may want its name. */
  override root(stats: ValueStats, name: string, paths: MapPaths): SchemaJson {
    const { objects } = stats;
    if (objects && stats.kinds().length === 1 && !this.isMap(objects, paths)) {
      this.#top = objects;
      return super.root(Object.assign(stats.blank(), { objects }), name, paths);
    }
    const head = this.named('record', name);
    const type = this.#orAnything(this.branches(stats, 'Value', paths, []));
    return { ...head, fields: [{ name: 'value', type, [REST]: true }], [BOX]: true };
  }

  /** An item that is only ever null gets a union, so that a long list of them takes bytes and passes `Limiter`. */
  protected override hasManyNulls(): boolean {
    return true;
  }

  protected override unseen(union: SchemaJson[]): SchemaJson[] {
    return [...union, this.any()];
  }

  /** A pinned null or list always goes to `tmc.Any`. */
  protected override pinOf(): undefined {
    return undefined;
  }

  protected override fieldsOf(objects: Objects): [string, FieldStats][] {
    return [...objects.fields].sort(byKey);
  }

  protected override field({ stats }: FieldStats, _: Objects, name: string, paths: MapPaths): object {
    const hasNull = stats.plain.has('null');
    const type = this.#orAnything(
      this.branches(withoutEmpty(stats, paths), name, paths, [hasNull ? this.#absent() : 'null']),
    );
    return { type, default: hasNull ? 'ABSENT' : null, [OPTIONAL]: true };
  }

  protected override lastFields(objects: Objects, taken: ReadonlySet<string>): object[] {
    let name = 'tmc_rest';
    while (taken.has(name) || objects.fields.has(name)) name += '_';
    const type = ['null', { type: 'map', values: this.any() }, ...(objects === this.#top ? [ANY] : [])];
    return [{ name, type, default: null, [OPTIONAL]: true, [REST]: true }];
  }

  #orAnything(union: SchemaJson[]): SchemaJson[] {
    const last = union.at(-1) as { name?: string } | string;
    return (typeof last === 'string' ? last : last.name) === ANY ? union : [...union, this.any()];
  }

  #absent(): SchemaJson {
    const schema = this.#hasAbsent ? ABSENT : { type: 'enum', name: ABSENT, symbols: ['ABSENT'] };
    this.#hasAbsent = true;
    return schema;
  }
}
