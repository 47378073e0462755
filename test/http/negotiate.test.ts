import { expect, test } from 'vitest';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import { negotiate } from '../../src/entries/http.ts';
import { errorOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { get, reversed } from './support.ts';

const JSON_TYPE = 'application/json';
const YAML_TYPE = 'application/yaml';

test.each([
  [undefined, JSON_TYPE],
  ['', JSON_TYPE],
  ['*/*', JSON_TYPE],
  ['application/*', JSON_TYPE],
  ['text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8', JSON_TYPE],
  ['text/html, image/gif, *; q=.2, */*; q=.2', JSON_TYPE],
  ['APPLICATION/YAML', YAML_TYPE],
  ['application/json; charset=UTF-8', JSON_TYPE],
  ['application/json;q=0.5, application/yaml;q=0.6', YAML_TYPE],
  ['application/json ; Q=0.5 , application/yaml', YAML_TYPE],
  ['application/yaml, application/json', YAML_TYPE],
  ['*/*, application/yaml', YAML_TYPE],
  ['application/json;q=0, */*', YAML_TYPE],
  ['application/json;q=0, application/*', YAML_TYPE],
  ['application/json;q=0.1, */*;q=0.5', YAML_TYPE],
  ['application/*;q=0, text/yaml', 'text/yaml'],
  ['text/*, text/json;q=0', 'text/yaml'],
  ['text/html;title="a,application/json", application/yaml;q=0.1', YAML_TYPE],
  ['application/jsonl', 'application/jsonl'],
  ['text/html', undefined],
  ['*/*;q=0', undefined],
  ['application/json;q=0', undefined],
  ['application/json;charset=utf-16', undefined],
  ['nonsense', undefined],
])('Accept: %s gives %s', (accept, mediaType) => {
  expect(negotiate(get(accept))?.mediaType).toBe(mediaType);
});

test.each(FORMAT_NAMES)('%s is chosen by each of its media types and extensions', (format) => {
  for (const mediaType of FORMATS[format].mediaTypes) expect(negotiate(get(mediaType))).toEqual({ format, mediaType });
  for (const extension of FORMATS[format].extensions) {
    expect(negotiate(get('text/html', `/a/7${extension}?b=.json`), { extension: true })?.format).toBe(format);
  }
});

test('an extension counts only where it is allowed, known and the end of the path', () => {
  const choice = (path: string) => negotiate(get(undefined, path), { extension: true })?.mediaType;
  expect(negotiate(get(undefined, '/a.yaml'))?.format).toBe('json');
  expect(choice('/a.YML')).toBe(YAML_TYPE);
  expect(choice('/a.jsonl')).toBe('application/x-ndjson');
  for (const path of ['/j.doe', '/a.yaml/b', '/a?b.yaml', '/yaml']) expect(choice(path)).toBe(JSON_TYPE);
  expect(negotiate(get(undefined, '/a.yaml'), { extension: true, formats: ['json'] })).toBeUndefined();
});

test("formats sets the choice and its order, and takes a user's format", () => {
  expect(negotiate(get(), { formats: ['yaml', 'json'] })?.format).toBe('yaml');
  expect(negotiate(get(YAML_TYPE), { formats: ['json'] })).toBeUndefined();
  expect(negotiate(get('application/x-reversed'), { formats: ['json', reversed] })?.format).toBe(reversed);
});

test.each([
  { formats: [] },
  { formats: ['xml'] },
  { format: 'json', formats: ['yaml'] },
  { format: 'xml' },
  { fromats: ['yaml'] },
  ['cbor', 'json'],
  { extension: 1 },
  { maxBytes: Number.NaN },
  null,
])('the options %j are refused, with no status', (options) => {
  const { code, status } = errorOf(() => negotiate(get(), options as never));
  expect([code, status]).toEqual(['invalid-option', undefined]);
});

test('takes the headers or the Accept alone', () => {
  expect(negotiate(YAML_TYPE)?.format).toBe('yaml');
  expect(negotiate(new Headers({ accept: YAML_TYPE }), { extension: true })?.format).toBe('yaml');
  expect(negotiate('text/html')).toBeUndefined();
  for (const absent of [null, undefined, new Headers()]) expect(negotiate(absent)?.format).toBe('json');
});

test('format is short for formats with one', () => {
  expect(negotiate(get(), { format: 'cbor' })?.format).toBe('cbor');
  expect(negotiate(get(JSON_TYPE), { format: 'cbor' })).toBeUndefined();
});
