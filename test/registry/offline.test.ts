import { expect, test } from 'vitest';
import { type ConfluentAvroOptions, confluentAvro } from '../../src/entries/avro.ts';
import { createCodec } from '../../src/entries/index.ts';
import { createSerde } from '../../src/entries/registry.ts';
import { field, hex, join, record } from '../formats/avro/support.ts';
import { collect, errorOf, rejectionOf } from '../support/assert.ts';

const codecOf = (options: ConfluentAvroOptions, settings = {}) =>
  createCodec({ ...settings, format: confluentAvro(options) });
const first = record('Said', { text: 'string' });
const second = record('Said', { text: 'string', n: field('int', { default: 5 }) });
const GUID = '00112233-4455-6677-8899-aabbccddeeff';
const [one, two] = [hex('00 00000001 04 6869'), hex('00 00000002 02 0a 0a')];

test.each([
  [first, { text: 'hi' }],
  ['bytes', Uint8Array.of(1, 2)],
])('it reads and writes the messages of a serde: %j', async (schema, value) => {
  const message = await createSerde({ schema }).encode('s', value);
  expect(codecOf({ schema }).decode(message)).toEqual(value);
  expect(codecOf({ schema, id: 1 }).encode(value)).toEqual(message);
});

test('each id or GUID has its schema, which is read as the newest', () => {
  const codec = codecOf({ schema: second, id: 2, schemas: { 1: first, [GUID.toUpperCase()]: first } });
  const messages = [one, two, hex(`01 ${GUID.replaceAll('-', '')} 00`), hex('')];
  expect(messages.map(codec.decode)).toEqual([{ text: 'hi', n: 5 }, { text: '\n', n: 5 }, { text: '', n: 5 }, null]);
});

test.each([
  ['00 00000009 00', 'not-found', 1],
  ['07 00000001 00', 'syntax', 0],
  ['00 0000', 'truncated', 3],
  ['00 00000001 04 68', 'truncated', 6],
  ['00 00000001 00 00', 'syntax', 6],
])('%s is refused at its place', (bytes, code, offset) => {
  expect(errorOf(() => codecOf({ schema: first, id: 1 }).decode(hex(bytes)))).toMatchObject({ code, offset });
});

test('a stream is cut anywhere, with or without line breaks', async () => {
  const codec = codecOf({ schemas: { 1: first, 2: second } });
  const long = codecOf({ schema: first, id: 1 }).encode({ text: 'x'.repeat(9000) });
  const bytes = join(one, [10], two, long, two, [10]);
  for (const size of [1, 3, 5000, bytes.length]) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
      bytes.subarray(index * size, (index + 1) * size),
    );
    expect((await collect(codec.decodeStream<any>(chunks))).map(({ text }) => text.length)).toEqual([2, 1, 9000, 1]);
  }
  const writer = codecOf({ schema: first, id: 1 });
  expect(join(...(await collect(writer.encodeStream([{ text: 'hi' }, { text: 'hi' }]))))).toEqual(join(one, one));
});

test('a stream refuses a second id for one schema, a cut message and a huge one', async () => {
  const failure = (bytes: Uint8Array, settings = {}) =>
    rejectionOf(collect(codecOf({ schema: first }, settings).decodeStream([bytes])));
  expect(await failure(join(one, two))).toMatchObject({ code: 'not-found', record: 2, offset: 9 });
  expect(await failure(join(one, one.subarray(0, 7)))).toMatchObject({ code: 'truncated', record: 2, offset: 14 });
  expect(
    await failure(join(hex('00 00000001 feffff0f'), new Uint8Array(200)), { limits: { maxBytes: 99 } }),
  ).toMatchObject({ code: 'limit' });
});

test('its options are checked', () => {
  for (const options of [
    {},
    { id: 1 },
    { schema: first, id: -1 },
    { schemas: { x: first } },
    { schema: first, nope: 1 },
  ])
    expect(errorOf(() => confluentAvro(options as never)).code).toBe('invalid-option');
  expect(errorOf(() => codecOf({ schema: first }).encode({ text: '' })).code).toBe('invalid-option');
});
