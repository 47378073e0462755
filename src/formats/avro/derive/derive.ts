import type { Path } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { isObject } from '../../../core/model/objects.ts';
import type { Rules } from '../../../core/rules.ts';
import { shaperOf } from '../../../core/shaper.ts';
import { declarationOf } from '../../../shapes/schema/read.ts';
import { LEGAL_NAME, namespaceOf, PRIMITIVES, type SchemaJson, shortName } from '../schema/types.ts';
import { lower } from '../values/lower.ts';
import { toError } from '../wire/fault.ts';
import { OpenWriter } from './open.ts';
import { MapPaths } from './paths.ts';
import { SchemaWriter } from './schema-writer.ts';
import { DeclaredShape } from './shape/from-declaration.ts';
import { PathShape } from './shape/from-paths.ts';
import { ValueStats } from './value-stats.ts';
import { WAREHOUSE_WIDTHS, WarehouseWriter } from './warehouse.ts';

/** How to derive a schema. */
export interface DeriveOptions {
  /**
   * `'open'` derives a schema that takes any value, and keeps those like the samples small. `'warehouse'` derives a
   * table that Spark and the like load, under which a missing key reads as `null`.
   * Default: none, for a schema that takes only values like the samples.
   */
  readonly profile?: 'open' | 'warehouse' | undefined;
  /** The name of the outermost record. Default: `'Root'`. */
  readonly name?: string | undefined;
  /** The namespace of all the records. Default: none. */
  readonly namespace?: string | undefined;
  /**
   * The objects whose keys are data, so that they become an Avro `map`: each as `'users.*.scores'`, or as a list of
   * keys. `''` is the root. Default: those with very many or varying keys.
   */
  readonly maps?: readonly (string | Path)[] | undefined;
}

const isName = (name: unknown): boolean =>
  typeof name === 'string' && name.split('.').every((part) => LEGAL_NAME.test(part));

/** The checks of `DeriveOptions`. */
export const DERIVE_CHECKS = {
  profile: (name: unknown): boolean => name === 'open' || name === 'warehouse',
  name: (name: string): boolean => isName(name) && !PRIMITIVES.includes(shortName(name) as 'null'),
  namespace: (name: unknown): boolean => name === '' || isName(name),
  maps: (paths: unknown): boolean =>
    Array.isArray(paths) && paths.every((path) => typeof path === 'string' || Array.isArray(path)),
};

/** Gathers samples one at a time, in memory that does not grow with their number. */
export class Samples {
  /** Whether the last schema may depend on more than the structure of the samples, such as how often a key occurred. */
  usedCounts = false;
  readonly #stats: ValueStats;
  readonly #rules: Rules;
  readonly #holdsSamples: boolean;

  /** The shape of `rules` wins over the samples. With `holdsSamples` it yields to them, since they are to be written. */
  constructor(rules: Rules, profile?: DeriveOptions['profile'], holdsSamples = false) {
    this.#stats = new ValueStats(profile === 'warehouse' ? WAREHOUSE_WIDTHS : undefined);
    this.#rules = rules;
    this.#holdsSamples = holdsSamples;
  }

  /** Notes a value. */
  add(value: unknown, isLowered = false): void {
    try {
      this.#stats.add(isLowered ? value : lower(value, this.#rules), this.#rules);
    } catch (error) {
      throw toError(error);
    }
  }

  /** A schema that holds all the samples. With `isOpen` it allows for later values, such as items in an empty list. */
  schema({ name = 'Root', namespace, maps = [], profile }: DeriveOptions, isOpen = true): SchemaJson {
    const rules = this.#rules;
    if (!this.#stats.count && !rules.shape && profile !== 'open')
      fail('invalid-option', ['A schema needs at least one sample', 'for an empty list, pass [[]]']);
    const paths = MapPaths.of(maps);
    try {
      const space = namespaceOf(name) || namespace;
      const shape = this.#shape();
      const stats = shape?.apply(this.#stats, profile === 'warehouse') ?? this.#stats;
      const writer =
        profile === 'warehouse'
          ? new WarehouseWriter(rules, space)
          : profile === 'open'
            ? new OpenWriter(space)
            : new SchemaWriter(isOpen, space);
      const schema = writer.root(stats, shortName(name), paths);
      if (isOpen) paths.checkFound();
      this.usedCounts = !(writer instanceof SchemaWriter) || writer.usedCounts || !!shape?.usedValues;
      return schema;
    } catch (error) {
      throw toError(error);
    }
  }

  /** The schema for a file of the samples, which needs one even if there are none. */
  fileSchema(options: DeriveOptions, isOpen: boolean): SchemaJson {
    if (this.#stats.count) return this.schema(options, isOpen);
    const { shape } = this.#rules;
    if (!shape && !options.profile) return 'null';
    // A table of no rows still needs a record at its root.
    if (!shape) this.add(null);
    return this.schema({ ...options, maps: [] }, isOpen);
  }

  #shape(): DeclaredShape | PathShape | undefined {
    const rules = this.#rules;
    const declaration = declarationOf(rules.shape);
    if (declaration) return new DeclaredShape(declaration, rules, this.#holdsSamples);
    const shaper = shaperOf(rules);
    return shaper && new PathShape(shaper, rules, this.#holdsSamples);
  }
}

/** A list or an iterator holds many samples. Anything else, a `Set` or `Map` too, is one. */
export function samplesIn(given: unknown): Iterable<unknown> {
  const isIterator = isObject(given) && Symbol.iterator in given && 'next' in given;
  return Array.isArray(given) || isIterator ? (given as Iterable<unknown>) : [given];
}

/**
 * Whether a codec's shape has no say in the schema of its bare datums and messages. Those that are stored were written
 * with the schema of the samples alone, and are read by deriving it again.
 */
export function ignoresShape(
  shape: Rules['shape'],
  samples: readonly unknown[],
  profile: DeriveOptions['profile'],
): boolean {
  return !!shape && !declarationOf(shape) && samples.length > 0 && profile !== 'open';
}

/** Notes each of some samples. */
export function gather(samples: Iterable<unknown>, ...settings: ConstructorParameters<typeof Samples>): Samples {
  const gathered = new Samples(...settings);
  let record = 1;
  try {
    for (const sample of samples) {
      gathered.add(sample);
      record++;
    }
  } catch (error) {
    throw toError(error, { record });
  }
  return gathered;
}
