import { resolveFormat } from '../core/codec.ts';
import { fail } from '../core/error.ts';
import type { BuiltinFormat, Format } from '../core/format.ts';
import type { CodecSettings } from '../core/options.ts';
import { isObject } from '../core/realm.ts';
import { checkOptions, isBoolean, OPTION_CHECKS } from '../core/rules.ts';
import type { StandardSchema } from '../core/schema.ts';
import { FORMATS, type FormatName } from '../formats/index.ts';

/**
 * The options of this entry point, with those of `createCodec` beside them. Each function ignores the ones that
 * do not concern it, so that one object can serve them all. `T` is what `schema` gives.
 */
export interface HttpOptions<T = unknown> extends CodecSettings {
  /** The formats to read and write. The first is used where the client has no preference. Default: all, JSON first. */
  readonly formats?: readonly (FormatName | Format)[] | undefined;
  /** Short for `formats` with this one alone. Default: none. */
  readonly format?: FormatName | Format | undefined;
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

/** What the functions that read take: options, or a schema alone, as `decode` takes it. */
export type ReadOptions<T> = HttpOptions<T> | StandardSchema<T>;

/** Options that have been checked, with their defaults, and with the codec's own set apart. */
export interface Settings<T = unknown> extends Pick<HttpOptions<T>, 'schema' | 'extension' | 'status' | 'headers'> {
  readonly formats: readonly BuiltinFormat[];
  readonly maxBytes: number;
  readonly codec: CodecSettings;
}

const DEFAULT_MAX_BYTES = 2 ** 20;

const CHECKS = {
  formats: (value: unknown[]) => Array.isArray(value) && value.length > 0,
  maxBytes: (value: number) => typeof value === 'number' && value >= 1,
  schema: (value: StandardSchema | null) => !!value?.['~standard'],
  extension: isBoolean,
  status: (value: number) => Number.isInteger(value) && value >= 200 && value <= 599,
  headers: isObject,
  ...OPTION_CHECKS,
};

/** Checks the options, and fills in their defaults. */
export function toSettings<T>(given: ReadOptions<T> = {}): Settings<T> {
  const options = checkOptions(CHECKS.schema(given as StandardSchema) ? { schema: given } : given, CHECKS);
  const { format, formats, maxBytes, schema, extension, status, headers, ...codec } = options as HttpOptions<T>;
  if (format !== undefined && formats) fail('invalid-option', 'Give format or formats, not both');
  const chosen = format === undefined ? formats : [format];
  return {
    formats: chosen?.map((item) => resolveFormat(item, FORMATS)) ?? Object.values(FORMATS),
    maxBytes: maxBytes ?? codec.limits?.maxBytes ?? DEFAULT_MAX_BYTES,
    schema,
    extension,
    status,
    headers,
    codec,
  };
}
