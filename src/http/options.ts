import type { BuiltinFormat } from '../core/builtin-format.ts';
import type { Codec } from '../core/codec.ts';
import { fail } from '../core/error.ts';
import type { Format } from '../core/format.ts';
import type { CodecSettings } from '../core/options.ts';
import { isCodec, joinCodec, type Preset, resolveFormat, toOptions } from '../core/preset.ts';
import { isObject } from '../core/realm.ts';
import { type Builtins, checkOptions, isBoolean, OPTION_CHECKS } from '../core/rules.ts';
import { isSchema, type StandardSchema } from '../core/schema.ts';

/**
 * The options of this entry point, with those of `createCodec` beside them. Each function ignores the ones that
 * do not concern it, so that one object can serve them all. `T` is what `schema` gives, and `Name` the names of formats.
 */
export interface OwnHttpOptions<T, Name> extends CodecSettings {
  /** A ready codec, whose adapters and other options to start from. Its format becomes the first. Default: none. */
  readonly codec?: Codec | undefined;
  /** The formats to read and write. The first is used where the client has no preference. Default: all, JSON first. */
  readonly formats?: readonly (Name | Format)[] | undefined;
  /** Short for `formats` with this one alone. Default: none. */
  readonly format?: Name | Format | undefined;
  /** Reading: the size of a body, inflated too, or of one record in a stream. Default: `limits.maxBytes`, or 1 MiB. */
  readonly maxBytes?: number | undefined;
  /** Reading: a Standard Schema that validates the value and gives it its type. Default: none. */
  readonly schema?: StandardSchema<T> | undefined;
  /** Responding: whether an extension in the URL, as in `/orders/7.yaml`, overrides Accept. Default: `false`. */
  readonly extension?: boolean | undefined;
  /** Responding: the status. Default: 200, or for `send` the one that the response already has. */
  readonly status?: number | undefined;
  /** Responding: more headers. A `Vary` among them is extended. Default: none. */
  readonly headers?: ConstructorParameters<typeof Headers>[0] | undefined;
}

/** Options that have been checked, with their defaults, and with the codec's own set apart. */
export interface Settings<T = unknown>
  extends Pick<OwnHttpOptions<T, string>, 'schema' | 'extension' | 'status' | 'headers'> {
  readonly formats: readonly BuiltinFormat[];
  readonly maxBytes: number;
  readonly codec: CodecSettings;
  readonly builtins: Builtins;
  /** The formats that the entry point knows by name. */
  readonly named: Preset['formats'];
}

const DEFAULT_MAX_BYTES = 2 ** 20;

const CHECKS = {
  formats: (value: unknown[]) => Array.isArray(value) && value.length > 0,
  maxBytes: (value: number) => typeof value === 'number' && value >= 1,
  codec: isCodec,
  schema: isSchema,
  extension: isBoolean,
  status: (value: number) => Number.isInteger(value) && value >= 200 && value <= 599,
  headers: isObject,
  ...OPTION_CHECKS,
};

/** Checks the options, and fills in their defaults. */
export function toSettings<T>(preset: Preset, given: object = {}): Settings<T> {
  const options = checkOptions<OwnHttpOptions<T, string>>(toOptions(given), CHECKS);
  const { format, formats, maxBytes, schema, extension, status, headers, codec: ready, ...beside } = options;
  if (format !== undefined && formats) fail('invalid-option', 'Give format or formats, not both');
  const { settings: codec, builtins, format: own } = joinCodec(ready, beside, preset);
  const named = preset.formats;
  const all = own ? [own, ...Object.values(named).filter(({ name }) => name !== own.name)] : Object.values(named);
  return {
    formats: (format === undefined ? formats : [format])?.map((item) => resolveFormat(item, named)) ?? all,
    maxBytes: maxBytes ?? codec.limits?.maxBytes ?? DEFAULT_MAX_BYTES,
    schema,
    extension,
    status,
    headers,
    codec,
    builtins,
    named,
  };
}
