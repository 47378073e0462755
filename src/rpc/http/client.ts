import { clip } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate, wrap } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import { toText } from '../../core/text/text.ts';
import { collect } from '../../http/body.ts';
import { toMessage } from '../../http/message.ts';
import type { CallOptions, Client } from '../client.ts';
import { watch } from '../deadline.ts';
import { checkCall, DEFAULT_TIMEOUT, isFunction, isTimeout } from '../options.ts';
import { hasType, type Requestor } from './exchange.ts';

/** The options of a client that calls over HTTP. */
export interface FetchOptions {
  /** Milliseconds until a call fails with the code `timeout`, or `Infinity`. Default: 30,000. */
  readonly timeout?: number | undefined;
  /** More headers for each request. Default: none. */
  readonly headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** Sends the requests. Default: the global `fetch`. */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

/** The checks of `FetchOptions`. */
export const FETCH_CHECKS = { timeout: isTimeout, headers: isObject, fetch: isFunction };

/** Says what a server answered, with its own words where it has a few. */
async function refusalOf(response: Response): Promise<CodecError> {
  const { status, headers } = response;
  const type = headers.get('content-type') ?? '';
  const words = await collect(toMessage(response).chunks(), 2 ** 12)
    .then((bytes) => (hasType(type, 'text/plain') ? toText(bytes).trim() : ''))
    .catch(() => '');
  const what = status === 200 ? `the Content-Type ${clip(type)}` : `status ${status}`;
  return new CodecError('io', `The server answered with ${what}${words && `: ${clip(words, 300)}`}`, { status });
}

function headersFrom(given: FetchOptions['headers'], mediaType: string): Headers {
  try {
    const headers = new Headers(given);
    headers.set('content-type', mediaType);
    return headers;
  } catch {
    // The cause would show the value, which may be a secret.
    return fail('invalid-option', 'The option headers holds a name or a value that HTTP does not allow');
  }
}

/** Makes the client of the server at a URL. */
export function request<Remote>(requestor: Requestor, url: string | URL, options: FetchOptions): Client<Remote> {
  if (typeof url !== 'string' && !(url instanceof URL)) fail('invalid-option', 'The URL must be text or a URL');
  if (/^[^/]*\/\/[^/?#]*@/.test(String(url)))
    fail('invalid-option', ['The URL cannot hold a user or a password', 'give an Authorization in headers']);
  const headers = headersFrom(options.headers, requestor.mediaType);

  async function post(body: Uint8Array<ArrayBuffer>, signal: AbortSignal): Promise<Uint8Array> {
    try {
      const { fetch: send = fetch } = options;
      // A redirect would take the headers and the call to a place that the user did not name.
      const init = { method: 'POST', headers: new Headers(headers), body, signal, redirect: 'manual' } as const;
      const response = await send(String(url), init);
      // The specification only advises the type, so no more is refused than what is plainly a page or a notice.
      if (response.status !== 200 || /^\s*text\//i.test(response.headers.get('content-type') ?? ''))
        throw await refusalOf(response);
      return await collect(toMessage(response).chunks(), requestor.maxBytes);
    } catch (error) {
      if (!(error instanceof CodecError)) throw wrap(error, 'io', 'The request failed');
      throw error.code === 'limit' ? relocate(error, { status: undefined }) : error;
    }
  }

  const call = (method: string, args: readonly unknown[] = [], given: CallOptions = {}): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const { timeout = options.timeout ?? DEFAULT_TIMEOUT, signal } = checkCall(method, args, given);
      if (signal?.aborted) throw signal.reason;
      const controller = new AbortController();
      const stopWatching = watch(method, timeout, signal, (reason) => {
        giveUp(reason);
        controller.abort(reason);
      });
      function giveUp(reason: unknown): void {
        stopWatching();
        reject(reason);
      }
      requestor
        .call(method, args, (body) => post(body, controller.signal))
        .then((result) => {
          stopWatching();
          resolve(result);
        }, giveUp);
    });
  return { call } as Client<Remote>;
}
