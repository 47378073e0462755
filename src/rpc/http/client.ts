import { clip } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate, wrap } from '../../core/errors/error.ts';
import { tracedAsync } from '../../core/errors/trace.ts';
import { isObject } from '../../core/model/objects.ts';
import { toText } from '../../core/text/text.ts';
import { collect } from '../../http/body.ts';
import { toMessage } from '../../http/message.ts';
import { isFunction, toHeaders } from '../../remote-calls.ts';
import type { CallOptions, Client } from '../client.ts';
import { watch } from '../deadline.ts';
import { checkCall, DEFAULT_TIMEOUT, isCallTimeout } from '../options.ts';
import { hasType, type Requestor } from './exchange.ts';

/** The options of a client that calls over HTTP. */
export interface HttpClientOptions {
  /** Milliseconds until a call fails with the code `timeout`, or `Infinity`. Default: 30,000. */
  readonly timeout?: number | undefined;
  /** More headers for each request. Default: none. */
  readonly headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** Sends the requests. Default: the global `fetch`. */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

/** The checks of `HttpClientOptions`. */
export const FETCH_CHECKS = { timeout: isCallTimeout, headers: isObject, fetch: isFunction };

/** The error for a response that holds no reply. It quotes the body if that is short plain text. */
async function refusalOf(response: Response): Promise<CodecError> {
  const { status, headers } = response;
  const type = headers.get('content-type') ?? '';
  const words = await collect(toMessage(response).chunks(), 2 ** 12)
    .then((bytes) => (hasType(type, 'text/plain') ? toText(bytes).trim() : ''))
    .catch(() => '');
  const what = status === 200 ? `the Content-Type ${clip(type)}` : `status ${status}`;
  return new CodecError('io', `The server answered with ${what}${words && `: ${clip(words, 300)}`}`, { status });
}

/** Makes the client of the server at a URL. */
export function request<Remote>(requestor: Requestor, url: string | URL, options: HttpClientOptions): Client<Remote> {
  if (typeof url !== 'string' && !(url instanceof URL)) fail('invalid-option', 'The URL must be text or a URL');
  if (/^[^/]*\/\/[^/?#]*@/.test(String(url)))
    fail('invalid-option', ['The URL cannot hold a user or a password', 'give an Authorization in headers']);
  const headers = toHeaders(options.headers);
  headers.set('content-type', requestor.mediaType);

  async function post(body: Uint8Array<ArrayBuffer>, signal: AbortSignal): Promise<Uint8Array> {
    try {
      const { fetch: send = fetch } = options;
      // A redirect would take the headers and the call to a place that the user did not name.
      const init = { method: 'POST', headers: new Headers(headers), body, signal, redirect: 'manual' } as const;
      const response = await send(String(url), init);
      // The specification only advises the type, so only `text/*`, such as a proxy's error page, is refused.
      if (response.status !== 200 || /^\s*text\//i.test(response.headers.get('content-type') ?? ''))
        throw await refusalOf(response);
      return await collect(toMessage(response).chunks(), requestor.maxBytes);
    } catch (error) {
      if (!(error instanceof CodecError)) throw wrap(error, 'io', 'The request failed');
      throw error.code === 'limit' ? relocate(error, { status: undefined }) : error;
    }
  }

  const call = (method: string, args: readonly unknown[] = [], given: CallOptions = {}): Promise<unknown> =>
    tracedAsync(call, () => {
      const { timeout = options.timeout ?? DEFAULT_TIMEOUT, signal } = checkCall(method, args, given);
      const controller = new AbortController();
      let stopWatching: () => void;
      return new Promise((resolve, reject) => {
        stopWatching = watch(method, timeout, signal, (reason) => {
          reject(reason);
          controller.abort(reason);
        });
        requestor.call(method, args, (body) => post(body, controller.signal)).then(resolve, reject);
      }).finally(() => stopWatching());
    });
  return { call } as Client<Remote>;
}
