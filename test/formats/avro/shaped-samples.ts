import { z } from 'zod';
import { Duration, defineShape, type Shape, shapeFrom, typed } from '../../../src/entries/index.ts';

/** Shapes that between them declare every kind of type, each with a value. Golden files hold the values. */
export function shaped() {
  const Part = z.object({
    sku: z.string(),
    get parts() {
      return z.array(Part);
    },
  });
  const Order = z.object({
    id: z.bigint(),
    placed: z.date(),
    hold: z.instanceof(Duration),
    state: z.enum(['open', 'paid']),
    count: z.int().nullable().default(1),
    note: z.string().optional(),
    coupon: z.union([z.string(), z.number()]).nullable(),
    tags: z.set(z.string()),
    scores: z.record(z.string(), z.number()),
    part: Part,
  });
  const order = {
    id: 7n,
    placed: new Date(0),
    hold: Duration.seconds(90),
    state: 'paid',
    count: 2,
    coupon: 5,
    tags: new Set(['gift']),
    scores: { a: 0.5 },
    part: { sku: 'a', parts: [{ sku: 'b', parts: [] }] },
  };
  const row = {
    day: typed('temporal.PlainDate', '1957-12-01'),
    at: typed('temporal.PlainDateTime', '2024-03-01T10:00:00.5'),
    key: typed('uuid.UUID', '123e4567-e89b-12d3-a456-426614174000'),
    port: 80,
    ids: [1n],
  };
  const types = { day: row.day.tag, at: row.at.tag, key: row.key.tag, port: 'uint16', 'ids[*]': 'int' };
  return { declaration: [shapeFrom(Order) as Shape, order], paths: [defineShape(types), row] } as const;
}
