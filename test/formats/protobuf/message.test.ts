import { create, createFileRegistry, fromBinary, toBinary, toJson } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, timestampFromMs } from '@bufbuild/protobuf/wkt';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readBody, readStream, respond } from '../../../src/entries/http.ts';
import { createCodec, Decimal, defineShape, Time, typed } from '../../../src/entries/index.ts';
import { protobuf } from '../../../src/entries/protobuf.ts';
import { duration, seeded, text, value } from '../../support/arbitraries.ts';
import { assertSame, collect, errorOf } from '../../support/assert.ts';
import { fromHex, toHex } from '../bytes-support.ts';
import { emptyOrder, LineSchema, ORDER, OrderSchema, ScalarsSchema, TICKET, TicketSchema } from './schemas.ts';

const [orders, lines, scalars, tickets] = [OrderSchema, LineSchema, ScalarsSchema, TicketSchema].map((schema) =>
  createCodec({ format: protobuf({ schema }) }),
);

test('every scalar type is written as the package writes it, and comes back', () => {
  const [int64, uint64] = [fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0n, 2n ** 64n - 1n)];
  const [int32, uint32, bytes] = [fc.integer(), fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.uint8Array()];
  // biome-ignore format: a table
  const message = fc.record({
    aDouble: fc.double({ noNaN: true }), aFloat: fc.float({ noNaN: true }), anInt64: int64, aUint64: uint64, anInt32: int32,
    aFixed64: uint64, aFixed32: uint32, aBool: fc.boolean(), aString: text, someBytes: bytes, aUint32: uint32, anSfixed32: int32,
    anSfixed64: int64, anSint32: int32, anSint64: int64, packed: fc.array(int64), unpacked: fc.array(int32), words: fc.array(text),
    flags: bytes.map((item) => ({ false: item })), digits: uint64.map(String),
  }, { noNullPrototype: true });
  fc.assert(
    fc.property(message, (original) => {
      const data = scalars.encode(original);
      expect(toHex(data)).toBe(toHex(toBinary(ScalarsSchema, create(ScalarsSchema, original as never))));
      assertSame(scalars.decode(data), original);
    }),
    seeded(300),
  );
});

test("a map's entry with no value has the enum's first value, which in proto2 need not be 0", () => {
  // The schema is built by hand, since some versions of protoc refuse such an enum in a map.
  const key = { name: 'key', number: 1, label: 1, type: 9 };
  const entry = {
    name: 'KindsEntry',
    field: [key, { name: 'value', number: 2, label: 1, type: 14, typeName: '.Kind' }],
    options: { mapEntry: true },
  };
  const file = create(FileDescriptorProtoSchema, {
    name: 'board.proto',
    enumType: [
      {
        name: 'Kind',
        value: [
          { name: 'BUG', number: 1 },
          { name: 'WISH', number: 2 },
        ],
      },
    ],
    messageType: [
      {
        name: 'Board',
        field: [{ name: 'kinds', number: 1, label: 3, type: 11, typeName: '.Board.KindsEntry' }],
        nestedType: [entry],
      },
    ],
  });
  const boards = createCodec({
    format: protobuf({ schema: createFileRegistry(file, () => undefined).getMessage('Board')! }),
  });
  assertSame(boards.decode(fromHex('0a03 0a0161 0a05 0a0162 1002')), { kinds: { a: 1, b: 2 } });
});

test('the well-known types are ordinary values', () => {
  assertSame(orders.decode(orders.encode(ORDER)), ORDER);
  expect(toJson(OrderSchema, fromBinary(OrderSchema, orders.encode(ORDER)))).toMatchObject({
    id: '9007199254740993',
    placedAt: '1969-12-31T23:59:59.000000001Z',
    wait: '-1.500s',
    status: 'STATUS_PAID',
    shelves: { '-3': { sku: 'b', count: 1 } },
    card: '',
    floor: 0,
    note: '',
    extra: { 'since|time.Time': '1970-01-01T00:00:00Z' },
    anything: null,
    things: [{ '|=int': '1' }, { '|=int': '2' }],
  });
  const placedAt = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  fc.assert(
    fc.property(placedAt, duration, value, (placedAt, wait, anything) => {
      const order = {
        ...emptyOrder(),
        placedAt,
        wait,
        extra: { anything },
        things: [anything],
        anything: anything ?? null,
      };
      assertSame(orders.decode(orders.encode(order)), order);
    }),
    seeded(200),
  );
});

describe('generated messages', () => {
  const order = create(OrderSchema, {
    placedAt: timestampFromMs(5),
    payment: { case: 'voucher', value: { sku: 'a' } },
    extra: { 'a|int': [1] },
    note: 'n',
    children: [{}],
  } as never);
  const ticket = fromBinary(TicketSchema, tickets.encode(TICKET));

  test.each([
    [OrderSchema, order],
    [TicketSchema, ticket],
  ])('of %s come back as they were', (schema, message) => {
    const codec = createCodec({ format: protobuf({ schema, messages: true }) });
    expect(toHex(codec.encode(message))).toBe(toHex(toBinary(schema, message)));
    expect(codec.decode(codec.encode(message))).toStrictEqual(message);
  });

  test('are taken without the option too, and read as plain objects', () => {
    expect(orders.decode(orders.encode(order))).toMatchObject({
      placedAt: new Date(5),
      voucher: { sku: 'a', count: 0 },
    });
    assertSame(tickets.decode(tickets.encode(ticket)), {
      ...TICKET,
      reply: [{ text: 'a', follows: { id: 1, reply: [{}] } }, {}],
    });
  });

  test('are checked before the package reads them, and share no memory with the input', () => {
    const codec = createCodec({ format: protobuf({ schema: ScalarsSchema, messages: true }) });
    expect(errorOf(() => codec.decode(fromHex('2a00')))).toMatchObject({ code: 'schema-mismatch', path: ['anInt32'] });
    const data = fromHex('6201 07');
    const { someBytes } = codec.decode<{ someBytes: Uint8Array }>(data);
    data.fill(0);
    expect([...someBytes]).toEqual([7]);
  });
});

test('fields that the schema lacks go back as they came', () => {
  const data = fromHex("0a01'a' 1801 210000000000000000 2a01ff 33 0801 34 3d00000000");
  expect(toHex(lines.encode(lines.decode(data)))).toBe(toHex(data));
  expect(lines.decode<any>(data).$unknown).toEqual(fromBinary(LineSchema, data).$unknown);
});

test('joined messages merge, and a list reads packed or not', () => {
  const parts = [
    { card: 'a', parent: { id: 1n }, extra: { a: 1 } },
    { voucher: {}, parent: { status: 1 }, extra: { b: 2 } },
  ];
  assertSame(orders.decode(Buffer.concat(parts.map(orders.encode))), {
    ...emptyOrder(),
    voucher: { sku: '', count: 0 },
    parent: { ...emptyOrder(), id: 1n, status: 1 },
    extra: { a: 1, b: 2 },
  });
  expect(scalars.decode(fromHex('980101 a20102 0102'))).toMatchObject({ packed: [-1n], unpacked: [1, 2] });
});

test('pins, whole numbers and the options for numbers', () => {
  expect(orders.encode({ id: 5, floor: typed('uint8', 2n), note: undefined })).toEqual(
    orders.encode({ id: 5n, floor: 2 }),
  );
  const loose = createCodec({ format: protobuf({ schema: ScalarsSchema, roundFloats: true }), integers: 'number' });
  expect(loose.decode(loose.encode({ aFloat: 0.1, anInt64: 5 }))).toMatchObject({
    aFloat: Math.fround(0.1),
    anInt64: 5,
  });
  expect(errorOf(() => scalars.encode({ aFloat: 0.1 })).message).toMatch(/roundFloats.*aFloat/);
});

const cyclic: any = {};
cyclic.parent = cyclic;

test.each<[unknown, unknown[], RegExp]>([
  [[], [], /a map for shop.Order/],
  [{ placed_at: new Date(0) }, ['placed_at'], /spell it placedAt/],
  [{ lines: [{ sku: 5 }] }, ['lines', 0, 'sku'], /a string, found 5/],
  [{ lines: [{ count: -1 }] }, ['lines', 0, 'count'], /range of uint32/],
  [{ id: 2 ** 53 }, ['id'], /whole number/],
  [{ id: new Decimal(1) }, ['id'], /Decimal/],
  [{ note: null }, ['note'], /leave the field out/],
  [{ card: '\ud800' }, ['card'], /surrogate/],
  [{ card: '', voucher: {} }, ['voucher'], /Only one of card and voucher/],
  [{ status: 'STATUS_PAID' }, ['status'], /number of the enum/],
  [{ shelves: { '01': {} } }, ['shelves', '01'], /no sint32/],
  [{ placedAt: Time.from('2020-01-01T00:00:00+01:00') }, ['placedAt'], /offset/],
  [{ placedAt: new Date(NaN) }, ['placedAt'], /valid date/],
  [{ extra: { a: [Symbol()] } }, ['extra', 'a', 0], /symbol/],
  [{ parent: create(LineSchema) }, ['parent'], /Expected a shop.Order/],
  [{ $unknown: [{ no: 99, wireType: 2, data: Uint8Array.of(5) }] }, ['$unknown'], /unknown fields/],
  [cyclic, ['parent'], /itself/],
])('%o is refused with its path', (order, path, message) => {
  expect(errorOf(() => orders.encode(order))).toMatchObject({ path, reason: expect.stringMatching(message) });
});

test.each<[string, string, string, unknown[]]>([
  ['a wrong wire type', '2a02 0801', 'schema-mismatch', ['lines', 0, 'sku']],
  ['a number past its message', '2a01 10 01', 'syntax', ['lines', 0]],
  ['a time past the year 9999', '1207 08808080808010', 'invalid-payload', ['placedAt']],
  ['a duration past 292 years', '1a06 088080808040', 'invalid-payload', ['wait']],
  ['a stray end of a group', 'fc01', 'syntax', []],
])('%s is refused with its place', (_, hex, code, path) => {
  expect(errorOf(() => orders.decode(fromHex(hex)))).toMatchObject({ code, path, offset: expect.any(Number) });
});

test('a required field must be there, both ways', () => {
  for (const run of [() => tickets.encode({}), () => tickets.decode(new Uint8Array())]) {
    expect(errorOf(run)).toMatchObject({ code: 'schema-mismatch', path: ['id'] });
  }
});

test('depth and cost are bounded both ways, and ordinary messages open up to maxBytes', () => {
  const tight = createCodec({ format: protobuf({ schema: OrderSchema }), limits: { maxDepth: 5, maxBytes: 2 ** 20 } });
  const deep = Array.from({ length: 5 }).reduce((parent) => ({ parent }), {});
  const costly = { children: Array(200_000).fill({}) };
  for (const [order, limit] of [
    [deep, 'maxDepth'],
    [costly, 'maxBytes'],
  ]) {
    for (const run of [() => tight.encode(order), () => tight.decode(orders.encode(order))])
      expect(errorOf(run).limit).toBe(limit);
  }
  const order = (id: number) => ({
    id,
    placedAt: new Date(id * 1e7),
    card: 'visa',
    lines: [{ sku: `sku-${id}`, count: 1 }],
  });
  const data = tight.encode({ children: Array.from({ length: 27_000 }, (_, id) => order(id)) });
  expect(data.length).toBeGreaterThan(2 ** 20 * 0.85);
  expect(tight.decode<any>(data).children).toHaveLength(27_000);
});

test('it stands beside JSON over HTTP, with an empty message too', async () => {
  const options = { formats: ['json', protobuf({ schema: OrderSchema })] as const };
  const get = (accept: string) => new Request('http://127.0.0.1/', { headers: { accept } });
  for (const accept of ['application/json', 'application/x-protobuf']) {
    for (const order of [ORDER, emptyOrder()])
      assertSame(await readBody(respond(get(accept), order, options), options), order);
    const streamed = respond(get(accept), ReadableStream.from([ORDER, emptyOrder()]), options);
    assertSame(await collect(readStream(streamed, options)), [ORDER, emptyOrder()]);
  }
});

test('a shape has nothing to add to a schema', () => {
  const shaped = createCodec({ format: protobuf({ schema: OrderSchema }), shape: defineShape({ id: 'string' }) });
  assertSame(shaped.decode(shaped.encode(ORDER)), ORDER);
});

test('what is no schema is refused with what to install', () => {
  expect(errorOf(() => protobuf({ schema: 'shop.proto' as never })).message).toMatch(/install @bufbuild\/protobuf/);
  expect(errorOf(() => protobuf({ messages: true })).code).toBe('invalid-option');
});
