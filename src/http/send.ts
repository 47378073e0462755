import { CodecError, fail } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { type Answer, answer, VALUE_HEADERS } from './answer.ts';
import { breakOff, type NodeResponse, whenClosed } from './connection.ts';
import { type FastifyReply, reply } from './fastify.ts';
import type { AnyRequest } from './message.ts';

/** Writes a value to the response of Node or Express, or to Fastify's reply. */
export function send(
  preset: Preset,
  request: AnyRequest,
  response: NodeResponse | FastifyReply,
  value: unknown,
  options?: object,
): Promise<void> {
  if (typeof response?.getHeader !== 'function') {
    fail('invalid-value', 'send takes a request, then the response of Node, Express or Fastify, then the value');
  }
  if ('headersSent' in response && response.headersSent) fail('invalid-value', 'The response has been sent already');
  const vary = String(response.getHeader('vary') ?? '');
  const result = answer(request, value, options, preset, { status: response.statusCode, vary });
  if (result.isRefusal) for (const name of VALUE_HEADERS) response.removeHeader?.(name);
  if ('raw' in response) return reply(result, response);
  if (result.body instanceof ReadableStream) return pipe(result.body, result, response);
  writeHead(result, response).end(result.body ?? new Uint8Array());
  return Promise.resolve();
}

function writeHead({ status, headers }: Answer, response: NodeResponse): NodeResponse {
  response.statusCode = status;
  for (const [name, value] of headers) {
    const all = name === 'set-cookie' ? [response.getHeader(name) ?? [], value].flat().map(String) : value;
    response.setHeader(name, all);
  }
  return response;
}

async function pipe(body: ReadableStream<Uint8Array>, head: Answer, response: NodeResponse): Promise<void> {
  const reader = body.getReader();
  let resume = (): void => {};
  let hasLeft = false;
  response.on('drain', () => resume());
  whenClosed(response, () => {
    hasLeft = true;
    reader.cancel().catch(() => {});
    resume();
  });
  try {
    // The head waits for the first chunk, so that a source that fails at once can still be answered with an error.
    let next = await reader.read();
    writeHead(head, response);
    for (; !next.done; next = await reader.read()) {
      if (response.write(next.value) || hasLeft) continue;
      await new Promise<void>((resolve) => {
        resume = resolve;
      });
    }
    response.end(new Uint8Array());
  } catch (error) {
    if (response.headersSent) breakOff(response, error);
    throw error instanceof CodecError ? error.cause : error;
  }
}
