import { fail } from '../../core/errors/error.ts';
import { toBase64 } from '../../core/text/base64.ts';
import { toUtf8 } from '../../core/text/text.ts';

/** Basic or bearer authentication. A function is asked for the token before every request. */
export type Auth =
  | { readonly username: string; readonly password: string }
  | { readonly token: string | (() => string | Promise<string>) };

/** The Authorization header of one request, and the texts that must not show in its errors. */
export interface Credentials {
  readonly authorization?: string;
  readonly secrets: readonly string[];
}

// No message here quotes what it refuses, since that may be a secret in the wrong place.

/** Splits a registry's URL into the base of its paths and the user that it names, if any. */
export function parseUrl(given: unknown): { base: string; auth: Auth | undefined } {
  try {
    const { protocol, origin, pathname, search, hash, username, password } = new URL(given as string);
    if (/^https?:$/.test(protocol) && !search && !hash) {
      const auth = { username: decodeURIComponent(username), password: decodeURIComponent(password) };
      return { base: origin + pathname.replace(/\/+$/, ''), auth: username || password ? auth : undefined };
    }
  } catch {
    // The error of `URL` is dropped, since it would quote the address.
  }
  return fail('invalid-option', "The option url is required: the registry's http or https address, without a query");
}

/** Checks `auth`, and gives the function that makes each request's credentials. */
export function authorizer(auth: Auth | undefined): () => Promise<Credentials> {
  if (auth === undefined) return async () => ({ secrets: [] });
  const { username, password, token } = Object(auth) as Record<string, unknown>;
  if (typeof username === 'string' && typeof password === 'string' && token === undefined) {
    const encoded = toBase64(toUtf8(`${username}:${password}`));
    return async () => ({ authorization: `Basic ${encoded}`, secrets: [encoded, password, username] });
  }
  if (token === undefined || username !== undefined || password !== undefined) {
    fail('invalid-option', 'The option auth must be { username, password } or { token }');
  }
  if (typeof token === 'function') return async () => bearer(await token());
  const fixed = bearer(token);
  return async () => fixed;
}

function bearer(given: unknown): Credentials {
  // A token read from a file ends with a line break.
  const token = typeof given === 'string' ? given.trim() : '';
  if (!/^[!-~]+$/.test(token)) fail('invalid-option', 'The token must be printable ASCII text, without spaces');
  return { authorization: `Bearer ${token}`, secrets: [token] };
}

/** Takes secrets out of text that a server or a library wrote. */
export function redact(text: string, secrets: readonly string[]): string {
  const spellings = secrets.filter(Boolean).sort((a, b) => b.length - a.length);
  return spellings.reduce((clean, secret) => clean.replaceAll(secret, '***'), text);
}
