import { Decimal, Duration } from 'typed-map-codec';

/** The order with this number, as the first release of the shop makes it. */
export function firstOrder(number) {
  return {
    id: 2n ** 60n + BigInt(number),
    placed: new Date(Date.UTC(2031, 3, 5) + number * 1001),
    total: new Decimal(number % 5000).plus('0.99'),
    hold: Duration.seconds(90 + (number % 600)),
    item: ['pen', 'ink', 'größere Mappe'][number % 3],
    labels: new Set(number % 2 ? ['gift', 'express'] : ['standard']),
  };
}

/** The second release adds a field that only some orders have. */
export function secondOrder(number) {
  return { ...firstOrder(number), ...(number % 2 === 0 && { coupon: { code: 'SPRING', until: new Date(2e12) } }) };
}

/** The options from which a serde derives the schema of one release's orders. */
export const schemaOf = (make) => ({ samples: [make(0), make(1)], name: 'Order', namespace: 'shop' });
