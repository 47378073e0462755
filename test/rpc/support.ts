import { once } from 'node:events';
import { type AddressInfo, createConnection, createServer, type Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import { decodeMultiStream, encode } from '@msgpack/msgpack';
import { onTestFinished } from 'vitest';
import { connect, type PeerOptions, type Transport } from '../../src/entries/rpc.ts';

export async function sockets(allowHalfOpen = false): Promise<[Socket, Socket]> {
  const server = createServer({ allowHalfOpen }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = createConnection({ port: (server.address() as AddressInfo).port, host: '127.0.0.1', allowHalfOpen });
  const [accepted] = await once(server, 'connection');
  server.close();
  return [client, accepted];
}

function crossed(make: () => { readable: any; writable: any }): [Transport, Transport] {
  const [there, back] = [make(), make()];
  return [
    { readable: back.readable, writable: there.writable },
    { readable: there.readable, writable: back.writable },
  ];
}

/** A port with only what the web's have. In particular, it does not say when the other end closes. */
function asOnTheWeb(port: any): Transport {
  return {
    postMessage: (message: unknown, transfer: unknown) => port.postMessage(message, transfer),
    addEventListener: (event: string, listener: unknown) =>
      event === 'message' && port.addEventListener(event, listener),
    removeEventListener: (event: string, listener: unknown) => port.removeEventListener(event, listener),
    start: () => port.start(),
    close: () => port.close(),
  } as Transport;
}

/** Makes the two ends of a transport. */
export type Ends = () => Promise<Transport[]> | Transport[];

export const TRANSPORTS: Record<string, Ends> = {
  "Node's streams": () =>
    crossed(() => {
      const stream = new PassThrough();
      return { readable: stream, writable: stream };
    }),
  "the web's streams": () => crossed(() => new TransformStream()),
  'a socket': sockets,
  "Node's port": () => Object.values(new MessageChannel()),
  "the web's port": () => Object.values(new MessageChannel()).map(asOnTheWeb),
};

/** Connects, collects what `onError` gets, and closes after the test. */
export function open(transport: Transport, options: PeerOptions = {}) {
  const errors: any[] = [];
  const peer = connect<any>(transport, { onError: (error) => void errors.push(error), ...options });
  onTestFinished(peer.close);
  return { ...peer, errors };
}

export async function pair(server: PeerOptions, client: PeerOptions = {}, kind = TRANSPORTS["Node's streams"]!) {
  const [near, far] = await kind();
  return { client: open(near!, client), server: open(far!, server) };
}

/** A peer whose other side is the test, by way of another library. */
export function raw(options: PeerOptions = {}) {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const messages = decodeMultiStream(output);
  return {
    peer: open({ readable: input, writable: output }, options),
    input,
    output,
    send: (...message: unknown[]) => input.write(encode(message)),
    next: async () => (await messages.next()).value as any[],
  };
}

export const never = () => new Promise<never>(() => {});
export const pause = (ms = 20) => new Promise((resolve) => setTimeout(resolve, ms));

/** What a promise rejects with. */
export const thrownBy = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a rejection, but got ${value}`)),
    (error) => error,
  );

/** A promise, and the function that resolves it. */
export function latch() {
  let release!: () => void;
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  return { released, release };
}
