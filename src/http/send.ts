import { CodecError, fail } from '../core/error.ts';
import type { Preset } from '../core/preset.ts';
import type { AnyRequest } from './message.ts';
import { type Answer, answer } from './respond.ts';

/** What is used of Node's `ServerResponse`, which Express's response extends. */
export interface NodeResponse {
  statusCode: number;
  readonly headersSent: boolean;
  readonly destroyed: boolean;
  getHeader(name: string): number | string | string[] | undefined;
  setHeader(name: string, value: string | string[]): unknown;
  write(chunk: Uint8Array): boolean;
  end(chunk: Uint8Array): unknown;
  destroy(): unknown;
  on(event: 'close' | 'drain', listener: () => void): unknown;
}

/** What is used of Fastify's reply. */
export interface FastifyReply extends Pick<NodeResponse, 'statusCode' | 'getHeader'> {
  readonly raw: unknown;
  header(name: string, value: string): unknown;
  send(payload: never): unknown;
}

/** Writes a value to the response of Node or Express, or to Fastify's reply. */
export async function send(
  request: AnyRequest,
  response: NodeResponse | FastifyReply,
  value: unknown,
  options: object | undefined,
  preset: Preset,
): Promise<void> {
  if (typeof response?.getHeader !== 'function') {
    fail('invalid-value', 'send takes a request, then the response of Node, Express or Fastify, then the value');
  }
  if ('headersSent' in response && response.headersSent) fail('invalid-value', 'The response has been sent already');
  const vary = String(response.getHeader('vary') ?? '');
  const result = answer(request, value, options, preset, { status: response.statusCode, vary });
  if ('raw' in response) await reply(result, response);
  else if (result.body instanceof ReadableStream) await pipe(result.body.getReader(), result, response);
  else writeHead(result, response).end(result.body ?? new Uint8Array());
}

/** Goes through Fastify, so that its hooks run. Its HEAD routes cannot take a `Response`. */
function reply({ status, headers, body }: Answer, response: FastifyReply): unknown {
  response.statusCode = status;
  headers.forEach((value, name) => {
    response.header(name, value);
  });
  // Without a payload, Fastify would answer HEAD with a Content-Length of 0.
  return response.send((body ?? new ReadableStream({ start: (controller) => controller.close() })) as never);
}

function writeHead({ status, headers }: Answer, response: NodeResponse): NodeResponse {
  response.statusCode = status;
  headers.forEach((value, name) => {
    response.setHeader(
      name,
      name === 'set-cookie' ? [response.getHeader(name) ?? [], value].flat().map(String) : value,
    );
  });
  return response;
}

async function pipe(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  head: Answer,
  response: NodeResponse,
): Promise<void> {
  let resume = (): void => {};
  let hasLeft = false;
  function leave(): void {
    hasLeft = true;
    reader.cancel().catch(() => {});
    resume();
  }
  response.on('drain', () => resume());
  response.on('close', leave);
  if (response.destroyed) leave();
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
    if (response.headersSent) response.destroy();
    throw error instanceof CodecError ? error.cause : error;
  }
}
