import { PassThrough } from 'node:stream';
import { afterAll, expect, test, vi } from 'vitest';
import { avroClient, avroServer } from '../../src/entries/rpc/avro.ts';
import { connect } from '../../src/entries/rpc.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

const [there, back] = [new PassThrough(), new PassThrough()];
connect({ readable: there, writable: back }, { handlers: { hang: () => new Promise(() => {}) } });
const peer = connect({ readable: back, writable: there });
afterAll(peer.close);

const PROTOCOL = 'protocol P { int twice(int n); }';
const server = avroServer(PROTOCOL, {});
const client = avroClient(PROTOCOL, 'http://127.0.0.1/', { fetch: async () => new Response('', { status: 500 }) });

test.each(
  Object.entries({
    connect: () => connect({} as never),
    'a call that cannot be written': () => peer.call('hang', [() => {}]),
    'a notification that cannot be written': () => peer.notify('hang', [() => {}]),
    'a call that the other side refuses': async () => await peer.call('none'),
    'a call that times out': async () => await peer.call('hang', [], { timeout: 1 }),
    'one of several calls': async () => await Promise.all([peer.call('none')]),
    'avroServer with a bad protocol': () => avroServer('{', {}),
    'avroServer with bad handlers': () => avroServer(PROTOCOL, 5 as never),
    "an Avro server's respond": () => server.respond(5 as never),
    "an Avro server's send": () => server.send(5 as never, 5 as never),
    'avroClient with a bad option': () => avroClient(PROTOCOL, '', { timeout: 0 }),
    'avroClient with a bad URL': () => avroClient(PROTOCOL, 5 as never),
    'an Avro call': () => client.call('twice', [1]),
  }),
)('the trace of %s starts at its caller', (_, call) => expectTraceAtCaller(call));

test('a call that no line awaits keeps the trace that its error had', async () => {
  const errors: Error[] = [];
  peer.call('hang', [], { timeout: 1 }).catch((error) => errors.push(error));
  await vi.waitFor(() => expect(errors).toHaveLength(1));
  expect(errors[0]!.stack).toMatch(/^CodecError: The call of "hang" took over 1 ms.*\n +at .*deadline\.ts/);
});
