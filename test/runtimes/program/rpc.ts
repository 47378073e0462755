import { avroClient, avroServer } from '../../../src/entries/rpc/avro.ts';
import { connect } from '../../../src/entries/rpc.ts';
import { refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { ORDER } from './samples.ts';

const handlers = { echo: (value: unknown) => value };

async function call(near: any, far: any): Promise<void> {
  const [client, server] = [connect<any>(near), connect(far, { handlers })];
  try {
    same(await client.call('echo', [ORDER]), ORDER);
    await refuses(() => client.call('absent'), { code: 'not-found' });
  } finally {
    await Promise.all([client.close(), server.close()]);
  }
}

export const checks: Checks = {
  'a call goes over web streams'() {
    const [there, back] = [new TransformStream(), new TransformStream()];
    return call(
      { readable: back.readable, writable: there.writable },
      { readable: there.readable, writable: back.writable },
    );
  },
  async 'an Avro call goes over HTTP'() {
    const protocol = 'protocol Echo { string echo(string text); }';
    const server = avroServer(protocol, handlers);
    const fetch = (url: string, init: RequestInit) => server.respond(new Request(url, init));
    same(await avroClient<any>(protocol, 'http://127.0.0.1/', { fetch }).call('echo', [ORDER.note]), ORDER.note);
  },
};

// workerd has none under an older compatibility date.
if (globalThis.MessageChannel) {
  checks['a call goes over a port'] = () => {
    const { port1, port2 } = new MessageChannel();
    return call(port1, port2);
  };
}
