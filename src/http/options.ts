import type { BuiltinFormat } from '../builtin-format.ts';
import type { Codec } from '../core/codec.ts';
import { fail, wrap } from '../core/errors/error.ts';
import type { Format } from '../core/format/format.ts';
import { isObject } from '../core/model/objects.ts';
import { type CodecSettings, checkOptions, isBoolean, OPTION_CHECKS, type Shape } from '../core/options.ts';
import { isCodec, joinCodec, type Preset, resolveFormat, toOptions } from '../core/preset.ts';
import type { Builtins } from '../core/rules.ts';
import { validatorOf } from '../core/shaper.ts';
import { isSchema, type StandardSchema } from '../core/standard-schema.ts';

/**
 * The options of this entry point, with those of `createCodec` beside them. Each function ignores the ones that
 * do not concern it, so that one object can serve them all. `T` is what `schema` gives, and `Name` the names of formats.
 */
export interface BaseHttpOptions<T, Name> extends CodecSettings {
  /** A ready codec, whose adapters and other options to start from. Its format becomes the first. Default: none. */
  readonly codec?: Codec | undefined;
  /** The types of a body's values, which then need no tags. One from `shapeFrom` also validates them. Default: none. */
  readonly shape?: Shape | undefined;
  /** The formats to read and write. The first is used where the client has no preference. Default: all, JSON first. */
  readonly formats?: readonly (Name | Format)[] | undefined;
  /** Short for `formats` with this one alone. Default: none. */
  readonly format?: Name | Format | undefined;
  /**
   * Reading: the size of a body, inflated too, or of one record in a stream. Default: `limits.maxBytes`, or 1 MiB.
   * If it is given, `encodeMessage` and `toUrlParam` also refuse to write what could not be read under it.
   */
  readonly maxBytes?: number | undefined;
  /** Reading: a Standard Schema that validates the value and gives it its type. Default: that of the shape, if any. */
  readonly schema?: StandardSchema<T> | undefined;
  /** Responding: whether an extension in the URL, as in `/orders/7.yaml`, overrides Accept. Default: `false`. */
  readonly extension?: boolean | undefined;
  /** Responding: the status. Default: 200, or for `send` the one that the response already has. */
  readonly status?: number | undefined;
  /** More headers, for a response or a request. A `Vary` among them is extended. Default: none. */
  readonly headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** Writing: what each `[publicView]` method is given, such as the caller's role. Default: `undefined`. */
  readonly context?: unknown;
  /**
   * Responding: the query parameter that names a JSONP callback, or `true` for `callback`. Any web site can then read
   * the response, with its visitor's cookies. Default: `false`.
   */
  readonly jsonp?: boolean | string | undefined;
  /** URL parameters: their characters. `base62` has only letters and digits. Default: `base64url`. */
  readonly alphabet?: 'base64url' | 'base62' | undefined;
  /** URL parameters: the most characters to write or read. Default: 4,096 in base62, and else no bound of its own. */
  readonly maxLength?: number | undefined;
}

/** Options that have been checked, with their defaults. `codec` holds those that are for `createCodec`. */
export interface Settings<T = unknown>
  extends Omit<BaseHttpOptions<T, string>, keyof CodecSettings | 'codec' | 'format'> {
  readonly alphabet: 'base64url' | 'base62';
  readonly formats: readonly BuiltinFormat[];
  readonly maxBytes: number;
  /** Whether `maxBytes` is the caller's, and no default. */
  readonly hasMaxBytes: boolean;
  readonly codec: CodecSettings;
  /** Whether the shape's validator is to stay out, since the value is not the one that it describes. */
  readonly isUnchecked?: boolean;
  readonly builtins: Builtins;
  /** The formats that the entry point knows by name. */
  readonly named: Preset['formats'];
}

const DEFAULT_MAX_BYTES = 2 ** 20;

const isSize = (value: number): boolean => typeof value === 'number' && value >= 1;

/** The checks of these options. */
export const HTTP_CHECKS = {
  formats: (value: unknown[]) => Array.isArray(value) && value.length > 0,
  maxBytes: isSize,
  codec: isCodec,
  schema: isSchema,
  extension: isBoolean,
  status: (value: number) => Number.isInteger(value) && value >= 200 && value <= 599,
  headers: isObject,
  context: () => true,
  jsonp: (value: unknown) => isBoolean(value) || (typeof value === 'string' && value !== ''),
  alphabet: (value: unknown) => value === 'base64url' || value === 'base62',
  maxLength: isSize,
  ...OPTION_CHECKS,
};

/** Makes an entry point's public function from one that takes the preset first. `trace` is `traced` or one of its kin. */
export function bind<Public extends (...args: never[]) => unknown>(
  body: (preset: Preset, ...args: Parameters<Public>) => ReturnType<Public>,
  preset: Preset,
  trace: (callee: Public, run: () => never) => unknown,
): Public {
  const bound = ((...args: Parameters<Public>) => trace(bound, () => body(preset, ...args) as never)) as Public;
  return Object.defineProperty(bound, 'name', { value: body.name });
}

/** Checks the options, and fills in their defaults. */
export function toSettings<T>(preset: Preset, given: object = {}): Settings<T> {
  const options = checkOptions<BaseHttpOptions<T, string>>(toOptions(given), HTTP_CHECKS);
  const { format, formats, maxBytes, schema, extension, status, headers, codec: ready, ...rest } = options;
  const { context, jsonp, alphabet = 'base64url', maxLength, ...beside } = rest;
  if (format !== undefined && formats) fail('invalid-option', 'Give format or formats, not both');
  const { settings: codec, builtins, format: own } = joinCodec(ready, beside, preset);
  const named = preset.formats;
  const all = own ? [own, ...Object.values(named).filter(({ name }) => name !== own.name)] : Object.values(named);
  return {
    formats: (format === undefined ? formats : [format])?.map((item) => resolveFormat(item, preset)) ?? all,
    maxBytes: maxBytes ?? codec.limits?.maxBytes ?? DEFAULT_MAX_BYTES,
    hasMaxBytes: maxBytes !== undefined,
    schema,
    extension,
    status,
    headers,
    context,
    jsonp,
    alphabet,
    maxLength,
    codec,
    builtins,
    named,
  };
}

/** The schema that checks what is read in a format: the option, or else the shape's. */
export function schemaOf<T>(settings: Settings<T>, format?: BuiltinFormat): StandardSchema<T> | undefined {
  if (settings.isUnchecked) return settings.schema;
  return validatorOf(settings.codec.shape, { format }, settings.schema) as StandardSchema<T> | undefined;
}

/** A copy of the option `headers`. */
export function headersOf({ headers }: Settings): Headers {
  try {
    return new Headers(headers);
  } catch (cause) {
    throw wrap(cause, 'invalid-option', 'The option headers is not valid');
  }
}
