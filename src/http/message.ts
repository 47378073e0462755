import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { iterate, type Source } from '../core/streams/sources.ts';
import { toBytes } from '../core/text/text.ts';

/** What is used of Node's `IncomingMessage`, which Express's request extends. */
export interface NodeMessage extends AsyncIterable<unknown> {
  readonly headers: Readonly<Record<string, string | readonly string[] | undefined>>;
  readonly url?: string | undefined;
  readonly method?: string | null | undefined;
  readonly statusCode?: number | null | undefined;
  readonly aborted?: boolean;
  readonly readableDidRead?: boolean;
  readonly readableEncoding?: string | null;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterable<unknown>;
  resume?(): unknown;
}

/** A web `Request`, Node's or Express's request, or one of them held as `raw`, as Fastify and Hono do. */
export type AnyRequest = Request | NodeMessage | { readonly raw: Request | NodeMessage };

/** A request or response of any runtime, in one shape. */
export interface Message {
  readonly method?: string | null | undefined;
  readonly url?: string | undefined;
  /** Absent from a request. */
  readonly status?: number | null | undefined;
  /** The Content-Encoding that the body still has. */
  readonly coding: string;
  /** A header's value, which is empty if it is absent. */
  header(name: string): string;
  /** The body, which can be asked for once. */
  chunks(): AsyncIterable<Uint8Array>;
}

/** Wraps a request or response of any runtime as a `Message`. */
export function toMessage(given: AnyRequest | Response): Message {
  const raw = (given as { raw?: Request } | undefined)?.raw;
  const message = raw?.headers ? raw : (given as Request | undefined);
  if (!message?.headers) fail('invalid-value', `Expected a request or a response, not ${describe(given)}`);
  return typeof message.headers.get === 'function' ? fromWeb(message) : fromNode(message as unknown as NodeMessage);
}

function alreadyRead(): never {
  const advice = 'remove the body parser or the read that came first';
  return fail('invalid-value', ['The body has been read already', advice]);
}

function fromWeb(message: Request | Response): Message {
  const header = (name: string): string => message.headers.get(name) ?? '';
  const status = 'status' in message ? message.status : undefined;
  return {
    method: (message as Request).method,
    url: message.url,
    status,
    // `fetch` inflates a response, and leaves the header.
    coding: status === undefined ? header('content-encoding') : '',
    header,
    chunks: () => (message.bodyUsed || message.body?.locked ? alreadyRead() : bytesOf(message.body ?? whole(message))),
  };
}

/** A polyfill of `fetch`, as tests under jsdom use, has a body but no stream of it. */
async function* whole(message: Request | Response): AsyncGenerator<ArrayBuffer, void> {
  if (message.body === undefined) yield await message.arrayBuffer();
}

function fromNode(message: NodeMessage): Message {
  const header = (name: string): string => [message.headers[name] ?? []].flat().join(', ');
  return {
    method: message.method,
    url: message.url,
    status: message.statusCode,
    coding: header('content-encoding'),
    header,
    chunks() {
      if (message.readableDidRead) alreadyRead();
      if (message.readableEncoding) fail('invalid-value', ['The body must arrive as bytes', 'do not call setEncoding']);
      return bytesOf(message.statusCode ? message : readAndDrain(message));
    },
  };
}

/** Reads a request, and discards what is left of it. Destroying it instead could cost the client our answer. */
async function* readAndDrain(request: NodeMessage): AsyncGenerator<unknown, void> {
  try {
    yield* request.iterator?.({ destroyOnReturn: false }) ?? request;
    // Over HTTP/2, Node ends the body of a request that the client broke off as if it were whole.
    if (request.aborted) throw new Error('aborted');
  } finally {
    request.resume?.();
  }
}

async function* bytesOf(source: Source<unknown>): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of iterate(source)) {
    yield typeof chunk === 'string' ? new TextEncoder().encode(chunk) : toBytes(chunk);
  }
}
