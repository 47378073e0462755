import { allAdapters } from '../../../adapters/all.ts';
import { checkOptions } from '../../core/options.ts';
import { createRules } from '../../core/rules.ts';
import { NATIVE } from '../../formats/avro/values/lower.ts';
import { PROTOCOL_CHECKS, type ProtocolOptions } from '../../rpc/avro/options.ts';
import { Party } from '../../rpc/avro/party.ts';
import { requestorFor } from '../../rpc/avro/requestor.ts';
import { responderFor } from '../../rpc/avro/responder.ts';
import type { AnyHandlers, Client } from '../../rpc/client.ts';
import { methodsOf } from '../../rpc/handlers.ts';
import { FETCH_CHECKS, type FetchOptions, request } from '../../rpc/http/client.ts';
import { type Server, serve } from '../../rpc/http/server.ts';
import { toSettings, VALUE_CHECKS, type ValueOptions } from '../../rpc/options.ts';

export type { CallOptions } from '../../rpc/client.ts';
export type { Client as AvroClient, Server as AvroServer };

/** The options of `avroServer`, with those of `createCodec` beside them. `limits.maxBytes` bounds a body, at 1 MiB. */
export interface AvroServerOptions extends ProtocolOptions, ValueOptions {}

/** The options of `avroClient`: those of the server, and how to send requests. */
export interface AvroClientOptions extends AvroServerOptions, FetchOptions {}

const DEFAULT_MAX_BYTES = 2 ** 20;
const CHECKS = { ...PROTOCOL_CHECKS, ...VALUE_CHECKS };

function partyFor(protocol: string | object, options: AvroServerOptions): Party {
  const ofValues = Object.fromEntries(Object.entries(options).filter(([name]) => name in VALUE_CHECKS));
  const { settings, builtins } = toSettings(ofValues, { formats: {}, builtins: allAdapters }, DEFAULT_MAX_BYTES);
  return new Party(protocol, options, createRules(settings, builtins, { native: NATIVE }));
}

/**
 * Serves a protocol's messages over HTTP, each by the handlers' method of its name, which gets the parameters in their
 * order. The protocol is JSON, the text of that, or Avro IDL.
 */
export function avroServer(protocol: string | object, handlers: object, options: AvroServerOptions = {}): Server {
  return serve(responderFor(partyFor(protocol, checkOptions(options, CHECKS))), methodsOf(handlers));
}

/**
 * Calls the Avro server at a URL, whose protocol may differ from this one as Avro's schema resolution allows.
 * `Remote` is the type of its handlers. Default: any method, with results that are `unknown`.
 */
export function avroClient<Remote = AnyHandlers>(
  protocol: string | object,
  url: string | URL,
  options: AvroClientOptions = {},
): Client<Remote> {
  const checked = checkOptions(options, { ...FETCH_CHECKS, ...CHECKS });
  return request(requestorFor(partyFor(protocol, checked)), url, checked);
}
