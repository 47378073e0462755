import { resolveFormat } from '../core/codec.ts';
import { describe } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import type { BuiltinFormat, Format } from '../core/format.ts';
import type { BaseOptions } from '../core/options.ts';
import { isObject } from '../core/realm.ts';
import { checkOptions } from '../core/rules.ts';
import type { StandardSchema } from '../core/schema.ts';
import { FORMATS, type FormatName } from '../formats/index.ts';

/** The options of `createCodec`, but for its format. */
export type CodecSettings = Omit<BaseOptions<unknown>, 'format'>;

/**
 * The options of this entry point, with those of `createCodec` beside them. Each function ignores the ones that
 * do not concern it, so that one object can serve them all. `T` is what `schema` gives.
 */
export interface HttpOptions<T = unknown> extends CodecSettings {
  /** The formats to read and write. The first is used where the client has no preference. Default: all, JSON first. */
  readonly formats?: readonly (FormatName | Format)[] | undefined;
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
  extension: (value: unknown) => typeof value === 'boolean',
  status: (value: number) => Number.isInteger(value) && value >= 200 && value <= 599,
  headers: isObject,
};

/** Checks the options of this entry point. The codec checks the rest when it is made. */
export function toSettings<T>(options: HttpOptions<T> = {}): Settings<T> {
  if (!isObject(options)) fail('invalid-option', `Options must be an object, not ${describe(options)}`);
  if ('~standard' in options) fail('invalid-option', 'Pass the schema as an option: { schema }');
  if ('format' in options) fail('invalid-option', 'The option is formats here, and takes a list');
  const { formats, maxBytes, schema, extension, status, headers, ...codec } = options as HttpOptions<T>;
  checkOptions({ formats, maxBytes, schema, extension, status, headers }, CHECKS);
  return {
    formats: formats?.map((format) => resolveFormat(format, FORMATS)) ?? Object.values(FORMATS),
    maxBytes: maxBytes ?? codec.limits?.maxBytes ?? DEFAULT_MAX_BYTES,
    schema,
    extension,
    status,
    headers,
    codec,
  };
}
