import { describe, expect, test } from 'vitest';
import { createCodec, Duration, shapeFrom, toJsonSchema } from '../../../src/entries/index.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { checkerOf } from './support.ts';

const TIME = { type: 'string', format: 'date-time' };
const AT = '2031-04-05T10:00:00Z';
const objectOf = (properties: object, more = {}) => ({ type: 'object', properties, ...more });
const pathsOf = (schema: object) => shapeFrom(schema).toJSON();

test('each format gives its type, and is written as the schema wants it', () => {
  const schema = objectOf({
    at: TIME,
    wait: { type: 'string', format: 'duration' },
    site: { type: 'string', format: 'uri' },
    id: { type: 'integer', format: 'int64' },
    quoted: { type: 'string', format: 'int64' },
    data: { type: 'string', format: 'byte' },
    day: { type: 'string', format: 'date' },
    count: { type: 'integer' },
  });
  const text = `{"at":"${AT}","wait":"PT1M30S","site":"https://example.com/","id":7,"quoted":"8","data":"AQ==","day":"2031-04-05","count":9007199254740993}`;
  const value = {
    at: new Date(AT),
    wait: Duration.seconds(90),
    site: new URL('https://example.com/'),
    id: 7n,
    quoted: 8n,
    data: Uint8Array.of(1),
    day: '2031-04-05',
    count: 9007199254740993n,
  };
  const shape = shapeFrom(schema);
  assertSame(createCodec({ shape }).decode(text), value);
  expect(createCodec({ shape }).encode(value)).toBe(text);
  for (const each of [schema, toJsonSchema(shape)]) expect(checkerOf(each)(JSON.parse(text))).toBe('');
  for (const format of ['yaml', 'msgpack', 'cbor'] as const) {
    const codec = createCodec({ shape, format });
    assertSame(codec.decode(codec.encode(value)), value);
  }
  expect(errorOf(() => createCodec({ shape }).decode('{"at":"soon"}'))).toMatchObject({ path: ['at'] });
});

test.each([
  ['0s', 'PT0S'],
  ['10s', 'PT10S'],
  ['10m', 'PT10M'],
  ['48h', 'PT48H'],
  ['10h10m', 'PT10H10M'],
  ['1h5s', 'PT1H0M5S'],
  ['-1.5ms', '-PT0.0015S'],
])('the duration %s is written as %s', (given, text) => {
  const codec = createCodec({ shape: shapeFrom({ type: 'string', format: 'duration' }) });
  expect(codec.encode(Duration.parse(given))).toBe(`"${text}"`);
  assertSame(codec.decode(`"${text}"`), Duration.parse(given));
});

test.each<[string, object, object?]>([
  ['a pointer', { $ref: '#/$defs/a~1b%20c' }, { $defs: { 'a/b c': TIME } }],
  ['a pointer into OpenAPI', { $ref: '#/components/schemas/At' }, { components: { schemas: { At: TIME } } }],
  ['an anchor', { $ref: '#at' }, { $defs: { a: { $anchor: 'at', ...TIME } } }],
  ['an anchor of draft 7', { $ref: '#at' }, { definitions: { a: { $id: '#at', ...TIME } } }],
  ['an $id', { $ref: 'at.json' }, { $id: 'https://example.com/root.json', $defs: { a: { $id: 'at.json', ...TIME } } }],
  ['a pointer beneath an $id', { $id: 'urn:at', $ref: '#/$defs/a', $defs: { a: TIME } }, { $defs: { a: {} } }],
  ['null among the types', { ...TIME, type: ['string', 'null'] }],
  ['nullable', { nullable: true, allOf: [TIME] }],
  ['a union with null', { oneOf: [TIME, { type: 'null' }] }],
  ['branches that agree', { anyOf: [TIME, { ...TIME, minLength: 1 }] }],
  ['a union that holds itself', { anyOf: [{ $ref: '#/properties/at' }, TIME] }],
  ['parts that each say half', { allOf: [{ type: 'string' }, { format: 'date-time' }] }],
  ['what only narrows', { ...TIME, not: { const: 'x' } }],
])('a type is found through %s', (_, at, more) => {
  expect(pathsOf(objectOf({ at }, more))).toEqual({ at: 'time.Time' });
});

test.each<[string, unknown]>([
  ['another document', { $ref: 'other.json#/$defs/a' }],
  ['a pointer to nothing', { $ref: '#/$defs/missing' }],
  ['a pointer to what every object inherits', { $ref: '#/constructor' }],
  ['a $ref to itself', { $ref: '#/properties/at' }],
  ['a dynamic $ref', { $dynamicRef: '#a' }],
  ['branches that disagree', { oneOf: [TIME, { type: 'integer' }] }],
  ['a branch of plain text', { anyOf: [TIME, { type: 'string' }] }],
  ['a branch that cannot be followed', { anyOf: [TIME, { $ref: 'other.json' }] }],
  ['several types', { ...TIME, type: ['string', 'number'] }],
  ['a condition', JSON.parse(`{"if":{"minLength":1},"then":${JSON.stringify(TIME)}}`)],
  ['not', { not: TIME }],
  ['an unknown type', { type: 'file' }],
  ['true', true],
])('%s gives no type', (_, at) => {
  const shape = shapeFrom(objectOf({ at }, { $defs: { a: TIME } }));
  expect(shape.toJSON()).toEqual({});
  const codec = createCodec({ shape });
  expect(codec.decode(`{"at":"${AT}"}`)).toEqual({ at: AT });
  expect(codec.encode({ at: new Date(AT) })).toBe(`{"at|time.Time":"${AT}"}`);
  for (const at of [AT, new Date(AT)])
    expect(checkerOf(toJsonSchema(shape))(JSON.parse(codec.encode({ at })))).toBe('');
});

test.each<[object, object]>([
  [
    { prefixItems: [TIME], items: { type: 'boolean' } },
    { '[0]': 'time.Time', '[*]': 'boolean' },
  ],
  [{ items: [TIME], additionalItems: false }, { '[0]': 'time.Time' }],
  [{ additionalProperties: TIME }, { '*': 'time.Time' }],
  [{ patternProperties: { '^a': TIME }, additionalProperties: false }, { '*': 'time.Time' }],
  [{ patternProperties: { '.*': TIME } }, { '*': 'time.Time' }],
  [{ patternProperties: { '^a': TIME } }, {}],
  [{ patternProperties: { '^a': { type: 'string' } }, additionalProperties: TIME }, {}],
  [{ ...objectOf({ a: TIME }), oneOf: [{ required: ['a'] }, { required: ['b'] }] }, { a: 'time.Time' }],
  [
    { allOf: [objectOf({ a: TIME }), { oneOf: [objectOf({ b: TIME }), objectOf({})] }] },
    { a: 'time.Time', b: 'time.Time' },
  ],
  [{ $ref: '#/$defs/a', $defs: { a: objectOf({}) }, properties: { a: TIME } }, { a: 'time.Time' }],
  [
    {
      $schema: 'http://json-schema.org/draft-07/schema#',
      $ref: '#/$defs/a',
      $defs: { a: {} },
      properties: { a: TIME },
    },
    {},
  ],
])('%j has the paths %j', (schema, paths) => expect(pathsOf(schema)).toEqual(paths));

test('in JSON, a number under a string is not made into text', () => {
  const shape = shapeFrom(objectOf({ id: { type: 'string' } }));
  const codec = createCodec({ shape });
  expect(codec.encode(codec.decode('{"id":1}'))).toBe('{"id":1}');
  expect(createCodec({ shape, format: 'yaml' }).decode('id: 1.10')).toEqual({ id: '1.10' });
});

test('a parent that is one of its own children is followed', () => {
  const child = (name: string) => ({ allOf: [{ $ref: '#/$defs/Pet' }, objectOf({ [name]: TIME })] });
  const Pet = objectOf({ born: TIME }, { oneOf: [{ $ref: '#/$defs/Cat' }, { $ref: '#/$defs/Dog' }] });
  const paths = pathsOf({ $ref: '#/$defs/Pet', $defs: { Pet, Cat: child('fed'), Dog: child('walked') } });
  expect(paths).toEqual({ born: 'time.Time', fed: 'time.Time', walked: 'time.Time' });
});

test('a key that one branch does not name may hold anything there', () => {
  const codec = createCodec({
    shape: shapeFrom({ oneOf: [objectOf({ at: TIME, by: { type: 'string' } }), objectOf({})] }),
  });
  const text = '{"at":"noon","by":5}';
  expect(codec.decode(text)).toEqual({ at: 'noon', by: 5 });
  expect(codec.encode(codec.decode(text))).toBe(text);
});

describe('a schema with more paths than could ever be listed', () => {
  const chain = (length: number, link: (next: object) => object, last: object) => ({
    $ref: '#/$defs/0',
    $defs: Object.fromEntries([
      ...Array.from({ length }, (_, index) => [index, link({ $ref: `#/$defs/${index + 1}` })]),
      [length, last],
    ]),
  });

  test.each<[string, (next: object) => object]>([
    ['$ref', (next) => next],
    ['anyOf', (next) => ({ anyOf: [next, { ...next }] })],
    ['allOf', (next) => ({ allOf: [next, { ...next }] })],
  ])('a long chain of %s is followed', (_, link) => {
    expect(pathsOf(chain(3000, link, objectOf({ at: TIME })))).toEqual({ at: 'time.Time' });
  });

  test('shared parts are read and described once', () => {
    const shape = shapeFrom(chain(200, (next) => objectOf({ a: next, b: { ...next } }), TIME));
    const text = `${'{"a":{"b":'.repeat(100)}"${AT}"${'}}'.repeat(100)}`;
    const value = createCodec({ shape }).decode(text);
    expect(Array.from({ length: 100 }).reduce((at: any) => at.a.b, value)).toEqual(new Date(AT));
    expect(JSON.stringify(toJsonSchema(shape)).length).toBeLessThan(200 * 150);
  });

  test('of an intersection of many unions, only the common part is followed', () => {
    const unions = Array.from({ length: 50 }, (_, index) => ({ anyOf: [objectOf({ [index]: TIME }), objectOf({})] }));
    expect(pathsOf(objectOf({ at: TIME }, { allOf: unions }))).toEqual({ at: 'time.Time' });
  });
});

describe('Standard JSON Schema', () => {
  const standard = (
    validate?: (value: any) => unknown,
    input: (options: any) => object = () => objectOf({ at: TIME }),
  ) => ({
    '~standard': { version: 1, vendor: 'test', validate, jsonSchema: { input, output: () => ({}) } },
  });
  const wanting = (fits: (at: unknown) => boolean) => (value: any) =>
    fits(value.at) ? { value } : { issues: [{ message: 'No', path: ['at'] }] };

  test.each([
    ['there is no validator', undefined, new Date(AT)],
    ['the validator takes a Date', wanting((at) => at instanceof Date), new Date(AT)],
    ['the validator takes only text', wanting((at) => typeof at === 'string'), AT],
  ])('date-time is read rightly where %s', (_, validate, at) => {
    const codec = createCodec({ shape: shapeFrom(standard(validate)) });
    expect(codec.decode(`{"at":"${AT}"}`)).toEqual({ at });
    expect(codec.encode({ at })).toBe(`{"at":"${AT}"}`);
    if (validate) expect(errorOf(() => codec.decode('{}')).code).toBe('validation');
  });

  test('a library may know only draft 7, and one that knows none is refused', () => {
    const only = (wanted: string) => (options: any) => {
      if (options.target !== wanted) throw new Error('Unknown target');
      return objectOf({ at: TIME });
    };
    expect(pathsOf(standard(undefined, only('draft-07')))).toEqual({ at: 'time.Time' });
    expect(errorOf(() => shapeFrom(standard(undefined, only('none')))).message).toMatch(/Unknown target/);
  });
});
