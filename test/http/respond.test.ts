import { Readable } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import { csv } from '../../src/entries/csv.ts';
import { readBody, readStream, respond } from '../../src/entries/http.ts';
import { createCodec, type Format } from '../../src/entries/index.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { get, idleSource, order, reversed, streamOf, typeOf } from './support.ts';

describe('a value', () => {
  test.each(FORMAT_NAMES)('is written as %s', async (format) => {
    const response = respond(get(typeOf(format)), order());
    const body = await response.arrayBuffer();
    expect(response.status).toBe(200);
    expect(Object.fromEntries(response.headers)).toEqual({
      'content-type': typeOf(format),
      'content-length': String(body.byteLength),
      vary: 'Accept',
      'x-content-type-options': 'nosniff',
    });
    assertSame(createCodec({ format }).decode(body), order());
  });

  test('goes under the alias that was asked for', async () => {
    expect(respond(get('text/yaml'), 1).headers.get('content-type')).toBe('text/yaml; charset=utf-8');
    expect(await respond(get('application/jsonl'), [1], { indent: 2 }).text()).toBe('[1]\n');
  });

  test('takes a status and headers, which it leaves unchanged', () => {
    const headers = new Headers({ location: '/7', 'content-type': 'text/html', 'content-length': '99' });
    const response = respond(get(), 1, { status: 201, headers });
    expect([response.status, response.headers.get('location')]).toEqual([201, '/7']);
    expect([response.headers.get('content-type'), response.headers.get('content-length')]).toEqual([
      'application/json',
      '1',
    ]);
    expect(headers.has('vary')).toBe(false);
  });

  test.each([
    ['Origin', 'Origin, Accept'],
    ['Accept-Encoding', 'Accept-Encoding, Accept'],
    ['accept,Cookie', 'accept, Cookie'],
    ['*', '*'],
  ])('extends Vary: %s', (vary, expected) => {
    expect(respond(get(), 1, { headers: { vary } }).headers.get('vary')).toBe(expected);
  });

  test('gives 406 with the types on offer, and nothing of the value or its headers', async () => {
    const response = respond(get('text/html'), 'secret', { formats: ['json', 'yaml'], headers: { etag: '"1"' } });
    expect([response.status, response.headers.get('vary'), response.headers.get('etag')]).toEqual([
      406,
      'Accept',
      null,
    ]);
    expect(await response.text()).toBe('Not acceptable. Available: application/json, application/yaml\n');
  });

  test('has no body for HEAD, 204 or 304', () => {
    const head = respond(get(undefined, '/', 'HEAD'), 'é');
    expect([head.body, head.headers.get('content-length')]).toEqual([null, '4']);
    for (const status of [204, 304]) {
      const response = respond(get('text/html'), undefined, { status });
      expect([response.status, response.body, response.headers.get('content-type')]).toEqual([status, null, null]);
    }
  });

  test('is not bound by the limit on reading', async () => {
    expect(await respond(get(), 'abcdef', { maxBytes: 2 }).text()).toBe('"abcdef"');
  });

  test('that cannot be written throws, with no status', () => {
    const error = errorOf(() => respond(get(), { job: () => {} }));
    expect([error.code, error.path, error.status]).toEqual(['unsupported-value', ['job'], undefined]);
    expect(errorOf(() => respond(get(), 1, { headers: { a: 'b\r\nc: d' } })).code).toBe('invalid-option');
    const raw: Format<string> = { ...reversed, write: String };
    expect(errorOf(() => respond(get(), '\ud83d', { formats: [raw] })).code).toBe('encoding');
  });

  test('reuses a codec for equal options, and only for those', async () => {
    const limits = new Set<unknown>();
    const spy: Format<string> = {
      ...reversed,
      write: (tree, options) => limits.add(options.limits) && JSON.stringify(tree),
    };
    for (let turn = 0; turn < 3; turn++) respond(get(), 1, { formats: [spy], adapters: [], limits: { maxDepth: 9 } });
    expect(limits.size).toBe(1);
    for (const separator of ['#', '~']) {
      expect(await respond(get(), { a: 1n }, { separator }).text()).toBe(`{"a${separator}int":"1"}`);
    }
    for (const text of ['x', 'y']) expect(await respond(get(), Symbol(), { fallback: () => text }).json()).toBe(text);
  });
});

describe('an async iterable', () => {
  test.each(FORMAT_NAMES)('streams as %s', async (format) => {
    for (const values of [[order(), order(), order()], []]) {
      const stream = () => respond(get(typeOf(format)), streamOf(values));
      expect(stream().headers.has('content-length')).toBe(false);
      assertSame(await collect(readStream(stream())), values);
      assertSame(await collect(createCodec({ format }).decodeStream(stream().body!)), values);
    }
  });

  test.each([
    [undefined, 'application/x-ndjson'],
    ['application/json', 'application/x-ndjson'],
    ['application/jsonl', 'application/jsonl'],
    ['application/yaml', 'application/yaml'],
  ])('for Accept: %s is labelled %s', (accept, type) => {
    expect(respond(get(accept), streamOf([1])).headers.get('content-type')).toBe(type);
  });

  test('may be a web or a Node stream, and an array is not one', async () => {
    expect(await respond(get(), Readable.from([1n, 2])).text()).toBe('{"|=int":"1"}\n2\n');
    expect(await respond(get(), Readable.toWeb(Readable.from([1, 2]))).text()).toBe('1\n2\n');
    expect(await readBody(respond(get(), [1, 2]))).toEqual([1, 2]);
  });

  test('is not offered in a format without streams', () => {
    const formats = [reversed, 'yaml' as const];
    expect(respond(get(), streamOf([1]), { formats }).headers.get('content-type')).toBe('application/yaml');
    expect(respond(get('application/x-reversed'), streamOf([1]), { formats }).status).toBe(406);
  });

  test('is read only as fast as the body, and released even while it waits', async () => {
    const source = idleSource([1, 2]);
    const reader = respond(get(), source).body!.getReader();
    await reader.read();
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(source.taken).toBe(1);
    await reader.read();
    const waiting = reader.read();
    await new Promise((resolve) => setTimeout(resolve, 5));
    await reader.cancel();
    expect([(await waiting).done, source.released]).toEqual([true, true]);
  });

  test('is released unread for HEAD, 406, 204 and bad options', async () => {
    const sources = [1, 2, 3].map(() => idleSource([1]));
    const node = Readable.from([1]);
    respond(get(undefined, '/', 'HEAD'), sources[0]);
    respond(get('text/html'), sources[1]);
    errorOf(() => respond(get(), sources[2], { separator: '' }));
    respond(get(), node, { status: 204 });
    await vi.waitFor(() => expect(node.destroyed).toBe(true));
    for (const source of sources) expect(source).toMatchObject({ taken: 0, released: true });
  });

  test('that cannot be written fails the body, with the reason in the cause alone', async () => {
    const source = idleSource([1, { secret: Symbol() }]);
    const error = await rejectionOf(respond(get(), source).text());
    expect(error.message).toBe('The response stream failed');
    expect(error.cause).toMatchObject({ record: 2, path: ['secret'] });
    expect(source.released).toBe(true);
  });
});

test("Node's response in the place of the value leads to send", () => {
  expect(errorOf(() => respond(get(), { setHeader() {} }, { id: 1 } as never)).message).toMatch(/use send/);
});

test('a source is released when an option of the response is bad', async () => {
  const source = Readable.from([1]);
  expect(errorOf(() => respond(get(), source, { status: 99 })).code).toBe('invalid-option');
  await vi.waitFor(() => expect(source.destroyed).toBe(true));
});

test.each([
  [{ a: 1 }, 'application/json'],
  [[{ a: 1 }], 'text/csv'],
])('a client that prefers a table gets %j as %s', (value, type) => {
  const request = new Request('http://localhost/', { headers: { accept: 'text/csv, application/json;q=0.5' } });
  expect(respond(request, value, { formats: ['json', csv()] }).headers.get('content-type')).toContain(type);
});

test.each([
  ['*/*', 'application/problem+json', 'application/problem+json'],
  ['application/json', 'application/json; version=2', 'application/json; version=2'],
  ['application/yaml', 'application/problem+json', 'application/yaml'],
  ['application/x-msgpack', 'application/msgpack', 'application/x-msgpack'],
  ['*/*', 'application/json; charset=utf-16', 'application/json'],
  ['*/*', 'text/html', 'application/json'],
])('for Accept %s, the Content-Type %s among the headers gives %s', (accept, given, sent) => {
  const request = new Request('http://127.0.0.1/', { headers: { accept } });
  expect(respond(request, {}, { headers: { 'content-type': given } }).headers.get('content-type')).toBe(sent);
});
