import { allAdapters } from '../../adapters/all.ts';
import { withFastPaths } from '../bytes/fast-path/bind.ts';
import { traced } from '../core/errors/trace.ts';
import { dialectOf, msgpackFormat } from '../formats/msgpack/index.ts';
import { msgpackTimes } from '../formats/msgpack/native.ts';
import type { Transport } from '../rpc/channels/transport.ts';
import type { AnyHandlers } from '../rpc/client.ts';
import { createPeer, type Peer } from '../rpc/peer.ts';
import { type PeerOptions, type RpcPreset, toPeerSettings } from '../rpc/peer-options.ts';

export type { CallOptions } from '../rpc/client.ts';
export type { Peer, PeerOptions, Transport };

const dialect = /* @__PURE__ */ dialectOf();
const MSGPACK: RpcPreset = {
  format: /* @__PURE__ */ withFastPaths(dialect, msgpackTimes, msgpackFormat),
  heads: dialect.heads,
  builtins: allAdapters,
};

/**
 * Speaks MessagePack-RPC over a transport: it serves `options.handlers`, and gives a peer that calls the other side.
 * `Remote` is the type of that side's handlers. Default: any method, with results that are `unknown`.
 * @example
 * const { port1, port2 } = new MessageChannel();
 * const server = connect(port1, { handlers: { add: (a: number, b: number) => a + b } });
 * await connect(port2).call('add', [1, 2]).finally(server.close); // 3
 */
export function connect<Remote = AnyHandlers>(transport: Transport, options: PeerOptions = {}): Peer<Remote> {
  return traced(connect, () => createPeer(transport, toPeerSettings(options, MSGPACK)));
}
