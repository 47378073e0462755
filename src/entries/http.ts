import { traced, tracedAsync, tracedStream } from '../core/errors/trace.ts';
import * as broker from '../http/broker.ts';
import * as client from '../http/client.ts';
import * as accept from '../http/negotiate.ts';
import { type BaseHttpOptions, bind } from '../http/options.ts';
import * as read from '../http/read.ts';
import * as web from '../http/respond.ts';
import * as node from '../http/send.ts';
import type * as Api from '../http/signatures.ts';
import * as param from '../http/url-param.ts';
import { tracedLate } from '../remote-calls.ts';
import { type FormatName, NAMED } from './common/named-formats.ts';

export type { EncodedMessage } from '../http/broker.ts';
export type * from '../http/signatures.ts';
export { type TrpcMiddleware, trpcMiddleware } from '../http/trpc.ts';
export { publicView } from '../http/view.ts';
export type { FormatName };

/** The options of these functions, with those of `createCodec` beside them. `T` is what `schema` gives. */
export interface HttpOptions<T = unknown> extends BaseHttpOptions<T, FormatName> {}

/** The options of `fetchValue`. */
export interface FetchOptions<T = unknown> extends HttpOptions<T>, client.RequestOptions {}

/** What `negotiate` chose. */
export interface Choice extends accept.BaseChoice<FormatName> {}

export const readBody: Api.ReadBody<FormatName> = /* @__PURE__ */ bind(read.readBody, NAMED, tracedLate);
export const readStream: Api.ReadStream<FormatName> = /* @__PURE__ */ bind(read.readStream, NAMED, tracedStream);
export const respond: Api.Respond<FormatName> = /* @__PURE__ */ bind(web.respond, NAMED, traced);
export const send: Api.Send<FormatName> = /* @__PURE__ */ bind(node.send, NAMED, tracedLate);
export const negotiate: Api.Negotiate<FormatName, Choice> = /* @__PURE__ */ bind(accept.negotiate, NAMED, traced);
export const toUrlParam: Api.ToUrlParam<FormatName> = /* @__PURE__ */ bind(param.toUrlParam, NAMED, traced);
export const fromUrlParam: Api.FromUrlParam<FormatName> = /* @__PURE__ */ bind(param.fromUrlParam, NAMED, traced);
export const fetchValue: Api.FetchValue<FormatName> = /* @__PURE__ */ bind(client.fetchValue, NAMED, tracedAsync);
export const encodeMessage: Api.EncodeMessage<FormatName> = /* @__PURE__ */ bind(broker.encodeMessage, NAMED, traced);
export const decodeMessage: Api.DecodeMessage<FormatName> = /* @__PURE__ */ bind(broker.decodeMessage, NAMED, traced);
