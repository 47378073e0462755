import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import type { AddressInfo, Server, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import Fastify from 'fastify';
import { expect, onTestFinished, vi } from 'vitest';

type Handler = (request: any, response: any) => Promise<unknown>;

async function fastify(handler: Handler, options = {}): Promise<Server> {
  const app = Fastify(options);
  app.get('/', handler);
  await app.ready();
  return app.server;
}
const quietly = (handler: Handler) => (req: unknown, res: unknown) => handler(req, res).catch(() => {});
const SERVERS = {
  Node: (handler: Handler) => createServer(quietly(handler)),
  Express: (handler: Handler) => createServer(express().set('env', 'test').get('/', handler)),
  Fastify: fastify,
  'Node over HTTP/2': (handler: Handler) => createHttp2Server(quietly(handler)),
  'Fastify over HTTP/2': (handler: Handler) => fastify(handler, { http2: true }),
};
export type Name = keyof typeof SERVERS;

/** Serves one handler, and notes what came of each call: 'resolved', or the error. */
export async function serve(name: Name, handler: Handler) {
  const outcomes: unknown[] = [];
  const server: Server = await SERVERS[name](async (request, response) => {
    await handler(request, response).catch((error) => {
      outcomes.push(error);
      throw error;
    });
    outcomes.push('resolved');
  });
  const sockets: Socket[] = [];
  await once(server.on('connection', (socket) => sockets.push(socket)).listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settled = (...expected: unknown[]) => vi.waitFor(() => expect(outcomes).toEqual(expected), 10_000);
  return { url, settled };
}

export const reason = new Error('The database went away');
export const failure = expect.objectContaining({ code: 'io', cause: reason });
export async function* failing(pause: number) {
  yield* [1, 2];
  if (pause) await sleep(pause);
  throw reason;
}
export const PAUSES = [0, 50];
