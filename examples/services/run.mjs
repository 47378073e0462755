// Starts two services on this machine, acts as their client, and stops them. Run it with `npm run start:services`.
import { createCodec } from 'typed-map-codec';
import { readBody, readStream } from 'typed-map-codec/http';
import { startOrders } from './orders.mjs';
import { startPricing } from './pricing.mjs';

const pricing = await startPricing();
const orders = await startOrders(pricing.url);

const heading = (text) => console.log(`\n── ${text}`);
const post = (body, type, accept = type) =>
  fetch(`${orders.url}/orders`, { method: 'POST', body, headers: { 'content-type': type, accept } });
const order = { item: 'pen', count: 3, due: new Date('2031-04-05T09:00:00Z'), card: '4242424242424242' };

try {
  heading('An order goes in as MessagePack, is priced over CBOR, and comes back as YAML without its card number');
  const placed = await post(
    createCodec({ format: 'msgpack' }).encode(order),
    'application/msgpack',
    'application/yaml',
  );
  console.log((await placed.text()).trimEnd());

  heading('Another goes in and comes back as Avro');
  const avro = createCodec({ format: 'avro' }).encode({ ...order, item: 'ink' });
  console.log(await readBody(await post(avro, 'application/avro')));

  heading('GET /orders.cbor streams them');
  for await (const { id, total } of readStream(await fetch(`${orders.url}/orders.cbor`))) console.log(id, total);

  heading('Bad requests get a status and a reason');
  const json = createCodec();
  for (const response of [
    await post(json.encode({ ...order, due: 'soon' }), 'application/json'),
    await post('<order/>', 'application/xml'),
    await fetch(`${orders.url}/orders`, { headers: { accept: 'text/csv' } }),
  ]) {
    console.log(response.status, (await response.text()).trimEnd());
  }
} finally {
  orders.close();
  pricing.close();
}
