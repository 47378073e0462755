import { fetchValue, readBody, readStream } from '../../../src/entries/http.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { confluentRegistry } from '../../../src/entries/registry.ts';
import { collect, refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { NAMED, ORDER } from './samples.ts';

/** No request of this part is sent: `fetch` is a mock, as in a user's test. */
const url = 'http://127.0.0.1/';

const reply = (body: BodyInit, type = 'application/json') => new Response(body, { headers: { 'content-type': type } });

export const checks: Checks = {
  async 'a reply is read in every format'() {
    for (const format of NAMED) {
      const fetch = async () => reply(createCodec({ format }).encode(ORDER), `application/${format}`);
      same(await fetchValue(url, { fetch }), ORDER);
    }
  },
  async 'a reply is read as records'() {
    same(await collect(readStream(reply('1\n{"|=int":"2"}\n', 'application/x-ndjson'))), [1, 2n]);
  },
  async 'a reply that is too long is refused'() {
    await refuses(() => readBody(reply('[1, 2, 3]'), { maxBytes: 4 }), { code: 'limit' });
  },
  async "a registry's reply is read"() {
    same(await confluentRegistry({ url, fetch: async () => reply('["größe"]') }).listSubjects(), ['größe']);
  },
};
