import { allAdapters } from '../../../adapters/all.ts';
import { traced } from '../../core/errors/trace.ts';
import { checkOptions } from '../../core/options.ts';
import { NATIVE } from '../../formats/avro/values/lower.ts';
import { Endpoint } from '../../rpc/avro/endpoint.ts';
import { PROTOCOL_CHECKS, type ProtocolOptions } from '../../rpc/avro/protocol.ts';
import { requestorFor } from '../../rpc/avro/requestor.ts';
import { responderFor } from '../../rpc/avro/responder.ts';
import type { AnyHandlers, Client } from '../../rpc/client.ts';
import { methodsOf } from '../../rpc/handlers.ts';
import { FETCH_CHECKS, type HttpClientOptions, request } from '../../rpc/http/client.ts';
import { type Server, serve } from '../../rpc/http/server.ts';
import { toSettings, VALUE_CHECKS, type ValueOptions } from '../../rpc/options.ts';
import { rulesAndViews, VIEW_CHECKS } from '../../rpc/views.ts';

export type { CallOptions } from '../../rpc/client.ts';
export type { Client as AvroClient, Server as AvroServer };

/** The options of `avroServer`, with those of `createCodec` beside them. `limits.maxBytes` bounds a body, at 1 MiB. */
export interface AvroServerOptions extends ProtocolOptions, ValueOptions {}

/** The options of `avroClient`: those of the server, and how to send requests. */
export interface AvroClientOptions extends AvroServerOptions, HttpClientOptions {}

const DEFAULT_MAX_BYTES = 2 ** 20;
const CHECKS = { ...PROTOCOL_CHECKS, ...VIEW_CHECKS, ...VALUE_CHECKS };

function endpointFor(protocol: string | object, options: AvroServerOptions): Endpoint {
  const ofValues = Object.fromEntries(Object.entries(options).filter(([name]) => name in VALUE_CHECKS));
  const { settings, builtins } = toSettings(ofValues, { formats: {}, builtins: allAdapters }, DEFAULT_MAX_BYTES);
  return new Endpoint(protocol, options, ...rulesAndViews(options, settings, builtins, { native: NATIVE }));
}

/**
 * Serves a protocol's messages over HTTP, each by the handlers' method of its name, which gets the parameters in their
 * order. The protocol is JSON, the text of that, or Avro IDL.
 * @example const { respond } = avroServer('protocol Math { int twice(int n); }', { twice: (n: number) => n * 2 });
 */
export function avroServer(protocol: string | object, handlers: object, options: AvroServerOptions = {}): Server {
  const endpoint = traced(avroServer, () => endpointFor(protocol, checkOptions(options, CHECKS)));
  return traced(avroServer, () => serve(responderFor(endpoint), methodsOf(handlers)));
}

/**
 * Calls the Avro server at a URL, whose protocol may differ from this one as Avro's schema resolution allows.
 * `Remote` is the type of its handlers. Default: any method, with results that are `unknown`.
 * @example const { call } = avroClient('protocol Math { int twice(int n); }', 'https://math.example/');
 */
export function avroClient<Remote = AnyHandlers>(
  protocol: string | object,
  url: string | URL,
  options: AvroClientOptions = {},
): Client<Remote> {
  const checked = traced(avroClient, () => checkOptions(options, { ...FETCH_CHECKS, ...CHECKS }));
  return traced(avroClient, () => request(requestorFor(endpointFor(protocol, checked)), url, checked));
}
