// Compiled, and never run, against the built package.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { createServer } from 'node:http';
import type { Socket } from 'node:net';
import type * as threads from 'node:worker_threads';
import { type CodecError, createCodec } from 'typed-map-codec';
import { msgpack } from 'typed-map-codec/msgpack';
import { type CallOptions, connect, type Peer, type PeerOptions, type Transport } from 'typed-map-codec/rpc';
import { type AvroClient, type AvroServer, avroClient, avroServer } from 'typed-map-codec/rpc/avro';

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value has exactly the type, which `any` has not. */
declare function exactly<Wanted>(): <Got>(value: Got, ...proof: Equal<Got, Wanted> extends true ? [] : [never]) => void;

declare const child: ChildProcessWithoutNullStreams;
declare const ends: [
  Socket,
  threads.Worker,
  threads.MessagePort,
  Worker,
  MessagePort,
  TransformStream<Uint8Array, Uint8Array>,
];
declare const web: { readable: ReadableStream<Uint8Array>; writable: WritableStream<Uint8Array> };
export const transports: Transport[] = [
  ...ends,
  web,
  { readable: child.stdout, writable: child.stdin },
  { readable: process.stdin, writable: process.stdout },
  { readable: process.stdin, writable: web.writable },
];
// @ts-expect-error the streams are the wrong way round
connect({ readable: child.stdin, writable: child.stdout });

const handlers = {
  add: (a: bigint, b: bigint) => a + b,
  later: async (from: Date, days = 1) => new Set([new Date(+from + days)]),
  join: (...words: string[]) => words.join(),
  ping() {},
  'Shop.Count': () => 5,
  limit: 5,
};
class Counter {
  private secret() {}
  add(step: number): number {
    this.secret();
    return step;
  }
}
interface Maybe {
  size?(text: string): Promise<number>;
}

const options: PeerOptions = {
  handlers: new Counter(),
  codec: createCodec(),
  format: msgpack({ native: true }),
  timeout: undefined,
};
const peer: Peer<typeof handlers> = connect<typeof handlers>(web, options);
const { call, notify } = peer;
const quickly: CallOptions = { timeout: 5, signal: AbortSignal.abort() };

exactly<Promise<bigint>>()(call('add', [1n, 2n], quickly));
exactly<Promise<Set<Date>>>()(call('later', [new Date()]));
exactly<Promise<string>>()(call('join', ['a', 'b'] as const));
exactly<Promise<void>>()(call('ping'));
exactly<Promise<number>>()(call('Shop.Count', [], quickly));
exactly<Promise<void>>()(notify('add', [1n, 2n]));
exactly<Promise<CodecError | undefined>>()(peer.closed);
exactly<Promise<number>>()(connect<Counter>(web).call('add', [1]));
exactly<Promise<number>>()(connect<Maybe>(web).call('size', ['']));
exactly<Promise<unknown>>()(connect(web).call('anything', [1, 'a']));
exactly<Promise<unknown>>()(connect(web).call('anything'));

// @ts-expect-error no such method
call('subtract', [1n, 2n]);
// @ts-expect-error not a method
call('limit');
// @ts-expect-error inherited
call('toString');
// @ts-expect-error private
connect<Counter>(web).call('secret');
// @ts-expect-error no arguments
call('add');
// @ts-expect-error too few
call('add', [1n]);
// @ts-expect-error too many
notify('ping', [1]);
// @ts-expect-error of another type
call('add', [1, 2]);
// @ts-expect-error a shape is for one kind of document
connect(web, { shape: undefined });

class Closed extends Error {
  constructor(readonly until: string) {
    super();
  }
}
const server: AvroServer = avroServer('protocol P {}', handlers, { errors: { Closed }, limits: { maxBytes: 9 } });
createServer(server.send);
exactly<Promise<Response>>()(server.respond(new Request('')));
const client: AvroClient<typeof handlers> = avroClient<typeof handlers>({}, new URL(''), {
  fetch,
  headers: { a: 'b' },
});
exactly<Promise<bigint>>()(client.call('add', [1n, 2n]));
// @ts-expect-error of another type
client.call('add', ['1', 2n]);
// @ts-expect-error a server sends no requests
avroServer('', handlers, { timeout: 5 });
