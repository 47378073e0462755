import { clip } from '../../core/errors/describe.ts';
import { type CodecError, type ErrorCode, fail, partsOf, type Reason } from '../../core/errors/error.ts';
import { iterate } from '../../core/streams/sources.ts';
import { toHeaders } from '../../remote-calls.ts';
import { type Auth, authorizer, parseUrl, redact } from './credentials.ts';

/** How to reach a Confluent Schema Registry. */
export interface TransportOptions {
  /** The registry's address. It may have a path, and a user and password. */
  readonly url: string | URL;
  /** Default: the user in `url`, or none. */
  readonly auth?: Auth | undefined;
  /** More headers, such as Confluent Cloud's `target-sr-cluster`. Default: none. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Milliseconds for one attempt, from asking for the token to the end of the reply. Default: 10,000. */
  readonly timeout?: number | undefined;
  /** Further attempts after a time-out, a network failure, or status 408, 429, 500, 502, 503 or 504. Default: 3. */
  readonly retries?: number | undefined;
  /** The longest wait before the first retry, in milliseconds. It doubles each time, up to 20,000. Default: 1,000. */
  readonly retryDelay?: number | undefined;
  /** Default: the global `fetch`. */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

/** The options of one request. */
interface RequestOptions<T> {
  readonly body?: string;
  /** For a DELETE: the result, if a retry finds that an attempt whose reply was lost has done the deleting. */
  readonly deleted?: T | undefined;
  /** Whether it asks for what has just been registered, which a node of the cluster may not have heard of yet. */
  readonly isNew?: boolean;
}

/** Sends a request, and gives what `read` makes of the JSON in the reply. `read` gives undefined for a wrong shape. */
export type Call = <T>(
  method: 'GET' | 'POST' | 'DELETE',
  path: string,
  read: (json: unknown) => T | undefined,
  extras?: RequestOptions<T>,
) => Promise<T>;

/** What came of one attempt: a reply, or the problem that prevented one. */
interface Outcome {
  status?: number;
  json?: unknown;
  retryAfter?: number;
  problem?: string;
  /** Whether a retry would fail in the same way. */
  isFinal?: boolean;
}

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json';
/** The statuses after which Confluent's Java and JavaScript clients try again, and the longest that they wait. */
const RETRIED = [408, 429, 500, 502, 503, 504];
const MAX_DELAY = 20_000;
const MAX_REPLY = 2 ** 25;
/** The codes for a subject and a version that have been deleted already. */
const GONE = [40404, 40406];

/** Makes the function through which every request goes. No error has a `cause`, which could hold the request. */
export function createTransport(options: TransportOptions): Call {
  const { timeout = 10_000, retries = 3, retryDelay = 1000, fetch: send } = options;
  const { base, auth } = parseUrl(options.url);
  const authorize = authorizer(options.auth ?? auth);
  const common = toHeaders(options.headers);
  // Any long word in the user's own headers may be a key.
  const headerSecrets = [...common.values()].flatMap((value) => value.match(/\S{8,}/g) ?? []);

  async function exchange(path: string, init: RequestInit, secrets: string[], wait: { for: string }): Promise<Outcome> {
    const headers = new Headers(common);
    headers.set('accept', `${MEDIA_TYPE}, application/json`);
    try {
      const credentials = await authorize();
      secrets.push(...credentials.secrets);
      if (credentials.authorization) headers.set('authorization', credentials.authorization);
    } catch {
      // What a token's source throws may quote secrets that are not known here.
      return { problem: 'was not sent, since auth.token threw or gave no valid token', isFinal: true };
    }
    if (init.body) headers.set('content-type', MEDIA_TYPE);
    wait.for = 'a reply';
    try {
      // A token that came too late must not set off a request that has been given up.
      if (init.signal?.aborted) return {};
      // A redirect would take the headers elsewhere, and can turn a POST into a GET.
      const response = await (send ?? fetch)(base + path, { ...init, headers, redirect: 'manual' });
      wait.for = 'the rest of the reply';
      return await readReply(response);
    } catch (error) {
      return { problem: `failed: ${clip(redact(explain(error), secrets), 200)}` };
    }
  }

  return async (method, path, read, { body, deleted, isNew } = {}) => {
    let mayHaveActed = false;
    const secrets = [...headerSecrets];
    for (let retry = 0; ; retry++) {
      const wait = { for: 'auth.token' };
      const attempt = (signal: AbortSignal) => exchange(path, { method, body, signal }, secrets, wait);
      const late = (): Outcome => ({ problem: `timed out after ${timeout} ms, waiting for ${wait.for}` });
      const outcome = await withTimeout(timeout, attempt, late);
      const { status, problem, retryAfter = 0 } = outcome;
      const result = status && status >= 200 && status < 300 ? read(outcome.json) : undefined;
      if (result !== undefined) return result;
      if (mayHaveActed && deleted !== undefined && GONE.includes(Object(outcome.json).error_code)) return deleted;
      mayHaveActed ||= method === 'DELETE' && (status === undefined ? !outcome.isFinal : status >= 500);
      const mayPass = problem || RETRIED.includes(status as number) || (isNew && codeOf(outcome) === 'not-found');
      if (retry >= retries || outcome.isFinal || !mayPass) {
        const request = `${method} ${clip(path, 200)} to the registry `;
        const [what, advice] = partsOf(problem ?? describeReply(outcome, secrets));
        const attempts = retry ? ` (${retry + 1} attempts)` : '';
        const warning = mayHaveActed && 'it may have deleted all the same';
        const allAdvice = [advice, warning].filter(Boolean).join('; ') || undefined;
        fail(codeOf(outcome), [request + what + attempts, allAdvice], { status });
      }
      // The wait is random ("full jitter"), so that clients that failed together do not retry together.
      const jitter = Math.random() * Math.min(MAX_DELAY, retryDelay * 2 ** retry);
      await new Promise((resolve) => setTimeout(resolve, Math.min(MAX_DELAY, retryAfter + jitter)));
    }
  };
}

/** Whether an error says that the server has no such route. */
export function lacksRoute({ code, status }: CodecError): boolean {
  return code === 'registry' && (status === 404 || status === 405);
}

async function readReply(response: Response): Promise<Outcome> {
  const { status, headers, body } = response;
  const decoder = new TextDecoder();
  // A polyfill of `fetch`, as tests under jsdom use, has a body but no stream of it.
  let text = body === undefined ? await response.text() : '';
  for await (const chunk of iterate<Uint8Array>(body ?? [])) {
    text += decoder.decode(chunk, { stream: true });
    if (text.length > MAX_REPLY) return { problem: 'got a reply of more than 32 MiB', isFinal: true };
  }
  const retryAfter = Math.max(0, Number(headers.get('retry-after')) * 1000 || 0);
  try {
    return { status, retryAfter, json: JSON.parse(text) };
  } catch {
    return { status, retryAfter };
  }
}

/** The innermost message of an error: `fetch` itself says only that it failed. */
function explain(error: unknown, depth = 0): string {
  const { message, code, cause } = Object(error) as Record<string, unknown>;
  return cause && depth < 4 ? explain(cause, depth + 1) : String(message || code || 'an unknown error');
}

function describeReply({ status = 0, json }: Outcome, secrets: readonly string[]): Reason {
  const { error_code: code, message } = Object(json) as Record<string, unknown>;
  const lead = `gave status ${status}${typeof code === 'number' && code !== status ? ` (error ${code})` : ''}`;
  if (status === 401 || status === 403) return [lead, 'check auth, and what the account may do'];
  if (status < 200 || (status >= 300 && status < 400)) return [`${lead}, a redirect`, 'set url to where it leads'];
  if (json === undefined) return [`${lead} with a reply that is not JSON`, 'check url, and any proxy'];
  if (status < 300) return [`${lead} with JSON that is not what a registry sends`, 'check url'];
  return typeof message === 'string' ? `${lead}: ${clip(redact(message, secrets), 600)}` : lead;
}

/** A 404 without one of the registry's own codes comes from a wrong address, and says nothing about the schema. */
function codeOf({ status, json }: Outcome): ErrorCode {
  const code = Object(json).error_code;
  // Apicurio sends the code for a deleted version with status 409.
  if ((status === 404 && code > 40400) || (status === 409 && GONE.includes(code))) return 'not-found';
  if (status === 409) return 'incompatible-schema';
  // Apicurio has no code for a schema that it cannot compare with an earlier version.
  return status === 422 && (code === 42201 || code === 0) ? 'invalid-schema' : 'registry';
}

/** Gives what `work` gives, or after `ms` milliseconds what `late` gives, even if `work` ignores its signal. */
export async function withTimeout<T>(ms: number, work: (signal: AbortSignal) => Promise<T>, late: () => T): Promise<T> {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const expiry = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  try {
    const done = await Promise.race([expiry, work(controller.signal).then((value) => ({ value }))]);
    if (done) return done.value;
    controller.abort();
    return late();
  } finally {
    clearTimeout(timer);
  }
}
