import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { FORMATS, type FormatName } from '../../src/entries/common/named-formats.ts';
import { Decimal, Duration, type Format, Rat } from '../../src/entries/index.ts';

/** A value that plain JSON would lose most of. */
export const order = () => ({
  id: 2n ** 60n,
  placed: new Date('2024-02-29T12:00:00.123Z'),
  wait: Duration.parse('1m30s'),
  share: new Rat(1n, 3n),
  price: new Decimal('19.99'),
  tags: new Set(['é', '😀']),
  photo: Uint8Array.of(0, 255),
  note: undefined,
});

export const typeOf = (format: FormatName): string => FORMATS[format].mediaTypes[0]!;

/** A user's format, with no streams. */
export const reversed: Format<string> = {
  name: 'reversed',
  mediaTypes: ['application/x-Reversed'],
  extensions: ['.rev'],
  write: (tree) => [...JSON.stringify(tree)].reverse().join(''),
  read: (text) => JSON.parse([...text].reverse().join('')),
};

/** A request that is never sent. */
export function get(accept?: string, path = '/', method = 'GET'): Request {
  return new Request(`http://127.0.0.1${path}`, { method, headers: accept === undefined ? {} : { accept } });
}

/** A request that is never sent. */
export function post(body: unknown, type?: string, headers: Record<string, string> = {}): Request {
  const init = { method: 'POST', body, headers: { ...(type && { 'content-type': type }), ...headers }, duplex: 'half' };
  return new Request('http://127.0.0.1/', init as RequestInit);
}

export interface Listening {
  url: string;
  close(): Promise<void>;
}

/** Starts a server on a free port of the loopback address. */
export async function listen(handler: RequestListener | Server): Promise<Listening> {
  const server = typeof handler === 'function' ? createServer(handler) : handler;
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** A source that gives its values and then waits for ever. It counts what was taken, and notes its release. */
export function idleSource(values: Iterable<unknown>) {
  const iterator = values[Symbol.iterator]();
  const source = {
    taken: 0,
    released: false,
    [Symbol.asyncIterator]: () => ({
      next(): Promise<IteratorResult<unknown>> {
        const next = iterator.next();
        if (next.done) return new Promise(() => {});
        source.taken++;
        return Promise.resolve(next);
      },
      async return(): Promise<IteratorResult<unknown>> {
        source.released = true;
        return { done: true, value: undefined };
      },
    }),
  };
  return source;
}

export async function* streamOf(values: Iterable<unknown>) {
  yield* values;
}
