import type { BuiltinFormat } from '../builtin-format.ts';
import type { Heads } from '../bytes/items/heads.ts';
import type { Format } from '../core/format/format.ts';
import { isObject } from '../core/model/objects.ts';
import { checkOptions } from '../core/options.ts';
import { isFormat } from '../core/preset.ts';
import type { Builtins } from '../core/rules.ts';
import { isFunction } from '../remote-calls.ts';
import { type Methods, methodsOf } from './handlers.ts';
import { DEFAULT_TIMEOUT, isCallTimeout, toSettings, VALUE_CHECKS, type ValueOptions } from './options.ts';
import { Values } from './values.ts';
import { VIEW_CHECKS } from './views.ts';

/** The options of `connect`, with those of `createCodec` beside them. `limits.maxBytes` bounds a message, at 16 MiB. */
export interface PeerOptions extends ValueOptions {
  /** The object whose methods the other side may call. Default: none. */
  readonly handlers?: object | undefined;
  /** What `msgpack(options)` gives. Default: the format of `codec` if that is MessagePack, or else `msgpack()`. */
  readonly format?: Format<Uint8Array> | undefined;
  /** Milliseconds until a call fails with the code `timeout`, or `Infinity`. Default: 30,000. */
  readonly timeout?: number | undefined;
  /** How many calls may await their results at once. Later ones wait to be sent. Default: 256. */
  readonly maxPending?: number | undefined;
  /** How many of the other side's calls and notifications may run at once. Later ones wait. Default: 256. */
  readonly maxRunning?: number | undefined;
  /** Takes each failure that no caller can be told of, such as that of a notification. Default: `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** The format and the built-in adapters that an entry point passes in. */
export interface RpcPreset {
  readonly format: BuiltinFormat;
  readonly heads: Heads;
  readonly builtins: Builtins;
}

/** Options that have been checked, with their defaults. */
export interface PeerSettings {
  readonly values: Values;
  readonly methods: Methods;
  readonly timeout: number;
  readonly maxPending: number;
  readonly maxRunning: number;
  /** `onError`, made so that it never throws or rejects. */
  report(error: unknown): void;
}

const DEFAULT_MAX_BYTES = 2 ** 24;
const DEFAULT_BOUND = 256;

const isBound = (value: number): boolean => (Number.isInteger(value) && value >= 1) || value === Infinity;
const CHECKS = {
  timeout: isCallTimeout,
  maxPending: isBound,
  maxRunning: isBound,
  onError: isFunction,
  ...VIEW_CHECKS,
  ...VALUE_CHECKS,
};
const log = (error: unknown): void => console.error(error);

/** Checks the options, and fills in their defaults. */
export function toPeerSettings(given: PeerOptions, rpc: RpcPreset): PeerSettings {
  const fits = (format: unknown): format is BuiltinFormat => isFormat(format) && format.name === rpc.format.name;
  const checks = { handlers: isObject, format: fits, ...CHECKS };
  const { handlers = {}, format, timeout = DEFAULT_TIMEOUT, onError = log, ...others } = checkOptions(given, checks);
  const { maxPending = DEFAULT_BOUND, maxRunning = DEFAULT_BOUND, publicViews, context, ...rest } = others;
  const preset = { formats: { [rpc.format.name]: rpc.format }, builtins: rpc.builtins };
  const { settings, builtins, format: own } = toSettings(rest, preset, DEFAULT_MAX_BYTES);
  const chosen = [format as unknown, own].find(fits) ?? rpc.format;
  const values = new Values(chosen, rpc.heads, settings, builtins, { publicViews, context });
  const report = (error: unknown): void => void new Promise((resolve) => resolve(onError(error))).catch(log);
  return { values, methods: methodsOf(handlers), timeout, maxPending, maxRunning, report };
}
