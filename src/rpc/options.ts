import type { Codec } from '../core/codec.ts';
import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { type CodecSettings, checkOptions, OPTION_CHECKS } from '../core/options.ts';
import { isCodec, joinCodec, type Preset } from '../core/preset.ts';
import { isFunction, isTimeout } from '../remote-calls.ts';
import type { CallOptions } from './client.ts';
import type { ViewOptions } from './views.ts';

/** The options that say how values are written and read: those of `createCodec`, or a ready codec. */
export interface ValueOptions extends Omit<CodecSettings, 'shape' | 'indent'>, ViewOptions {
  /** A ready codec, whose adapters and other options to start from. Its shape is not used. Default: none. */
  readonly codec?: Codec | undefined;
}

/** How long a call may take, in milliseconds, unless an option says otherwise. */
export const DEFAULT_TIMEOUT = 30_000;

const { format: _, shape: __, indent: ___, ...SETTING_CHECKS } = OPTION_CHECKS;

/** The checks of `ValueOptions`, but for those of views. */
export const VALUE_CHECKS = { codec: isCodec, ...SETTING_CHECKS };

/** The check of a call's time-out, which may be `Infinity`. */
export const isCallTimeout = (value: number): boolean => isTimeout(value) || value === Infinity;

const CALL_CHECKS = {
  timeout: isCallTimeout,
  signal: (value: AbortSignal | null) => isFunction(value?.addEventListener),
};

/** Refuses a call that is not a name, a list and options, or is aborted already. It gives the options that are set. */
export function checkCall(method: unknown, args: unknown, options: CallOptions): CallOptions {
  if (typeof method !== 'string') fail('invalid-value', `A method's name cannot be ${describe(method)}`);
  if (!Array.isArray(args))
    fail('invalid-value', `The arguments of ${quote(method)} must be in a list, not ${describe(args)}`);
  const checked = checkOptions(options, CALL_CHECKS);
  if (checked.signal?.aborted) throw checked.signal.reason;
  return checked;
}

/** Joins checked options with their `codec`. `maxBytes` is the default of that limit. */
export function toSettings(
  { codec, ...beside }: Omit<ValueOptions, keyof ViewOptions>,
  preset: Preset,
  maxBytes: number,
): ReturnType<typeof joinCodec> {
  const joined = joinCodec(codec, beside, preset);
  const limits = { ...joined.settings.limits, maxBytes: joined.settings.limits?.maxBytes ?? maxBytes };
  // A shape describes one kind of document, so it cannot fit every argument and result.
  return { ...joined, settings: { ...joined.settings, shape: undefined, limits } };
}
