import { readFileSync } from 'node:fs';
import { createFileRegistry, fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { Duration, Time } from '../../../src/entries/index.ts';

// Made in this folder by `protoc --include_imports -o schemas.binpb shop.proto legacy.proto`.
const registry = createFileRegistry(
  fromBinary(FileDescriptorSetSchema, readFileSync('test/formats/protobuf/schemas.binpb')),
);

export const OrderSchema = registry.getMessage('shop.Order')!;
export const LineSchema = registry.getMessage('shop.Line')!;
export const ScalarsSchema = registry.getMessage('shop.Scalars')!;
export const TicketSchema = registry.getMessage('legacy.Ticket')!;

/** What an `Order` of no bytes reads as. */
export const emptyOrder = () => ({ id: 0n, status: 0, lines: [], stock: {}, shelves: {}, children: [] });

export const ORDER = {
  ...emptyOrder(),
  id: 9007199254740993n,
  placedAt: Time.from('1969-12-31T23:59:59.000000001Z'),
  wait: Duration.seconds(-1.5),
  status: 1,
  lines: [
    { sku: 'größe', count: 2 },
    { sku: '', count: 0 },
  ],
  stock: { ['__proto__']: -1n },
  shelves: { '-3': { sku: 'b', count: 1 } },
  card: '',
  floor: 0,
  note: '',
  extra: { since: new Date(0) },
  anything: null,
  things: [1n, 2n],
  parent: emptyOrder(),
};

export const TICKET = { id: 0, kind: 2, reply: [{ text: 'a', follows: { id: 1, reply: [{}] } }, {}] };
