// The orders service: it takes an order in any format, asks the pricing service in CBOR, and streams what it has.
import { fetchValue, publicView, readBody, send } from 'typed-map-codec/http';
import { z } from 'zod';
import { serve } from './serve.mjs';

const NewOrder = z.object({ item: z.enum(['pen', 'ink']), count: z.int().positive(), due: z.date(), card: z.string() });

class Order {
  constructor(fields) {
    Object.assign(this, fields);
  }

  [publicView]() {
    const { id, item, due, total, holds, card } = this;
    return { id, item, due, total, holds, cardEnding: card.slice(-4) };
  }
}

export function startOrders(pricingUrl) {
  const orders = [];
  let nextId = 2n ** 60n;

  function quote({ item, count }) {
    const options = { body: { item, count }, format: 'cbor', signal: AbortSignal.timeout(10_000) };
    // A bad answer from pricing is no fault of our own client, so its status must not be passed on.
    return fetchValue(`${pricingUrl}/quotes`, options).catch((cause) => {
      throw new Error('Pricing failed', { cause });
    });
  }

  async function* all() {
    yield* orders;
  }

  return serve({
    async 'POST /orders'(req, res) {
      const fields = await readBody(req, { schema: NewOrder });
      const order = new Order({ id: nextId++, ...fields, ...(await quote(fields)) });
      orders.push(order);
      await send(req, res, order, { status: 201 });
    },
    'GET /orders': (req, res) => send(req, res, all(), { extension: true }),
  });
}
