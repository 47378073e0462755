import * as small from '../../../src/entries/http/core.ts';
import { readBody, readStream, respond } from '../../../src/entries/http.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { collect, refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { latin1, NAMED, ORDER, stored } from './samples.ts';

/** No request of this part is sent. */
const URL = 'http://127.0.0.1/';

const post = (body: BodyInit, type: string, more = {}) =>
  new Request(URL, { method: 'POST', body, headers: { 'content-type': type, accept: type, ...more } });

export const checks: Checks = {
  async '/http/core answers'() {
    same(await small.readBody(small.respond(new Request(URL), { id: 7n })), { id: 7n });
  },
  async 'a body in gzip is inflated, and a damaged one refused'() {
    const zipped = (body: BodyInit) => post(body, 'application/json', { 'content-encoding': 'gzip' });
    same(await readBody(zipped(stored('order.json.gz'))), { id: 7n });
    await refuses(() => readBody(zipped(stored('order.json.gz').slice(0, -3))), { status: 400 });
  },
  async 'a charset is read'() {
    same(await readBody(post(latin1('"\xe9"'), 'application/json; charset=iso-8859-1')), 'é');
  },
  async 'a bad request has its status'() {
    await refuses(() => readBody(post('{', 'application/json')), { status: 400 });
    await refuses(() => readBody(post('[1, 2, 3]', 'application/json'), { maxBytes: 4 }), { status: 413 });
    await refuses(() => readBody(post('{}', 'text/html')), { status: 415 });
    same(respond(post('{}', 'text/html'), 1).status, 406);
  },
  async 'a web stream is a source of records'() {
    same(await collect(createCodec().decodeStream(new Response('1\n{"|=int":"2"}\n').body!)), [1, 2n]);
  },
};

for (const format of NAMED) {
  checks[`${format} is read and answered, whole and as a stream`] = async () => {
    const request = post(createCodec({ format }).encode(ORDER), `application/${format}`);
    const response = respond(request, await readBody(request));
    same(response.headers.get('content-type'), `application/${format}`);
    same(await readBody(response), ORDER);
    async function* orders() {
      yield* [ORDER, ORDER];
    }
    same(await collect(readStream(respond(new Request(URL), orders(), { format }))), [ORDER, ORDER]);
  };
}
