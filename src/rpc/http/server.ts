import { CodecError, fail } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import { toUtf8 } from '../../core/text/text.ts';
import { checkBodySize, collect, compressionOf, withClientStatus } from '../../http/body.ts';
import type { NodeResponse } from '../../http/connection.ts';
import { type AnyRequest, type Message, toMessage } from '../../http/message.ts';
import type { Methods } from '../handlers.ts';
import { withoutStacks } from '../stacks.ts';
import { hasType, type IncomingCall, type Responder } from './exchange.ts';

/** Answers calls over HTTP. Its members need no `this`, and answer a bad request instead of rejecting. */
export interface Server {
  /** Answers a request with a web `Response`. */
  respond(request: AnyRequest): Promise<Response>;
  /** Answers a request on the response of Node or Express. It can be the listener of `createServer`. */
  send(request: AnyRequest, response: NodeResponse): Promise<void>;
}

interface Answer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Uint8Array<ArrayBuffer>;
}

function refusal(status: number, text: string): Answer {
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };
  return { status, headers: status === 405 ? { ...headers, allow: 'POST' } : headers, body: toUtf8(`${text}\n`) };
}

async function run(call: IncomingCall, methods: Methods): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return call.succeed(await methods(call.method)(call.args()));
  } catch (thrown) {
    try {
      return call.failAsDeclared(thrown, withoutStacks) ?? call.fail(thrown);
    } catch (error) {
      return call.fail(error);
    }
  }
}

/** Makes the server of some methods. */
export function serve(responder: Responder, methods: Methods): Server {
  const { mediaType, maxBytes } = responder;

  async function answer(message: Message): Promise<Answer> {
    if (message.method !== 'POST') return refusal(405, 'Use POST');
    // A page of another origin can post this type only after a CORS preflight.
    if (!hasType(message.header('content-type'), mediaType)) return refusal(415, `Use the Content-Type ${mediaType}`);
    let call: ReturnType<Responder['accept']>;
    try {
      compressionOf(message, false);
      checkBodySize(Number(message.header('content-length')), maxBytes);
      call = responder.accept(await collect(message.chunks(), maxBytes));
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      return refusal(error.status ?? (withClientStatus(error) as CodecError).status ?? 400, error.message);
    }
    const body = call instanceof Uint8Array ? call : await run(call, methods);
    return { status: 200, headers: { 'content-type': mediaType }, body };
  }

  async function respond(request: AnyRequest): Promise<Response> {
    const { body, ...head } = await answer(traced(respond, () => toMessage(request)));
    return new Response(body, head);
  }

  async function send(request: AnyRequest, response: NodeResponse): Promise<void> {
    if (typeof response?.setHeader !== 'function')
      traced(send, () => fail('invalid-value', 'send takes a request, then the response of Node or Express'));
    const { status, headers, body } = await answer(traced(send, () => toMessage(request)));
    // Other code, such as a time-out of the server's own, has answered meanwhile.
    if (response.headersSent) return;
    response.statusCode = status;
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    response.end(body);
  }

  return { respond, send };
}
