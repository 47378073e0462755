import type { BuiltinFormat } from '../builtin-format.ts';
import type { Codec } from '../core/codec.ts';
import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { type CodecSettings, checkOptions, OPTION_CHECKS } from '../core/options.ts';
import { isCodec, joinCodec, type Preset } from '../core/preset.ts';
import type { Builtins } from '../core/rules.ts';
import type { CallOptions } from './client.ts';

/** The options that say how values are written and read: those of `createCodec`, or a ready codec. */
export interface ValueOptions extends Omit<CodecSettings, 'shape' | 'indent'> {
  /** A ready codec, whose adapters and other options to start from. Its shape is not used. Default: none. */
  readonly codec?: Codec | undefined;
}

/** How long a call may take, in milliseconds, unless an option says otherwise. */
export const DEFAULT_TIMEOUT = 30_000;

const { format: _, shape: __, indent: ___, ...SETTING_CHECKS } = OPTION_CHECKS;

/** The checks of `ValueOptions`. */
export const VALUE_CHECKS = { codec: isCodec, ...SETTING_CHECKS };

/** The check of a time-out. A timer that is set for longer than this fires at once. */
export const isTimeout = (value: number): boolean =>
  typeof value === 'number' && value > 0 && (value < 2 ** 31 || value === Infinity);

/** The check of a callback. */
export const isFunction = (value: unknown): boolean => typeof value === 'function';

const CALL_CHECKS = {
  timeout: isTimeout,
  signal: (value: AbortSignal | null) => isFunction(value?.addEventListener),
};

/** Refuses a call that is not a name, a list and options, and gives the options that are set. */
export function checkCall(method: unknown, args: unknown, options: CallOptions): CallOptions {
  if (typeof method !== 'string') fail('invalid-value', `A method's name cannot be ${describe(method)}`);
  if (!Array.isArray(args))
    fail('invalid-value', `The arguments of ${quote(method)} must be in a list, not ${describe(args)}`);
  return checkOptions(options, CALL_CHECKS);
}

/** Joins checked options with their `codec`. `maxBytes` is the default of that limit. */
export function toSettings(
  { codec, ...beside }: ValueOptions,
  preset: Preset,
  maxBytes: number,
): { settings: CodecSettings; builtins: Builtins; format?: BuiltinFormat | undefined } {
  const joined = joinCodec(codec, beside, preset);
  const { limits } = joined.settings;
  // A shape tells of one kind of document, and each argument and result is another.
  const settings = {
    ...joined.settings,
    shape: undefined,
    limits: { ...limits, maxBytes: limits?.maxBytes ?? maxBytes },
  };
  return { ...joined, settings };
}
