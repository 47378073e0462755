import type { Adapter, Conversion } from './adapters/adapter.ts';
import { AdapterRegistry } from './adapters/adapter-registry.ts';
import type { FormatOptions, Native } from './format/format.ts';
import { Budget } from './limits/budget.ts';
import { DEFAULT_LIMITS, type Limits } from './limits/limits.ts';
import { Keys } from './model/keys.ts';
import { printsAsUnsafeInteger } from './model/numbers.ts';
import { isPlainArray, isPlainObject } from './model/objects.ts';
import type { Node } from './model/tree.ts';
import { Typed } from './model/typed.ts';
import { type BaseOptions, checkOptions, LIMIT_CHECKS, OPTION_CHECKS } from './options.ts';

/** The options that built-in adapters depend on. */
export interface AdapterSettings {
  readonly limits: Limits;
  /** Whether `integers` is `'number'`. */
  readonly intIsNumber: boolean;
}

/** What the built-in formats add to `Native`, for the spelling of numbers and the order of keys. */
export interface OwnNative extends Native {
  box?(tag: string, payload: Node): boolean;
  /** How a text format spells a number, where JavaScript's own spelling will not do. */
  spell?(value: number): string;
  /** Whether a float may be spelt as an integer is, as in JSON. Only an exponent then tells a large one from an integer. */
  readonly hasBareFloats?: boolean;
  /** Whether the format can write a number with this spelling. */
  literal?(text: string, value: unknown): boolean;
  /** Under `exact`, lets `tmc convert` give a node a value that keeps its spelling, so that `1.0` stays `1.0`. */
  carry?(node: unknown): unknown;
  /** Whether a `Map` may be written as a typed or keyed map. Default: `true`. */
  readonly typedMaps?: boolean;
  /** The order in which the writer puts keys under `sortKeys`, if it has its own. */
  compareKeys?(a: string, b: string): number;
}

/** One codec's options, checked and with their defaults, and the adapters and key rules that follow from them. */
export interface Rules extends FormatOptions, AdapterSettings {
  readonly budget: Budget;
  readonly registry: AdapterRegistry;
  readonly keys: Keys;
  /** Absent when the tree must be JSON-safe. */
  readonly native: OwnNative | undefined;
  /** Whether `unsafeIntegers` is `'bigint'`. */
  readonly unsafeAsBigint: boolean;
  readonly exact: boolean;
  readonly keepsUnknownTags: boolean;
  readonly references: boolean;
  readonly fallback: BaseOptions<unknown>['fallback'];
  /** The `typeof` of the properties to leave out, if there are any. */
  readonly omit: readonly string[] | undefined;
  readonly shape: BaseOptions<unknown>['shape'];
  /** Unset, it gives pairs, except for what `exact` has read in another form. */
  readonly mapStyle: BaseOptions<unknown>['mapStyle'];
}

/** Makes the built-in adapters of an entry point. */
export type Builtins = (settings: AdapterSettings) => Adapter[];

/** An adapter of `typed-map-codec/adapters`. A codec takes it as a built-in one, made for its own settings. */
export type Exported = Adapter & { readonly asBuiltin?: (settings: AdapterSettings) => Adapter };

/** What a format adds to a codec's rules. */
export interface FormatSettings {
  readonly native?: OwnNative;
  /** The default of `limits.maxBytes`, where the format needs a lower one. */
  readonly maxBytes?: number;
  /** Changes the list of built-in adapters: JSON's entry point brings faster ones, and BSON adds MongoDB's classes. */
  extendAdapters?(adapters: Adapter[], settings: AdapterSettings): Adapter[];
}

/** Checks the options and works out the rules. */
export function createRules(options: BaseOptions<unknown>, builtins: Builtins, format?: FormatSettings): Rules {
  checkOptions(options, OPTION_CHECKS);
  const limits = {
    ...DEFAULT_LIMITS,
    maxBytes: format?.maxBytes ?? DEFAULT_LIMITS.maxBytes,
    ...checkOptions(options.limits ?? {}, LIMIT_CHECKS),
  } as Limits;
  const intIsNumber = options.integers === 'number';
  const budget = new Budget(limits);
  const settings = { limits, intIsNumber };
  const own = options.defaults === false ? [] : builtins(settings);
  const users: Adapter[] = [];
  for (const adapter of options.adapters ?? []) {
    const make = (adapter as Exported | undefined)?.asBuiltin;
    if (!make) users.push(adapter);
    else if (!own.some(({ tag }) => tag === adapter.tag)) own.push(make(settings));
  }
  const registry = new AdapterRegistry(format?.extendAdapters?.(own, settings) ?? own, users, budget);
  return {
    limits,
    intIsNumber,
    budget,
    registry,
    keys: new Keys(options.separator ?? '|', registry.byTag),
    native: format?.native,
    unsafeAsBigint: !!options.unsafeIntegers,
    exact: !!options.exact,
    keepsUnknownTags: options.unknownTags !== 'error',
    references: !!options.references,
    fallback: options.fallback,
    omit: options.omit?.length ? [...options.omit] : undefined,
    shape: options.shape,
    mapStyle: options.mapStyle,
    sortKeys: !!options.sortKeys,
    indent: options.indent,
  };
}

/** Whether the format writes a number as it is, with no tag. */
export function isPlainNumber(value: number, rules: Rules): boolean {
  if (Object.is(value, -0)) return !!rules.native?.number?.(value);
  return Number.isFinite(value) && !(rules.intIsNumber && Number.isSafeInteger(value));
}

/** The spelling of a number that needs an exponent under `unsafeIntegers`, since its digits would read as a bigint. */
export function exponentFor(value: unknown, { unsafeAsBigint, native }: Rules): string | undefined {
  if (!unsafeAsBigint || !printsAsUnsafeInteger(value) || (native && !native.hasBareFloats)) return undefined;
  const text = (value as number).toExponential();
  // YAML 1.1 needs the point.
  return native?.spell ? text.replace(/^(-?\d)e/, '$1.0e') : text;
}

/** Whether the format reads a number or a bigint back as it is, when it is written with no tag and no exponent. */
export function isNativeNumber(value: number | bigint, rules: Rules): boolean {
  const { native, unsafeAsBigint } = rules;
  if (unsafeAsBigint && native?.hasBareFloats && typeof value === 'bigint') return !Number.isSafeInteger(Number(value));
  return !!native?.number?.(value) && !exponentFor(value, rules);
}

/** The adapter that writes a value. There is none for plain data, for pins, and for what the codec cannot write. */
export function adapterFor(value: unknown, rules: Rules): Conversion | undefined {
  const { registry } = rules;
  if (typeof value === 'bigint' && !registry.claimsPlainData) return registry.matchBuiltin(value);
  const adapter = registry.match(value);
  if (adapter || value === null || typeof value === 'string' || typeof value === 'boolean') return adapter;
  // A JSON-safe tree has no spellings, so a number that needs an exponent takes a tag there.
  if (!rules.native && exponentFor(value, rules)) return registry.byTag.get('float64');
  if (typeof value === 'number' && isPlainNumber(value, rules)) return undefined;
  if (isPlainArray(value) || isPlainObject(value) || value instanceof Typed) return undefined;
  return registry.matchBuiltin(value);
}

/** Whether an adapter's values go into the tree as bytes, with no tag. */
export function isNativeBytes(adapter: Conversion, rules: Rules): boolean {
  return adapter.prototype === Uint8Array.prototype && adapter.tag === '[]uint8' && !!rules.native?.bytes;
}

/** The entries of an object, less those that the option `omit` leaves out. */
export function keptEntries(object: object, { omit }: Rules): [string, unknown][] {
  const entries = Object.entries(object);
  return omit ? entries.filter(([, value]) => !omit.includes(typeof value)) : entries;
}
