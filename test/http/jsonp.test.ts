import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test } from 'vitest';
import { respond, send } from '../../src/entries/http.ts';
import { createCodec } from '../../src/entries/index.ts';
import { assertSame } from '../support/assert.ts';
import { get, listen, order, streamOf } from './support.ts';

const ask = (query: string, value: unknown = { a: 1n }, options: object = { jsonp: true }, method = 'GET') =>
  respond(get('*/*', `/?${query}`, method), value, options);

test('it is off unless asked for, and then only for a GET that names a callback', async () => {
  for (const response of [ask('callback=f', 1, {}), ask('a=f', 1), ask('callback=f', 1, { jsonp: true }, 'POST')])
    expect([response.headers.get('content-type'), await response.text()]).toEqual(['application/json', '1']);
});

test('the script calls the callback with the tagged tree', async () => {
  const server = await listen((req, res) => send(req, res, order(), { jsonp: 'cb', formats: ['cbor', 'json'] }));
  onTestFinished(() => server.close());
  const response = await fetch(`${server.url}/?cb=app.on_%24[0]`);
  expect(response.headers.get('content-type')).toBe('text/javascript; charset=utf-8');
  expect(response.headers.get('x-content-type-options')).toBe('nosniff');
  const text = runInNewContext(await response.text(), { app: { on_$: [JSON.stringify] } });
  assertSame(createCodec().decode(text), order());
});

test.each([['</script><!--&\u2028\u2029\\'], [JSON.parse('{"__proto__":{"admin":true},"a":"<\\""}')]])(
  'the data %j stays data',
  async (value) => {
    const script = await ask('callback=f', value).text();
    expect(script).not.toMatch(/[<>\u2028\u2029]/);
    expect(runInNewContext(script, { f: JSON.stringify })).toBe(JSON.stringify(value));
  },
);

test.each(['', 'alert(1)//', 'a;b', 'a b', 'a\n', '1a', 'a.', 'a[b]', '<b>', 'é', 'a'.repeat(129)])(
  'the callback %j is a 400 that does not repeat it',
  async (name) => {
    const options = { jsonp: true, headers: { 'cache-control': 'max-age=60' } };
    const response = ask(`callback=${encodeURIComponent(name)}`, 1, options);
    expect([response.status, response.headers.get('cache-control')]).toEqual([400, null]);
    expect(await response.text()).toBe('Give one JSONP callback, with a name such as app.onData\n');
  },
);

test('two callbacks, a stream and a server without JSON are refused', () => {
  expect(ask('callback=a&callback=b').status).toBe(400);
  expect(ask('callback=a', streamOf([1])).status).toBe(406);
  expect(ask('callback=a', 1, { jsonp: true, format: 'cbor' }).status).toBe(406);
});
