import { expect, test } from 'vitest';
import { z } from 'zod';
import { decodeMessage, encodeMessage, fromUrlParam, publicView, toUrlParam } from '../../src/entries/http.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { order, reversed, typeOf } from './support.ts';

test.each(FORMAT_NAMES)('a message in %s is read by its content type, as text or as bytes', (format) => {
  const { body, contentType } = encodeMessage(order(), { format });
  expect(contentType).toBe(typeOf(format));
  for (const type of [contentType, Buffer.from(contentType)])
    assertSame(decodeMessage(Buffer.from(body), type), order());
});

test('the default is JSON, with public views applied', () => {
  const { body, contentType } = encodeMessage({ secret: 1, [publicView]: () => ({ id: 7n }) });
  expect([Buffer.from(body).toString(), contentType]).toEqual(['{"id|int":"7"}', 'application/json']);
});

test('other producers’ spellings are read', () => {
  expect(decodeMessage('{"a":1}', 'Application/CloudEvents+JSON; charset=utf-8')).toEqual({ a: 1 });
  expect(decodeMessage(Buffer.from('"é"', 'latin1'), 'application/json; charset=iso-8859-1')).toBe('é');
  const { body, contentType } = encodeMessage({ a: 1n }, { format: reversed });
  expect(decodeMessage(body, contentType, { formats: ['json', reversed] })).toEqual({ a: 1n });
});

test('a missing content type is read only where there is one format', () => {
  expect(decodeMessage('[1]', undefined, { format: 'json' })).toEqual([1]);
  expect(errorOf(() => decodeMessage('[1]', null)).message).toMatch(/without a Content-Type; use application\/json, /);
});

test.each([
  ['{}', 'text/plain', { format: 'json' }, 'unsupported-format'],
  ['{}\n{}', 'application/x-ndjson', {}, 'unsupported-format'],
  ['{"a":', 'application/json', {}, 'truncated'],
  ['', 'application/json', {}, 'truncated'],
  ['"abcdef"', 'application/json', { maxBytes: 5 }, 'limit'],
  ['1', 'application/json', { schema: z.string() }, 'validation'],
  [undefined, 'application/json', {}, 'invalid-value'],
  ['1', [5], {}, 'invalid-value'],
])('%j as %j is refused', (body, type, options, code) => {
  expect(errorOf(() => decodeMessage(body as string, type as string, options as never)).code).toBe(code);
});

test('a tombstone is null, whatever its content type and the schema', () => {
  for (const type of [undefined, 'application/json', 'text/html'])
    expect(decodeMessage(null, type, z.string())).toBe(null);
});

test('of a header that was set several times, the last counts', () => {
  expect(decodeMessage('a: 1', ['application/json', Buffer.from('application/yaml')])).toEqual({ a: 1 });
  expect(errorOf(() => decodeMessage('1', [])).code).toBe('unsupported-format');
});

test.each(FORMAT_NAMES)(
  'under maxBytes, a message or a parameter in %s is written only if it can be read',
  (format) => {
    const value = { text: 'é'.repeat(1000) };
    const { length } = encodeMessage(value, { format }).body;
    const options = { format, maxBytes: length };
    const { body, contentType } = encodeMessage(value, options);
    expect([decodeMessage(body, contentType, options), fromUrlParam(toUrlParam(value, options), options)]).toEqual([
      value,
      value,
    ]);
    for (const write of [encodeMessage, toUrlParam]) {
      expect(errorOf(() => write(value, { format, maxBytes: length - 1 }))).toMatchObject({
        code: 'limit',
        limit: 'maxBytes',
      });
    }
  },
);

test('without maxBytes, a message may be larger than a reader takes by default', () => {
  expect(encodeMessage('x'.repeat(2 ** 20)).body).toHaveLength(2 ** 20 + 2);
});

test('one object can hold the options of every function', () => {
  const options = { maxBytes: 99, schema: z.string(), status: 201, headers: { a: 'b' }, jsonp: true, maxLength: 1 };
  expect(Buffer.from(encodeMessage([1], options).body).toString()).toBe('[1]');
});
