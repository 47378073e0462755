import { expect, test } from 'vitest';
import { z } from 'zod';
import { fromUrlParam, toUrlParam } from '../../src/entries/http.ts';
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
