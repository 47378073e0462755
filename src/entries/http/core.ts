// The functions of `/http`, with no format but JSON and those that the caller passes, and with no `Decimal`.

import { coreAdapters } from '../../../adapters/dependency-free.ts';
import { traced, tracedAsync, tracedStream } from '../../core/errors/trace.ts';
import type { Preset } from '../../core/preset.ts';
import { jsonLinesFormat } from '../../formats/json/lines.ts';
import * as broker from '../../http/broker.ts';
import * as client from '../../http/client.ts';
import * as accept from '../../http/negotiate.ts';
import { type BaseHttpOptions, bind } from '../../http/options.ts';
import * as read from '../../http/read.ts';
import * as web from '../../http/respond.ts';
import * as node from '../../http/send.ts';
import type * as Api from '../../http/signatures.ts';
import * as param from '../../http/url-param.ts';
import { tracedLate } from '../../remote-calls.ts';
import { entryPointOf } from '../common/entry-points.ts';

export type { EncodedMessage } from '../../http/broker.ts';
export type * from '../../http/signatures.ts';
export { type TrpcMiddleware, trpcMiddleware } from '../../http/trpc.ts';
export { publicView } from '../../http/view.ts';

const JSON_ONLY: Preset = { formats: { json: jsonLinesFormat }, builtins: coreAdapters, entryPointOf };

/** The options of these functions, with those of `createCodec` beside them. `T` is what `schema` gives. */
export interface HttpOptions<T = unknown> extends BaseHttpOptions<T, 'json'> {}

/** The options of `fetchValue`. */
export interface FetchOptions<T = unknown> extends HttpOptions<T>, client.RequestOptions {}

/** What `negotiate` chose. */
export interface Choice extends accept.BaseChoice<'json'> {}

export const readBody: Api.ReadBody<'json'> = /* @__PURE__ */ bind(read.readBody, JSON_ONLY, tracedLate);
export const readStream: Api.ReadStream<'json'> = /* @__PURE__ */ bind(read.readStream, JSON_ONLY, tracedStream);
export const respond: Api.Respond<'json'> = /* @__PURE__ */ bind(web.respond, JSON_ONLY, traced);
export const send: Api.Send<'json'> = /* @__PURE__ */ bind(node.send, JSON_ONLY, tracedLate);
export const negotiate: Api.Negotiate<'json', Choice> = /* @__PURE__ */ bind(accept.negotiate, JSON_ONLY, traced);
export const toUrlParam: Api.ToUrlParam<'json'> = /* @__PURE__ */ bind(param.toUrlParam, JSON_ONLY, traced);
export const fromUrlParam: Api.FromUrlParam<'json'> = /* @__PURE__ */ bind(param.fromUrlParam, JSON_ONLY, traced);
export const fetchValue: Api.FetchValue<'json'> = /* @__PURE__ */ bind(client.fetchValue, JSON_ONLY, tracedAsync);
export const encodeMessage: Api.EncodeMessage<'json'> = /* @__PURE__ */ bind(broker.encodeMessage, JSON_ONLY, traced);
export const decodeMessage: Api.DecodeMessage<'json'> = /* @__PURE__ */ bind(broker.decodeMessage, JSON_ONLY, traced);
