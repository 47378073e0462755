import type { Adapter } from '../src/core/adapter.ts';
import { isBuiltin } from '../src/core/realm.ts';

/** `URL` as `*url.URL`. */
export const urlAdapter: Adapter<URL> = {
  tag: '*url.URL',
  class: URL,
  test: isBuiltin(URL, 'URL'),
  toText: (url) => url.href,
  fromText: (text) => new URL(text),
};

/** `URLSearchParams` as `js.URLSearchParams`. */
export const searchParamsAdapter: Adapter<URLSearchParams> = {
  tag: 'js.URLSearchParams',
  class: URLSearchParams,
  test: isBuiltin(URLSearchParams, 'URLSearchParams'),
  fromText: (text) => new URLSearchParams(text),
};
