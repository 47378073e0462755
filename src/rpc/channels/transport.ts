import { describe } from '../../core/errors/describe.ts';
import { fail, wrap } from '../../core/errors/error.ts';
import type { ByteSink, ByteSource } from './channel.ts';
import { type NodeReadable, type NodeWritable, nodeSink, nodeSource } from './node-streams.ts';
import { openPort, type Port } from './port.ts';
import { type WebReadable, type WebWritable, webSink, webSource } from './web-streams.ts';
import { openWebSocket, type WebSocketLike } from './websocket.ts';

interface Pair {
  readonly readable: NodeReadable | WebReadable;
  readonly writable: NodeWritable | WebWritable;
}

/** What carries a connection: a pair of byte streams, a duplex stream such as a socket, a `WebSocket`, a `MessagePort` or a `Worker`. */
export type Transport = Pair | (NodeReadable & NodeWritable) | WebSocketLike | Port;

const has = (value: unknown, method: string): boolean => typeof Object(value)[method] === 'function';

/** An `RTCDataChannel` has the same methods, but words for its states. */
const isWebSocket = (value: unknown): value is WebSocketLike =>
  has(value, 'send') && has(value, 'addEventListener') && typeof (value as WebSocketLike).readyState === 'number';

/** Opens a transport. `onFailure` is called for a failure that comes between reads and writes. */
export function openTransport(transport: Transport, onFailure: (cause: unknown) => void): [ByteSource, ByteSink] {
  if (has(transport, 'postMessage')) return openPort(transport as Port, onFailure);
  if (isWebSocket(transport)) return openWebSocket(transport, onFailure);
  const pair = has(transport, 'write') ? { readable: transport, writable: transport } : Object(transport);
  const { readable, writable } = pair as Pair;
  const canRead = has(readable, 'getReader') || has(readable, 'read');
  if (!canRead || !(has(writable, 'getWriter') || has(writable, 'write'))) {
    const advice = 'pass { readable, writable }, a duplex stream, a WebSocket, a MessagePort or a Worker';
    fail('invalid-option', [`Cannot connect over ${describe(transport)}`, advice]);
  }
  const isDuplex = (readable as unknown) === writable;
  try {
    return [
      'getReader' in readable ? webSource(readable) : nodeSource(readable, isDuplex, onFailure),
      'getWriter' in writable ? webSink(writable) : nodeSink(writable, isDuplex, onFailure),
    ];
  } catch (cause) {
    throw wrap(cause, 'invalid-option', 'Cannot connect');
  }
}
