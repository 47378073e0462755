import type { Rules } from '../../../../core/rules.ts';
import { tagOf } from '../../../../shapes/schema/tags.ts';
import { type Declaration, type DeclaredType, optionsOf } from '../../../../shapes/schema/types.ts';
import { type FieldStats, type Objects, ValueStats, valuesOf } from '../value-stats.ts';
import { addDeclaredScalars } from './declared-scalars.ts';
import { defaultOf } from './defaults.ts';
import { type DeclaredRecord, DeclaredRecords, keysOf, partsOf } from './records.ts';

// A schema that makes a new copy of itself at each level has no end. Past these bounds, a place takes any value.
const MAX_DEPTH = 40;
const MAX_PLACES = 200_000;

/** The statistics of a place that no sample reaches. They are only read. */
const UNSEEN = /* @__PURE__ */ new ValueStats();

/** Applies a shape of `shapeFrom`, which also says what is required, and may be recursive. */
export class DeclaredShape {
  /** Whether the result depends on the values of the samples, and not only on their structure. */
  usedValues = false;
  readonly #root: Declaration;
  readonly #rules: Rules;
  readonly #holdsSamples: boolean;
  readonly #records = new DeclaredRecords();
  readonly #made = new Map<DeclaredRecord, Objects>();
  #places = 0;

  /** With `holdsSamples`, a place where some sample contradicts the shape keeps the types of the samples. */
  constructor(root: Declaration, rules: Rules, holdsSamples: boolean) {
    this.#root = root;
    this.#rules = rules;
    this.#holdsSamples = holdsSamples;
  }

  /** The statistics of the declared types. The samples fill in what those leave open. */
  apply(samples: ValueStats): ValueStats {
    this.#records.note([this.#root], samples);
    const stats = this.#place([this.#root], samples, 0, []);
    const declared = stats.objects?.declared;
    if (declared) declared.doc = this.#root.description;
    return stats;
  }

  /** A value here fits one of `declarations`. `around` has the lists and maps since the nearest record. */
  #place(declarations: readonly Declaration[], seen: ValueStats, depth: number, around: DeclaredType[]): ValueStats {
    const types = [...new Set(declarations.flatMap(({ type }) => optionsOf(type)))];
    const stats = seen.withoutKinds();
    if (!this.#holdsSamples) stats.plain.delete('null');
    if (declarations.some(({ isNullable }) => isNullable)) stats.plain.add('null');
    // Avro can refer only to a record, so a list that holds itself ends here.
    const isEndless = depth > MAX_DEPTH || ++this.#places > MAX_PLACES || types.some((type) => around.includes(type));
    if (isEndless || !declarations.length || types.some((type) => this.#isOpen(type))) {
      if (seen.kinds().length) return stats.merge(seen, 0);
      stats.plain.add('any');
      return stats;
    }

    const held = [
      ...addDeclaredScalars(stats, types, seen, this.#rules),
      ...this.#containers(stats, types, seen, depth, around),
    ];
    const isContradicted = seen.kinds().some((kind) => !held.includes(kind));
    this.usedValues ||= isContradicted || seen.logicalChoices.size > 0;
    return isContradicted && this.#holdsSamples ? seen : stats;
  }

  /** Whether a type says too little for Avro: `any`, a class with no adapter, or one whose adapter writes data. */
  #isOpen(type: DeclaredType): boolean {
    if (type.kind !== 'class' && type.kind !== 'scalar') return type.kind === 'any';
    const tag = tagOf(type, this.#rules);
    return tag === undefined || this.#rules.registry.byTag.get(tag)?.isText === false;
  }

  #containers(
    stats: ValueStats,
    types: readonly DeclaredType[],
    seen: ValueStats,
    depth: number,
    around: DeclaredType[],
  ): string[] {
    const has = (kind: DeclaredType['kind']): boolean => types.some((type) => type.kind === kind);
    const containers = [...around, ...types.filter(({ kind }) => kind !== 'scalar' && kind !== 'class')];
    const inner = (declarations: readonly Declaration[], samples = UNSEEN): ValueStats =>
      this.#place(declarations, samples, depth + 1, containers);
    const listOf = (kind: 'list' | 'set', samples: ValueStats | undefined): ValueStats['lists'] => ({
      ...stats.newCollection(),
      items: inner(partsOf(types, kind), samples?.lists?.items),
    });

    if (has('list')) stats.lists = listOf('list', seen);
    if (has('set')) {
      const payload = stats.inner();
      payload.lists = listOf('set', seen.payloads.get('js.Set'));
      stats.payloads.set('js.Set', payload);
    }
    if (has('map')) {
      const keys = inner(keysOf(types), seen.maps?.keys);
      stats.maps = { keys, items: inner(partsOf(types, 'map'), seen.maps?.items), pins: new Set() };
    }
    const record = this.#records.of(types);
    if (record) stats.objects = this.#made.get(record) ?? this.#record(record, depth);
    else if (has('object')) {
      const values = partsOf(types, 'object');
      const isUndeclared = types.some((type) => type.kind === 'object' && !type.fields.size && !type.rest);
      const samples = seen.objects && valuesOf(seen.objects);
      stats.objects = (isUndeclared && seen.objects) || {
        ...stats.newObjects(1),
        values: inner(isUndeclared ? [] : values, samples),
      };
    }
    return stats.kinds().filter((kind) => /^(lists|maps|objects|js\.Set)$/.test(kind));
  }

  #record(record: DeclaredRecord, depth: number): Objects {
    const { name, fields, rest, keepsOtherKeys, samples } = record;
    const objects: Objects = { ...UNSEEN.newObjects(1), declared: { name } };
    // A field may lead back here, so the record is known before they are.
    this.#made.set(record, objects);
    const seen = samples.objects;
    const others = keepsOtherKeys || this.#holdsSamples ? [...(seen?.fields.keys() ?? [])].sort() : [];
    for (const key of new Set([...fields.keys(), ...others])) {
      const declarations = fields.get(key) ?? rest;
      const values = seen?.fields.get(key)?.stats ?? UNSEEN;
      const isRequired = record.required.has(key);
      // An optional key that holds `undefined` is written as a missing one.
      if (!isRequired && fields.has(key)) values.texts.delete('js.Undefined');
      const stats = this.#place(declarations, values, depth + 1, []);
      const isLacked = this.#holdsSamples && values.count < (seen?.count ?? 0);
      const field: FieldStats = {
        stats,
        position: objects.fields.size,
        isOptional: !isRequired || isLacked,
        doc: declarations.find(({ description }) => description)?.description,
        default: record.isUnion || !fields.has(key) ? undefined : defaultOf(declarations[0] as Declaration, stats),
      };
      objects.fields.set(key, field);
    }
    return objects;
  }
}
