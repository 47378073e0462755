import baseX from 'base-x';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { fromUrlParam, toUrlParam } from '../../src/entries/http.ts';
import { fromBase62, toBase62 } from '../../src/http/url-param.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { order } from './support.ts';

test.each(FORMAT_NAMES)('a value passes through a URL as %s, with nothing to escape', (format) => {
  const param = toUrlParam(order(), { formats: [format] });
  expect(param).toMatch(/^[\w-]+$/);
  const { searchParams } = new URL(`http://127.0.0.1/?cursor=${param}`);
  assertSame(fromUrlParam(searchParams.get('cursor'), { formats: [format] }), order());
});

test('the default is the base64url of the JSON, and links that are out there stay readable', () => {
  const value = { after: 7n, text: '???>>>é' };
  const param = 'eyJhZnRlcnxpbnQiOiI3IiwidGV4dCI6Ij8_Pz4-PsOpIn0';
  expect(Buffer.from(param, 'base64url').toString()).toBe('{"after|int":"7","text":"???>>>é"}');
  expect(toUrlParam(value)).toBe(param);
  for (const text of [param, `${param}=`]) assertSame(fromUrlParam(text), value);
});

test.each([[null], [undefined], [''], ['e3 0'], ['e30%3D'], ['A'], ['ew'], [['e30']]])('%j is a 400', (text) => {
  expect(errorOf(() => fromUrlParam(text as string)).status).toBe(400);
});

test('the schema and the limit apply', () => {
  expect(fromUrlParam(toUrlParam(1n), { schema: z.bigint() })).toBe(1n);
  expect(errorOf(() => fromUrlParam(toUrlParam(1), { schema: z.bigint() }))).toMatchObject({
    code: 'validation',
    status: 400,
  });
  expect(errorOf(() => fromUrlParam(toUrlParam('abcdef'), { maxBytes: 5 })).status).toBe(413);
});

test('standard, padded base64 is read, also after a query parser has made its plus signs spaces', () => {
  const value = { text: '???>>>é' };
  const standard = Buffer.from(JSON.stringify(value)).toString('base64');
  expect(standard).toMatch(/\/.*\+.*=$/);
  for (const text of [standard, new URLSearchParams(`a=${standard}`).get('a')]) assertSame(fromUrlParam(text), value);
});

test.each(FORMAT_NAMES)('a value passes as %s in base62', (format) => {
  const param = toUrlParam(order(), { format, alphabet: 'base62' });
  expect(param).toMatch(/^[0-9A-Za-z]+$/);
  assertSame(fromUrlParam(param, { format, alphabet: 'base62' }), order());
});

test('base62 agrees with the base-x package, on leading zeros too', () => {
  const peer = baseX('0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz');
  const bytes = fc.array(fc.oneof(fc.constant(0), fc.nat(255))).map((list) => Uint8Array.from(list));
  fc.assert(
    fc.property(bytes, (data) => {
      expect(toBase62(data)).toBe(peer.encode(data));
      expect(fromBase62(peer.encode(data))).toEqual(data);
    }),
    { seed: 1 },
  );
});

test('maxLength bounds both directions, and base62 has one by default', () => {
  const base62 = { alphabet: 'base62' } as const;
  const longest = toUrlParam('x'.repeat(3046), base62);
  expect([longest.length, fromUrlParam<string>(longest, base62).length]).toEqual([4095, 3046]);
  expect(errorOf(() => toUrlParam('x'.repeat(3047), base62))).toMatchObject({ code: 'limit' });
  expect(errorOf(() => fromUrlParam(`${longest}00`, base62))).toMatchObject({ code: 'limit', status: 414 });
  expect(errorOf(() => toUrlParam('abcd', { maxLength: 7 })).message).toMatch(/maxLength \(7 /);
  expect(fromUrlParam(toUrlParam('abcd', { maxLength: 8 }), { maxLength: 8 })).toBe('abcd');
  expect(errorOf(() => fromUrlParam('a-b', base62))).toMatchObject({ code: 'syntax', status: 400 });
});
