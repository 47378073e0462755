import { describe, test } from 'vitest';
import * as slim from '../../src/entries/http/core.ts';
import * as http from '../../src/entries/http.ts';
import { collect } from '../support/assert.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

const request = () => new Request('http://127.0.0.1/');
const broken = (type: string) => new Response('{', { headers: { 'content-type': type } });
const unwritable = { run() {} };

describe.each(Object.entries({ '/http': http as typeof slim, '/http/core': slim }))('%s', (_, api) => {
  test.each(
    Object.entries({
      'readBody with a bad option': () => api.readBody(request(), { formats: [] }),
      'readBody with a bad body': async () => await api.readBody(broken('application/json')),
      readStream: () => collect(api.readStream(broken('application/x-ndjson'))),
      respond: () => api.respond(request(), unwritable),
      send: () => api.send(request(), {} as never, 1),
      negotiate: () => api.negotiate('*/*', { formats: [] }),
      toUrlParam: () => api.toUrlParam(unwritable),
      fromUrlParam: () => api.fromUrlParam('!'),
      fetchValue: () => api.fetchValue('http://127.0.0.1/', { fetch: () => new Response('', { status: 500 }) }),
      encodeMessage: () => api.encodeMessage(unwritable),
      decodeMessage: () => api.decodeMessage('{', 'application/json'),
    }),
  )('the trace of %s starts at its caller', (_, call) => expectTraceAtCaller(call));
});
