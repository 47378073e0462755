import type { Builtin } from '../src/core/adapters/adapter.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { isBuiltin } from '../src/core/model/objects.ts';

const HOST = /^(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]*)/i;
/** The most characters that DNS allows between two dots. */
const LONGEST_LABEL = 63;

/** Punycode takes quadratic time in the length of a label. A label of plain ASCII does not go through it. */
function costOfHost(text: string): number {
  if (text.length <= LONGEST_LABEL) return 0;
  const authority = HOST.exec(text.replace(/[^!-\uffff]/g, ''))?.[1] ?? '';
  let cost = 0;
  for (const label of authority.slice(authority.lastIndexOf('@') + 1).split('.')) {
    if (label.length > LONGEST_LABEL && /[^!-~]|%|^xn--/i.test(label)) cost += 2 * label.length ** 2;
  }
  return cost;
}

/** Node throws and catches an error for each part of a query that has a bad escape, such as `%ff`. */
function costOfEscapes(text: string): number {
  try {
    decodeURIComponent(text);
    return 0;
  } catch {
    return (1 + (text.match(/%[^&=]*/g)?.length ?? 0)) * 1500;
  }
}

/** `URL` as `*url.URL`. */
export const urlAdapter: Builtin<URL> = {
  tag: '*url.URL',
  class: URL,
  test: isBuiltin(URL, 'URL'),
  budgetCost: (text: string) => INSTANCE * 2 + costOfHost(text),
  toText: (url) => url.href,
  fromText: (text) => new URL(text),
};

/** `URLSearchParams` as `js.URLSearchParams`. */
export const searchParamsAdapter: Builtin<URLSearchParams> = {
  tag: 'js.URLSearchParams',
  class: URLSearchParams,
  test: isBuiltin(URLSearchParams, 'URLSearchParams'),
  budgetCost: (text: string) => INSTANCE + text.length * 16 + costOfEscapes(text),
  fromText: (text) => new URLSearchParams(text),
};
