import { describe } from './errors/describe.ts';
import { fail } from './errors/error.ts';
import type { CodecFormat } from './format/codec-format.ts';
import type { BaseOptions, CodecSettings } from './options.ts';
import type { Builtins } from './rules.ts';
import { isSchema } from './standard-schema.ts';

/** What an entry point brings: the formats that go by a name, the default one first, and the built-in adapters. */
export interface Preset {
  readonly formats: Readonly<Record<string, CodecFormat>>;
  readonly builtins: Builtins;
  /** Finds the entry point that exports a format which has no name here, for the error. */
  entryPointOf?(name: unknown): string | undefined;
}

/** Whether a value is a `Format`. */
export function isFormat(value: unknown): value is CodecFormat {
  const { write, read } = Object(value) as Partial<CodecFormat>;
  return typeof write === 'function' && typeof read === 'function';
}

/** Finds the format that the `format` option names, or checks the one that it gives. */
export function resolveFormat(
  format: unknown,
  { formats: named, entryPointOf }: Omit<Preset, 'builtins'>,
): CodecFormat {
  const found = typeof format === 'string' && Object.hasOwn(named, format) ? named[format] : format;
  if (isFormat(found)) return found;
  const entry = entryPointOf?.(format);
  const example = entry ? `, such as ${format}() from '${entry}'` : '';
  const advice = `use ${Object.keys(named).join(', ')} or a Format${example}`;
  return fail('invalid-option', [`The format cannot be ${describe(format)}`, advice]);
}

/** The key under which a codec keeps what it was made from. It is the same in every copy of the package. */
const RECIPE: unique symbol = /* @__PURE__ */ Symbol.for('typed-map-codec.recipe');

/** Notes on a codec what it was made from. */
export function withRecipe<T extends object>(codec: T, options: BaseOptions<unknown>, preset: Preset): T {
  return Object.defineProperty(codec, RECIPE, { value: [{ ...options }, preset] });
}

/** Whether a value is what `createCodec` gave. */
export function isCodec(value: unknown): boolean {
  return RECIPE in Object(value);
}

/** The options that an argument stands for, which may be a schema or a codec alone. */
export function toOptions(given: object): object {
  return isSchema(given) ? { schema: given } : isCodec(given) ? { codec: given } : given;
}

/**
 * Joins a ready codec with the options beside it, as in `loadFile(path, { codec, indent: 4 })`. The options win, and
 * their adapters are added to the codec's. A format that the codec names is looked up in this entry point first.
 */
export function joinCodec(
  codec: unknown,
  beside: CodecSettings,
  preset: Preset,
): { settings: CodecSettings; builtins: Builtins; format?: CodecFormat | undefined } {
  if (!codec) return { settings: beside, builtins: preset.builtins };
  const [{ format, ...settings }, { builtins, formats }] = (codec as { [RECIPE]: [BaseOptions<unknown>, Preset] })[
    RECIPE
  ];
  const stated = Object.entries(beside.limits ?? {}).filter(([, value]) => value !== undefined);
  return {
    settings: {
      ...settings,
      ...beside,
      adapters: [...(settings.adapters ?? []), ...(beside.adapters ?? [])],
      limits: { ...settings.limits, ...Object.fromEntries(stated) },
    },
    builtins,
    format: format == null ? undefined : resolveFormat(format, { formats: { ...formats, ...preset.formats } }),
  };
}
