import { deflateSync, gzipSync } from 'node:zlib';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { avro } from '../../src/entries/avro.ts';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import { readBody, readStream } from '../../src/entries/http.ts';
import { createCodec } from '../../src/entries/index.ts';
import { assertSame, collect, rejectionOf } from '../support/assert.ts';
import { Money, money } from '../support/fixtures.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { order, post, reversed, typeOf } from './support.ts';

const JSON_TYPE = 'application/json';
const LINES = 'application/x-ndjson';
const gzip = { 'content-encoding': 'gzip' };

/** A body that repeats a text for ever. */
function endless(text: string) {
  const chunk = Buffer.from(text);
  const seen = { bytes: 0, cancelled: false };
  const body = new ReadableStream(
    {
      pull(controller) {
        seen.bytes += chunk.length;
        controller.enqueue(chunk);
      },
      cancel() {
        seen.cancelled = true;
      },
    },
    { highWaterMark: 0 },
  );
  return { body, seen };
}

describe('readBody', () => {
  test.each(FORMAT_NAMES)('reads %s under each alias, in any case, with parameters', async (format) => {
    const body = createCodec({ format }).encode(order());
    for (const type of FORMATS[format].mediaTypes) {
      assertSame(await readBody(post(body, type)), order());
      const headers = { 'content-type': `${type.toUpperCase()} ; v=1;Charset="UTF-8"` };
      assertSame(await readBody(new Response(body, { headers })), order());
    }
  });

  test.each(FORMAT_NAMES)('reads the suffix +%s', async (format) => {
    const body = createCodec({ format }).encode(order());
    assertSame(await readBody(post(body, `application/vnd.shop.v2+${format}`)), order());
  });

  test("takes a user's format and the options of a codec", async () => {
    const value = { due: new Money(5n, 'EUR') };
    const body = createCodec({ format: reversed, adapters: [money], separator: '#' }).encode(value);
    const options = { formats: [reversed], adapters: [money], separator: '#' };
    assertSame(await readBody(post(body, 'application/x-reversed'), options), value);
  });

  test.each([
    ['iso-8859-1', Buffer.from('"café"', 'latin1')],
    ['UTF-16LE', Buffer.from('"café"', 'utf16le')],
    ['utf-16be', Buffer.from('"café"', 'utf16le').swap16()],
    ['utf-16', Buffer.from('\ufeff"café"', 'utf16le').swap16()],
    ['utf8', Buffer.from('\ufeff"café"')],
  ])('reads the charset %s', async (charset, body) => {
    expect(await readBody(post(body, `${JSON_TYPE};charset=${charset}`))).toBe('café');
  });

  test('inflates a request, but not a response, which fetch has inflated', async () => {
    expect(await readBody(post(gzipSync('[1]'), JSON_TYPE, { 'content-encoding': 'GZIP' }))).toEqual([1]);
    expect(await readBody(post(deflateSync('[1]'), JSON_TYPE, { 'content-encoding': 'deflate' }))).toEqual([1]);
    expect(await readBody(post('[1]', JSON_TYPE, { 'content-encoding': 'identity' }))).toEqual([1]);
    expect(await readBody(new Response('[1]', { headers: { 'content-type': JSON_TYPE, ...gzip } }))).toEqual([1]);
  });

  const broken = () => new ReadableStream({ pull: (controller) => controller.error(new Error('reset')) });
  const aliases = [...'bcdefghij'].map((name, at) => `${name}: &${name} [${`*${'abcdefghi'[at]},`.repeat(9)}]`);
  // biome-ignore format: one case to a line
  test.each<[string, () => Request, number, string]>([
    ['no Content-Type', () => post(Uint8Array.of(49)), 415, 'unsupported-format'],
    ['text/plain', () => post('1'), 415, 'unsupported-format'],
    ['a type that only begins well', () => post('1', 'application/json-seq'), 415, 'unsupported-format'],
    ['two types', () => post('1', 'text/plain, application/a+json'), 415, 'unsupported-format'],
    ['a stream', () => post('1\n2\n', LINES), 415, 'unsupported-format'],
    ['an unknown charset', () => post('1', `${JSON_TYPE};charset=utf-7`), 415, 'unsupported-format'],
    ['an unknown coding', () => post('1', JSON_TYPE, { 'content-encoding': 'br' }), 415, 'unsupported-format'],
    ['no body', () => post(null, JSON_TYPE), 400, 'truncated'],
    ['empty YAML', () => post('', 'application/yaml'), 400, 'truncated'],
    ['bad syntax', () => post('{"a":}', JSON_TYPE), 400, 'syntax'],
    ['a bad payload', () => post('{"a|int":"x"}', JSON_TYPE), 400, 'invalid-payload'],
    ['bad UTF-8', () => post(Buffer.from('"café"', 'latin1'), JSON_TYPE), 400, 'encoding'],
    ['cut UTF-16', () => post(Uint8Array.of(49, 0, 49), `${JSON_TYPE};charset=utf-16le`), 400, 'encoding'],
    ['no gzip', () => post('[1, 2, 3]', JSON_TYPE, gzip), 400, 'encoding'],
    ['cut gzip', () => post(gzipSync('[1]').subarray(0, -4), JSON_TYPE, gzip), 400, 'encoding'],
    ['deep nesting', () => post('['.repeat(99_999), JSON_TYPE), 400, 'limit'],
    ['a body that breaks off', () => post(broken(), JSON_TYPE), 400, 'io'],
    ['a large Content-Length', () => post('1', JSON_TYPE, { 'content-length': '1048577' }), 413, 'limit'],
    ['a false Content-Length', () => post(' '.repeat(2 ** 20 + 1), JSON_TYPE, { 'content-length': '1' }), 413, 'limit'],
    ['a gzip bomb', () => post(gzipSync(Buffer.alloc(2 ** 25)), JSON_TYPE, gzip), 413, 'limit'],
    ['an Avro bomb', () => post(createCodec({ format: avro({ codec: 'deflate' }) }).encode('x'.repeat(2 ** 21)), 'application/avro'), 413, 'limit'],
    ['an alias bomb', () => post(['a: &a [x]', ...aliases].join('\n'), 'application/yaml'), 413, 'limit'],
  ])('refuses %s', async (_, request, status, code) => {
    expect(await rejectionOf(readBody(request()))).toMatchObject({ status, code });
  });

  test.each(FORMAT_NAMES)('refuses cut %s with 400, and %s that is not offered with 415', async (format) => {
    const body = createCodec({ format }).encode({ text: '1234' });
    expect((await rejectionOf(readBody(post(body.slice(0, -3), typeOf(format))))).status).toBe(400);
    expect((await rejectionOf(readBody(post(body, typeOf(format)), { formats: [reversed] }))).status).toBe(415);
  });

  test('stops reading at the limit, and cancels the body', async () => {
    const { body, seen } = endless(' '.repeat(1024));
    expect((await rejectionOf(readBody(post(body, JSON_TYPE)))).status).toBe(413);
    expect(seen).toEqual({ bytes: 2 ** 20 + 1024, cancelled: true });
  });

  test('counts bytes, to the byte', async () => {
    expect(await readBody(post('"éé"', JSON_TYPE), { maxBytes: 6 })).toBe('éé');
    for (const options of [{ maxBytes: 5 }, { limits: { maxBytes: 5 } }]) {
      expect((await rejectionOf(readBody(post('"éé"', JSON_TYPE), options))).status).toBe(413);
    }
    expect(await readBody(post(`"${'x'.repeat(2 ** 21)}"`, JSON_TYPE), { maxBytes: Infinity })).toHaveLength(2 ** 21);
  });

  test('validates with a Standard Schema, an asynchronous one too', async () => {
    const request = () => post('{"ids|int":["1","-2"]}', JSON_TYPE);
    const count = z.object({ ids: z.bigint().array() }).transform(async ({ ids }) => ids.length);
    expect(await readBody(request(), { schema: count })).toBe(2);
    const schema = v.object({ ids: v.array(v.pipe(v.bigint(), v.minValue(0n))) });
    const error = await rejectionOf(readBody(request(), { schema }));
    expect(error).toMatchObject({ status: 400, code: 'validation', path: ['ids', 1] });
    expect(await rejectionOf(readBody(request(), schema))).toMatchObject({ status: 400, path: ['ids', 1] });
  });

  test('gives undefined for a response that can have no body', async () => {
    expect(await readBody(new Response(null, { status: 204 }))).toBeUndefined();
  });

  test("leaves an error page unread, and names the response's status", async () => {
    const response = new Response('<h1>Down</h1>', { status: 502, headers: { 'content-type': 'text/html' } });
    expect((await rejectionOf(readBody(response))).message).toMatch(/"text\/html".*502/);
    expect(await response.text()).toBe('<h1>Down</h1>');
  });

  test("does not blame the client for the caller's mistakes", async () => {
    const used = post('1', JSON_TYPE);
    await used.text();
    for (const run of [
      () => readBody(used),
      () =>
        readBody(post('1', JSON_TYPE), {
          schema: { '~standard': { validate: () => Promise.reject(new Error('No database')) } },
        }),
      () => readBody(post('1', JSON_TYPE), { adaptors: [] } as never),
      () => readBody('1' as never),
    ]) {
      expect((await rejectionOf(run())).status).toBeUndefined();
    }
  });
});

describe('readStream', () => {
  test('takes a document for one record, whatever its lines', async () => {
    expect(await collect(readStream(post('[\n1\n]', JSON_TYPE)))).toEqual([[1]]);
    expect(await collect(readStream(post(']1[', 'application/x-reversed'), { formats: [reversed] }))).toEqual([[1]]);
  });

  test('gives no records for an empty stream', async () => {
    expect(await collect(readStream(post('', LINES)))).toEqual([]);
    expect(await collect(readStream(new Response(null, { status: 204 })))).toEqual([]);
  });

  test('reads a charset', async () => {
    const request = post(Buffer.from('"é"\n"ü"', 'latin1'), 'application/jsonl; charset=latin1');
    expect(await collect(readStream(request))).toEqual(['é', 'ü']);
  });

  test('limits each record, not the stream, and cancels the body when the reader stops', async () => {
    const { body, seen } = endless('"0123456789"\n');
    let count = 0;
    for await (const _ of readStream(post(body, LINES), { maxBytes: 20 })) if (++count === 100) break;
    expect(seen).toEqual({ bytes: 1300, cancelled: true });
    const error = await rejectionOf(collect(readStream(post(endless('11').body, LINES), { maxBytes: 20 })));
    expect(error).toMatchObject({ status: 413, record: 1 });
  });

  test('names the bad record', async () => {
    const read = (body: string) => rejectionOf(collect(readStream(post(body, LINES), { schema: z.number() })));
    expect(await read('1\n"2"\n')).toMatchObject({ status: 400, code: 'validation', record: 2 });
    expect(await read('1\n2\n}\n')).toMatchObject({ status: 400, code: 'syntax', record: 3 });
  });

  test('refuses a compressed request', async () => {
    expect((await rejectionOf(collect(readStream(post(gzipSync('1\n'), LINES, gzip))))).status).toBe(415);
  });
});

test('a schema may stand in the place of the options', async () => {
  const schema = z.object({ a: z.number() });
  const { a } = await readBody(post('{"a":1}', JSON_TYPE), schema);
  expect(a satisfies number).toBe(1);
  expect(await rejectionOf(readBody(post('{"a":"x"}', JSON_TYPE), schema))).toMatchObject({ status: 400, path: ['a'] });
});

test('an unknown option is answered with those of this entry point too', async () => {
  const { message } = await rejectionOf(readBody(post('1', JSON_TYPE), { limit: 3 } as never));
  expect(message).toMatch(/"limit".*maxBytes.*adapters/);
});
