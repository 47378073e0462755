import type { Adapter } from './adapters/adapter.ts';
import { describe, type Path, quote } from './errors/describe.ts';
import { fail } from './errors/error.ts';
import type { Limits } from './limits/limits.ts';
import { isObject } from './model/objects.ts';

/** Says which type stands at which path, so that documents need no tags. `shapeOf` and `defineShape` make one. */
export interface Shape {
  /** Its paths and their types, as `defineShape` takes them. */
  toJSON(): Record<string, string>;
}

/** The options of `createCodec`. `F` is the type of `format`. */
export interface BaseOptions<F> {
  /** A format's name, or a `Format` object. Default: `'json'`. */
  readonly format?: F | undefined;
  /** Your own types. One with the tag or class of an earlier or built-in adapter replaces it. Default: none. */
  readonly adapters?: readonly Adapter[] | undefined;
  /** The types of a document's values, which then need no tags. Default: none. */
  readonly shape?: Shape | undefined;
  /** Whether to start from the built-in adapters. Default: `true`. */
  readonly defaults?: boolean | undefined;
  /** The text between a key and its tag. It must occur in no registered tag. Default: `'|'`. */
  readonly separator?: string | undefined;
  /** Which JavaScript type stands for Go's `int`. Default: `'bigint'`. */
  readonly integers?: 'bigint' | 'number' | undefined;
  /**
   * `'bigint'` reads every untagged integer beyond 2^53 as a `bigint`, and writes a `number` that large with an exponent.
   * Default: in JSON and YAML, such an integer is a `number` if that prints the same digits.
   */
  readonly unsafeIntegers?: 'bigint' | undefined;
  /** Whether a value keeps the tag that it came with: `port|uint16` then decodes to `typed('uint16', 80)`, not 80. Default: `false`. */
  readonly exact?: boolean | undefined;
  /** Whether an unknown tag decodes to a `Typed` or is refused. Default: `'keep'`. */
  readonly unknownTags?: 'keep' | 'error' | undefined;
  /** Whether shared objects and cycles are kept. Default: `false`. */
  readonly references?: boolean | undefined;
  /** Gives what to write in place of a value that has no adapter. Default: such a value is an error. */
  readonly fallback?: ((value: unknown, path: Path) => unknown) | undefined;
  /** Leaves out the properties whose values are of these types, as `JSON.stringify` does. Default: none. */
  readonly omit?: readonly ('undefined' | 'function')[] | undefined;
  /**
   * How a `Map` with string keys is written. `'keys'` writes a map, as in `labels|js.Map: { env: prod }`, and tags nested
   * lists and Maps of one type once. Both styles are always read. Default: `'pairs'`, but `exact` keeps a style it read.
   */
  readonly mapStyle?: 'pairs' | 'keys' | undefined;
  /** Whether equal values give equal bytes. Default: `false`. */
  readonly sortKeys?: boolean | undefined;
  /** Spaces per level, from 0 to 10, for text formats. Default: none for JSON, 2 for YAML. */
  readonly indent?: number | undefined;
  /** Bounds on depth, size and digits. Default: see `Limits`. */
  readonly limits?: { readonly [Name in keyof Limits]?: number | undefined } | undefined;
}

/** The options of `createCodec`, but for its format. */
export type CodecSettings = Omit<BaseOptions<unknown>, 'format'>;

type Checks = Record<string, (value: never) => boolean>;

/** The check of an option that is on or off. */
export const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

const isLimit = (value: number): boolean => typeof value === 'number' && value >= 1;

/** The checks of the option `limits`. */
export const LIMIT_CHECKS: Checks = { maxDepth: isLimit, maxBytes: isLimit, maxDigits: isLimit };

/** The checks of the options of `createCodec`. */
export const OPTION_CHECKS: Checks = {
  format: () => true,
  adapters: Array.isArray,
  shape: (value: { shaperFor?: unknown } | null) => !!value?.shaperFor,
  defaults: isBoolean,
  separator: (value) => typeof value === 'string' && value !== '',
  integers: (value) => value === 'bigint' || value === 'number',
  unsafeIntegers: (value) => value === 'bigint',
  exact: isBoolean,
  unknownTags: (value) => value === 'keep' || value === 'error',
  references: isBoolean,
  fallback: (value) => typeof value === 'function',
  omit: (types: unknown[]) =>
    Array.isArray(types) && types.every((type) => type === 'undefined' || type === 'function'),
  mapStyle: (value) => value === 'pairs' || value === 'keys',
  sortKeys: isBoolean,
  indent: (value) => Number.isInteger(value) && value >= 0 && value <= 10,
  limits: isObject,
};

/** Refuses unknown options and wrong values, and returns those that are set. */
export function checkOptions<T extends object>(options: T, checks: Checks): T {
  if (!isObject(options)) fail('invalid-option', `Options must be an object, not ${describe(options)}`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(checks, name)) {
      fail('invalid-option', [`Unknown option ${quote(name)}`, `use ${Object.keys(checks).join(', ') || 'none'}`]);
    }
    if (!checks[name]?.(value as never)) fail('invalid-option', `The option ${name} cannot be ${describe(value)}`);
  }
  return Object.fromEntries(given) as T;
}
