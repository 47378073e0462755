import type { Path } from '../../core/errors/describe.ts';
import { isPlainObject, kindOf } from '../../core/model/objects.ts';
import { keysAt, type Step } from '../../query/steps.ts';
import { type Declaration, type DeclaredType, type Default, optionsOf } from '../../shapes/schema/types.ts';
import { own } from './layers/merge.ts';

/** What speaks of one place among the settings. */
export interface Sources {
  /** What the option `defaults` has here. In a list, that is what each item has. */
  readonly samples: readonly unknown[];
  /** What the schema says. There are several if the place is in several branches of a union. */
  readonly declarations: readonly Declaration[];
  /** The rest of each path that leads here, from a shape or an option. Any index stands for every item. */
  readonly patterns: readonly (readonly Step[])[];
}

/** `poolSize`, `pool-size` and `pool_size` are all `POOL_SIZE`, and `apiURLs` is `API_URLS`. */
export function upperSnakeCase(key: string): string {
  return key
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, '_')
    .replace(/[^\p{L}\d]+/gu, '_')
    .toUpperCase();
}

/** Some keys, by their names in capitals. */
export function byUpperName(keys: Iterable<string>): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const key of keys) {
    const name = upperSnakeCase(key);
    if (!names.get(name)?.push(key)) names.set(name, [key]);
  }
  return names;
}

const isPresent = <T>(value: T | undefined): value is T => value !== undefined;

/**
 * One place among the settings, as the defaults, the schema and the shape declare it together. A schema may be
 * recursive, so a place works out its children only when it is asked for them.
 */
export class Setting {
  readonly samples: Sources['samples'];
  readonly declarations: Sources['declarations'];
  /** The schema's types for this place, with each union taken apart. */
  readonly types: readonly DeclaredType[];
  readonly parent: Setting | undefined;
  /** Whether this is a list's item, or inside one. */
  readonly isInList: boolean;
  readonly #patterns: Sources['patterns'];
  readonly #step: string | number | undefined;
  #fields: Map<string, Setting> | undefined;
  #byName: Map<string, string[]> | undefined;
  readonly #others = new Map<number | 'rest', Setting | undefined>();

  constructor({ samples, declarations, patterns }: Sources, parent?: Setting, step?: string | number) {
    this.samples = samples;
    this.declarations = [...new Set(declarations)];
    this.types = [...new Set(this.declarations.flatMap(({ type }) => optionsOf(type)))];
    this.parent = parent;
    this.isInList = typeof step === 'number' || !!parent?.isInList;
    this.#patterns = patterns;
    this.#step = step;
  }

  /** The way here. It has `*` for a record's key, and the first index that fits for an item. */
  get path(): Path {
    return this.parent ? [...this.parent.path, this.#step ?? '*'] : [];
  }

  /** Whether the value may be an array. */
  get isArray(): boolean {
    return this.samples.some(Array.isArray) || this.#has('list') || this.#leadsOn('index');
  }

  /** Whether the value may be an array or a `Set`. */
  get isList(): boolean {
    return this.isArray || this.samples.some((sample) => kindOf(sample) === 'Set') || this.#has('set');
  }

  /** Whether the value may be a plain object. */
  get isMap(): boolean {
    return this.samples.some(isPlainObject) || this.#has('object') || this.#leadsOn('key') || this.#leadsOn('every');
  }

  /** Whether the value is a map of named settings, and nothing else. */
  get isSection(): boolean {
    return this.fields.size > 0 && this.types.every(({ kind }) => kind === 'object' || kind === 'any');
  }

  /** Whether the place is inside another of the same type, as in a recursive schema. */
  get isRepeated(): boolean {
    let depth = 0;
    for (let above = this.parent; above && !this.samples.length; above = above.parent) {
      // A lazy schema may make a new type at each level.
      if (++depth > 32 || above.types.some((type) => type.kind === 'object' && this.types.includes(type))) return true;
    }
    return false;
  }

  get description(): string | undefined {
    return this.declarations.find(({ description }) => description)?.description;
  }

  /** What the option `defaults` or the schema gives if nothing else does. */
  get default(): Default | undefined {
    const [value] = this.isInList ? [] : this.samples;
    if (value !== undefined) return { value };
    const outer = typeof this.#step === 'string' ? this.parent?.default : undefined;
    const inherited = outer && own(outer.value, this.#step as string);
    if (inherited !== undefined) return { ...outer, value: inherited };
    return this.declarations.length === 1 ? this.declarations[0]?.default : undefined;
  }

  /** The settings that have names here. */
  get fields(): ReadonlyMap<string, Setting> {
    this.#fields ??= this.#findFields();
    return this.#fields;
  }

  /** The keys of the fields that have this name in capitals. */
  keysNamed(name: string): readonly string[] {
    this.#byName ??= byUpperName(this.fields.keys());
    return this.#byName.get(name) ?? [];
  }

  /** The setting under any other key, if the map is declared to take those: a record, or an empty map of defaults. */
  get rest(): Setting | undefined {
    if (!this.#others.has('rest')) {
      const declarations = this.types
        .map((type) => (type.kind === 'object' ? type.rest : type.kind === 'map' ? type.value : undefined))
        .filter(isPresent);
      const patterns = this.#after('every');
      const isEmpty = (sample: unknown): boolean => isPlainObject(sample) && !Object.keys(sample).length;
      const isBare = this.#has('object')
        ? this.types.some((type) => type.kind === 'object' && type.otherKeys === 'keep' && !type.fields.size)
        : this.samples.some(isEmpty);
      const isOpen = declarations.length || patterns.length || isBare;
      this.#others.set('rest', isOpen ? new Setting({ samples: [], declarations, patterns }, this) : undefined);
    }
    return this.#others.get('rest');
  }

  /**
   * Whether a schema or a path with `*` declares a record here, whose keys are data. An empty map of defaults and a
   * loose object only tolerate other keys. So does the top, once it has a named setting.
   */
  get isRecord(): boolean {
    const { rest, fields, parent } = this;
    if (!rest || (fields.size && !parent)) return false;
    const isTyped = rest.types.some(({ kind }) => kind !== 'any');
    const isPlainRecord = this.types.some(
      (type) => type.kind === 'map' || (type.kind === 'object' && !type.fields.size),
    );
    return isTyped || rest.#patterns.length > 0 || (isPlainRecord && rest.declarations.length > 0);
  }

  /** The setting under a key or an index, if one is declared. */
  child(step: string | number): Setting | undefined {
    if (typeof step === 'string') return this.fields.get(step) ?? this.rest;
    // Only the first items of a tuple differ from the rest.
    const index = Math.min(
      step,
      Math.max(0, ...this.types.map((type) => (type.kind === 'list' ? type.items.length : 0))),
    );
    if (!this.#others.has(index)) {
      const samples = this.samples.flatMap((sample) => (Array.isArray(sample) ? sample : []));
      const declarations = this.types
        .map((type) =>
          type.kind === 'list' ? (type.items[index] ?? type.rest) : type.kind === 'set' ? type.item : undefined,
        )
        .filter(isPresent);
      const patterns = [...this.#after('index'), ...this.#after('every')];
      const isKnown = this.isList || patterns.length;
      this.#others.set(index, isKnown ? new Setting({ samples, declarations, patterns }, this, index) : undefined);
    }
    return this.#others.get(index);
  }

  /** The setting at a path from here, if one is declared. */
  at(path: Path): Setting | undefined {
    return path.reduce<Setting | undefined>((setting, step) => setting?.child(step), this);
  }

  #has(kind: DeclaredType['kind']): boolean {
    return this.types.some((type) => type.kind === kind);
  }

  #leadsOn(kind: Step['kind']): boolean {
    return this.#patterns.some(([step]) => step?.kind === kind);
  }

  #after(kind: Step['kind']): Step[][] {
    return this.#patterns.filter(([step]) => step?.kind === kind).map((steps) => steps.slice(1));
  }

  #findFields(): Map<string, Setting> {
    const found = new Map<string, { samples: unknown[]; declarations: Declaration[]; patterns: Step[][] }>();
    const sourcesOf = (key: string) => {
      const sources = found.get(key) ?? { samples: [], declarations: [], patterns: [] };
      found.set(key, sources);
      return sources;
    };
    for (const type of this.types) {
      if (type.kind === 'object') for (const [key, field] of type.fields) sourcesOf(key).declarations.push(field);
    }
    for (const sample of this.samples.filter(isPlainObject)) {
      for (const [key, value] of Object.entries(sample)) sourcesOf(key).samples.push(value);
    }
    for (const steps of this.#patterns) {
      // The steps `a.b` also stand for the one key `a.b`.
      const keys = steps[0]?.kind === 'key' ? keysAt(steps, 0) : [];
      const [key, next] = keys.find(([name]) => found.has(name)) ?? keys[0] ?? [];
      if (key !== undefined) sourcesOf(key).patterns.push(steps.slice(next));
    }
    for (const { declarations, patterns } of found.values()) {
      if (!declarations.length) declarations.push(...(this.rest?.declarations ?? []));
      patterns.push(...this.#after('every'));
    }
    return new Map(Array.from(found, ([key, sources]) => [key, new Setting(sources, this, key)]));
  }
}
