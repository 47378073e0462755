import { allAdapters } from '../../adapters/all.ts';
import { withFastPaths } from '../bytes/fast-path/bind.ts';
import { dialectOf, msgpackFormat } from '../formats/msgpack/index.ts';
import { msgpackTimes } from '../formats/msgpack/native.ts';
import type { Transport } from '../rpc/channels/transport.ts';
import type { AnyHandlers } from '../rpc/client.ts';
import { listsOf } from '../rpc/lists.ts';
import { createPeer, type Peer } from '../rpc/peer.ts';
import { type PeerOptions, toPeerSettings, type Wire } from '../rpc/peer-options.ts';

export type { CallOptions } from '../rpc/client.ts';
export type { Peer, PeerOptions, Transport };

const dialect = /* @__PURE__ */ dialectOf();
const MSGPACK: Wire = {
  format: /* @__PURE__ */ withFastPaths(dialect, msgpackTimes, msgpackFormat),
  lists: /* @__PURE__ */ listsOf(dialect.heads),
  builtins: allAdapters,
};

/**
 * Speaks MessagePack-RPC over a transport: it serves `options.handlers`, and gives what calls the other side.
 * `Remote` is the type of that side's handlers. Default: any method, with results that are `unknown`.
 */
export function connect<Remote = AnyHandlers>(transport: Transport, options: PeerOptions = {}): Peer<Remote> {
  return createPeer(transport, toPeerSettings(options, MSGPACK));
}
