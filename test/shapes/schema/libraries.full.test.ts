import { createRequire } from 'node:module';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { type } from 'arktype';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { createCodec, Duration, shapeFrom, toJsonSchema } from '../../../src/entries/index.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { checkerOf } from './support.ts';

const require = createRequire(import.meta.url);
const AT = '2031-04-05T10:00:00Z';

test('ArkType: dates, bigints and classes have their types, and text stays text', () => {
  const Order = type({
    id: 'bigint',
    placed: 'Date',
    hold: type.instanceOf(Duration),
    site: 'string.url',
    'sizes?': 'string.numeric.parse[]',
  });
  const shape = shapeFrom(Order);
  const codec = createCodec({ shape });
  const value = { id: 7n, placed: new Date(AT), hold: Duration.seconds(5), site: 'https://example.com' };
  const text = `{"id":7,"placed":"${AT}","hold":"5s","site":"https://example.com"}`;
  expect(codec.encode(value)).toBe(text);
  assertSame(codec.decode(text.replace('}', ',"sizes":["1"]}')), { ...value, sizes: [1] });
  expect(checkerOf(toJsonSchema(shape))(JSON.parse(text))).toBe('');
  expect(errorOf(() => codec.decode(text.replace('https:', '')))).toMatchObject({ code: 'validation', path: ['site'] });
});

test('a validator of text gets text, though its JSON Schema says date-time', () => {
  const schema = toStandardJsonSchema(v.object({ at: v.pipe(v.string(), v.isoTimestamp()), version: v.string() }));
  const codec = createCodec({ shape: shapeFrom(schema), format: 'yaml' });
  expect(codec.decode(`at: ${AT}\nversion: 1.10`)).toEqual({ at: AT, version: '1.10' });
});

test('GitHub’s webhooks: a payload gets its types, and is written back as its schema wants it', () => {
  const schema = require('@octokit/webhooks-schemas');
  const payloads = require('@octokit/webhooks-examples').flatMap((event: any) => event.examples);
  const ajv = addFormats(new Ajv({ strict: false, inlineRefs: false }));
  const fitsTheirs = ajv.compile(schema);
  const shape = shapeFrom(schema);
  const fitsOurs = ajv.compile(toJsonSchema(shape));
  const codec = createCodec({ shape });
  const isRich = (value: unknown) => value instanceof Date || value instanceof URL;
  /** The payload with each time and URL as JavaScript prints it, where the decoded value has one. */
  const respelt = (given: any, value: any): unknown => {
    if (isRich(value))
      return new value.constructor(value instanceof Date ? +new Date(given) : given).valueOf().toString();
    if (typeof given !== 'object' || !given) return given;
    return Object.entries(given).map(([key, item]) => [key, respelt(item, value[key])]);
  };

  const refused: string[] = [];
  let valid = 0;
  for (const payload of payloads) {
    let value: any;
    try {
      value = codec.decode(JSON.stringify(payload));
    } catch (error) {
      expect(fitsTheirs(payload)).toBe(false);
      refused.push((error as Error).message);
      continue;
    }
    if (payload.sender?.url) expect(value.sender.url).toBeInstanceOf(URL);
    const written = JSON.parse(codec.encode(value));
    expect(respelt(written, value)).toEqual(respelt(payload, value));
    if (!fitsTheirs(payload)) continue;
    valid++;
    expect([fitsTheirs(written), fitsOurs(written)]).toEqual([true, true]);
  }
  expect(valid).toBeGreaterThan(200);
  // Two examples have a time with no offset, which their own schema forbids.
  expect(refused).toEqual(Array(2).fill(expect.stringMatching(/the time has no offset/)));
}, 180_000);
