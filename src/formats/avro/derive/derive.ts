import type { Path } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { isObject } from '../../../core/model/objects.ts';
import type { Rules } from '../../../core/rules.ts';
import { LEGAL_NAME, namespaceOf, PRIMITIVES, type SchemaJson, shortName } from '../schema/types.ts';
import { lower } from '../values/lower.ts';
import { toError } from '../wire/fault.ts';
import { MapPaths } from './paths.ts';
import { SchemaWriter } from './schema-writer.ts';
import { ValueStats } from './value-stats.ts';
import { WAREHOUSE_WIDTHS, WarehouseWriter } from './warehouse.ts';

/** How to derive a schema. */
export interface DeriveOptions {
  /**
   * `'warehouse'` derives a table that Spark and the like load, under which a missing key reads as `null`.
   * Default: none, for a schema that brings every value back exactly.
   */
  readonly profile?: 'warehouse' | undefined;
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
  profile: (name: unknown): boolean => name === 'warehouse',
  name: (name: string): boolean => isName(name) && !PRIMITIVES.includes(shortName(name) as 'null'),
  namespace: (name: unknown): boolean => name === '' || isName(name),
  maps: (paths: unknown): boolean =>
    Array.isArray(paths) && paths.every((path) => typeof path === 'string' || Array.isArray(path)),
};

/** Gathers samples one at a time, in memory that does not grow with their number. */
export class Samples {
  /** Whether the last schema may depend on how often something occurred in the samples. */
  usedCounts = false;
  readonly #stats: ValueStats;
  readonly #rules: Rules;

  constructor(rules: Rules, profile?: DeriveOptions['profile']) {
    this.#stats = new ValueStats(profile && WAREHOUSE_WIDTHS);
    this.#rules = rules;
  }

  /** Notes a value. */
  add(value: unknown, isLowered = false): void {
    try {
      this.#stats.add(isLowered ? value : lower(value, this.#rules), this.#rules);
    } catch (error) {
      throw toError(error);
    }
  }

  /** A schema that holds all the samples. An open one allows for later values, such as items in an empty list. */
  schema({ name = 'Root', namespace, maps = [], profile }: DeriveOptions, isOpen = true): SchemaJson {
    if (!this.#stats.count)
      fail('invalid-option', ['A schema needs at least one sample', 'for an empty list, pass [[]]']);
    const paths = MapPaths.of(maps);
    try {
      const space = namespaceOf(name) || namespace;
      const writer = profile ? new WarehouseWriter(this.#rules, space) : new SchemaWriter(isOpen, space);
      const schema = writer.type(this.#stats, shortName(name), paths);
      if (isOpen) paths.checkFound();
      this.usedCounts = !(writer instanceof SchemaWriter) || writer.usedCounts;
      return schema;
    } catch (error) {
      throw toError(error);
    }
  }
}

/** A list or an iterator holds many samples. Anything else, a `Set` or `Map` too, is one. */
export function samplesIn(given: unknown): Iterable<unknown> {
  const isIterator = isObject(given) && Symbol.iterator in given && 'next' in given;
  return Array.isArray(given) || isIterator ? (given as Iterable<unknown>) : [given];
}

/** Notes each of some samples. */
export function gather(samples: Iterable<unknown>, rules: Rules, profile?: DeriveOptions['profile']): Samples {
  const gathered = new Samples(rules, profile);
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
