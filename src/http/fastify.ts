import type { CodecError } from '../core/errors/error.ts';
import { type Answer, VALUE_HEADERS } from './answer.ts';
import { breakOff, type NodeResponse, whenClosed } from './connection.ts';

/** What is used of Fastify's reply. */
export interface FastifyReply extends Pick<NodeResponse, 'statusCode' | 'getHeader' | 'removeHeader'> {
  readonly raw: unknown;
  header(name: string, value: string): unknown;
  send(payload: never): unknown;
  hijack?(): unknown;
}

/** Sends an answer through Fastify, so that its hooks run. It passes no `Response`, which HEAD routes cannot take. */
export async function reply({ status, headers, body }: Answer, response: FastifyReply): Promise<void> {
  const raw = response.raw as NodeResponse;
  const reader = body instanceof ReadableStream ? body.getReader() : undefined;
  let failure: CodecError | undefined;

  /** Passes the chunks on. It must see a failure first, since Fastify would close the connection as if all were well. */
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const next = await reader?.read().catch((error: CodecError) => {
      failure = error;
      if (raw.headersSent) {
        breakOff(raw, error);
        // Fastify would otherwise answer the handler's rejection with a second set of headers.
        response.hijack?.();
      } else for (const name of VALUE_HEADERS) response.removeHeader?.(name);
      throw error;
    });
    if (next?.value) controller.enqueue(next.value);
    else controller.close();
  }
  const cancel = (): Promise<void> | undefined => reader?.cancel().catch(() => {});

  response.statusCode = status;
  for (const [name, value] of headers) response.header(name, value);
  // Without a payload, Fastify would answer HEAD with a Content-Length of 0.
  const payload = body && !reader ? body : new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  try {
    // The reply is a promise too, but one that never settles unless the response ends well.
    await new Promise<void>((resolve, reject) => {
      Promise.resolve(response.send(payload as never)).then(() => resolve(), reject);
      if (typeof raw?.on === 'function') whenClosed(raw, () => resolve(cancel()));
    });
  } catch (error) {
    if (!failure) throw error;
  }
  if (failure) throw failure.cause;
}
