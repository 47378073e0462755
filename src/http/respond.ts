import { fail } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { answer, VALUE_HEADERS } from './answer.ts';
import type { AnyRequest } from './message.ts';

/** What is used of Hono's context. */
export interface HonoContext {
  readonly req: AnyRequest;
  header(name: string, value?: string, options?: { append?: boolean }): void;
  newResponse(data: null): Response;
}

/** Makes a `Response` that holds a value. */
export function respond(preset: Preset, request: AnyRequest | HonoContext, value: unknown, options?: object): Response {
  if (typeof (value as { setHeader?: unknown } | undefined)?.setHeader === 'function') {
    fail('invalid-value', ['respond takes a request, then the value', "to write to Node's response, use send"]);
  }
  const context = request as HonoContext;
  if (!context?.newResponse) {
    const { body, status, headers } = answer(request as AnyRequest, value, options, preset);
    return new Response(body, { status, headers });
  }
  // The headers go through Hono's context, since Hono may overwrite a `Response`'s with those that the context holds.
  const before = context.newResponse(null);
  const soFar = { status: before.status, vary: before.headers.get('vary') ?? '' };
  const { body, status, headers, isRefusal } = answer(context.req, value, options, preset, soFar);
  if (isRefusal) for (const name of VALUE_HEADERS) context.header(name);
  for (const [name, text] of headers) context.header(name, text, { append: name === 'set-cookie' });
  return new Response(body, { status, headers: context.newResponse(null).headers });
}
