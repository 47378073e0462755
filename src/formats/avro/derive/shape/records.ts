import { type Declaration, type DeclaredType, optionsOf } from '../../../../shapes/schema/types.ts';
import { ValueStats, valuesOf } from '../value-stats.ts';

/** The one Avro record for the object types of a place. The objects of a union share it, as rows share a table. */
export interface DeclaredRecord {
  readonly name: string | undefined;
  /** By key, what each of the object types declares. */
  readonly fields: ReadonlyMap<string, readonly Declaration[]>;
  readonly required: ReadonlySet<string>;
  /** What other keys hold, where that is declared. */
  readonly rest: readonly Declaration[];
  readonly keepsOtherKeys: boolean;
  readonly isUnion: boolean;
  /** The objects that the samples have at all the places where the record is used. */
  readonly samples: ValueStats;
}

/** What the types of one kind declare for their items, or for the values of their keys. */
export function partsOf(types: readonly DeclaredType[], kind: 'list' | 'set' | 'map' | 'object'): Declaration[] {
  return types.flatMap((type) => {
    if (type.kind !== kind) return [];
    if (type.kind === 'set') return [type.item];
    if (type.kind === 'map') return [type.value];
    const named = type.kind === 'list' ? type.items : type.fields.values();
    return type.rest ? [...named, type.rest] : [...named];
  });
}

/** What the `Map`s among some types declare for their keys. */
export function keysOf(types: readonly DeclaredType[]): Declaration[] {
  return types.flatMap((type) => (type.kind === 'map' ? [type.key] : []));
}

/** The records of one declaration. A type that is used twice, or inside itself, is one record. */
export class DeclaredRecords {
  readonly #ids = new Map<DeclaredType, number>();
  readonly #known = new Map<string, DeclaredRecord>();

  /** The record for the object types of a place. There is none if one of them has no fields, and so is a map. */
  of(types: readonly DeclaredType[]): DeclaredRecord | undefined {
    const objects = types.filter((type) => type.kind === 'object');
    if (!objects.length || objects.some(({ fields }) => !fields.size)) return undefined;
    for (const type of objects) if (!this.#ids.has(type)) this.#ids.set(type, this.#ids.size);
    const id = objects.map((type) => this.#ids.get(type)).join();
    const known = this.#known.get(id);
    if (known) return known;

    const fields = new Map<string, Declaration[]>();
    for (const [key, field] of objects.flatMap((type) => [...type.fields])) {
      if (!fields.get(key)?.push(field)) fields.set(key, [field]);
    }
    const isRequired = (all: Declaration[]): boolean =>
      all.length === objects.length && all.every(({ isOptional }) => !isOptional);
    const record = {
      name: objects.length === 1 ? objects[0]?.name : undefined,
      fields,
      required: new Set([...fields].flatMap(([key, all]) => (isRequired(all) ? [key] : []))),
      rest: objects.flatMap(({ rest }) => rest ?? []),
      keepsOtherKeys: objects.some(({ otherKeys }) => otherKeys === 'keep'),
      isUnion: objects.length > 1,
      samples: new ValueStats([Infinity, Infinity]),
    };
    this.#known.set(id, record);
    return record;
  }

  /** Hands the samples at a place, and those beneath it, to the records that they belong to. */
  note(declarations: readonly Declaration[], seen: ValueStats | undefined): void {
    if (!seen || !declarations.length) return;
    const types = [...new Set(declarations.flatMap(({ type }) => optionsOf(type)))];
    const { lists, maps, objects, payloads } = seen;
    this.note(partsOf(types, 'list'), lists?.items);
    this.note(partsOf(types, 'set'), payloads.get('js.Set')?.lists?.items);
    this.note(partsOf(types, 'map'), maps?.items);
    this.note(keysOf(types), maps?.keys);
    if (!objects) return;
    const record = this.of(types);
    if (!record) this.note(partsOf(types, 'object'), valuesOf(objects));
    // Objects with so many keys that they were taken for a map say nothing about any one field.
    if (!record || objects.values) return;
    record.samples.merge(Object.assign(seen.blank(), { objects }));
    for (const [key, { stats }] of objects.fields) this.note(record.fields.get(key) ?? record.rest, stats);
  }
}
