// The pricing service: it quotes an exact total, and says how long the quote holds.
import { Decimal, Duration } from 'typed-map-codec';
import { readBody, send } from 'typed-map-codec/http';
import { serve } from './serve.mjs';

const PRICES = { pen: new Decimal('1.10'), ink: new Decimal('19.99') };

export function startPricing() {
  return serve({
    async 'POST /quotes'(req, res) {
      const { item, count } = await readBody(req);
      await send(req, res, { total: PRICES[item].times(count), holds: Duration.minutes(15) });
    },
  });
}
