import type { Builtin } from '../src/core/adapters/adapter.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { isBuiltin } from '../src/core/model/objects.ts';

const HOST = /^(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]*)/i;

/** `URL` as `*url.URL`. */
export const urlAdapter: Builtin<URL> = {
  tag: '*url.URL',
  class: URL,
  test: isBuiltin(URL, 'URL'),
  // Turning a host into ASCII takes quadratic time.
  budgetCost: (text: string) => INSTANCE * 2 + 2 * (HOST.exec(text.replace(/[^!-\uffff]/g, ''))?.[1]?.length ?? 0) ** 2,
  toText: (url) => url.href,
  fromText: (text) => new URL(text),
};

/** `URLSearchParams` as `js.URLSearchParams`. */
export const searchParamsAdapter: Builtin<URLSearchParams> = {
  tag: 'js.URLSearchParams',
  class: URLSearchParams,
  test: isBuiltin(URLSearchParams, 'URLSearchParams'),
  // Node throws and catches an error for each part with a bad escape.
  budgetCost: (text: string) => INSTANCE + text.length * 16 + (text.match(/%[^&=]*/g)?.length ?? 0) * 1500,
  fromText: (text) => new URLSearchParams(text),
};
