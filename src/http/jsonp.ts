import { escapeUnit } from '../core/errors/describe.ts';
import type { Message } from './message.ts';
import type { Settings } from './options.ts';

/** Names joined by dots, with indexes, as in `app.callbacks[3]`. Nothing else may reach the script. */
const CALLBACK = /^[A-Za-z_$][\w$]*(\.[A-Za-z_$][\w$]*|\[\d+\])*$/;
const MAX_CALLBACK = 128;

/** The callbacks that a request names, if JSONP is on. A script element can only GET. */
export function callbacksOf({ method = 'GET', url = '' }: Message, { jsonp }: Settings): string[] {
  if (!jsonp || (method !== 'GET' && method !== 'HEAD')) return [];
  return new URLSearchParams(/^[^?#]*\?([^#]*)/.exec(url)?.[1]).getAll(jsonp === true ? 'callback' : jsonp);
}

/** Whether a name can be written into a script. */
export function isCallback(name: string): boolean {
  return name.length <= MAX_CALLBACK && CALLBACK.test(name);
}

/** A script that passes JSON to a function. Its leading comment stops a callback name from posing as a file's magic number. */
export function toScript(callback: string, json: Uint8Array): Uint8Array<ArrayBuffer> {
  const text = new TextDecoder().decode(json).trim();
  // In an object literal, unlike in JSON, the key `__proto__` would set the prototype.
  const source = text.includes('"__proto__"') ? `JSON.parse(${JSON.stringify(text)})` : text;
  const argument = source.replace(/[<>&\u2028\u2029]/g, escapeUnit);
  return new TextEncoder().encode(`/**/ typeof ${callback} === 'function' && ${callback}(${argument});`);
}
