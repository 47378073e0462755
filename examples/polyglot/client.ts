// The client sends an order to the service, and prints the type that each rich value had at each stop.
import { createCodec, Decimal, Duration, Rat, Time } from 'typed-map-codec';

const order = {
  id: 9007199254740993n,
  placedAt: new Date('2031-04-05T10:00:00Z'),
  customer: {
    name: 'Ada',
    since: Time.from('2019-11-10T23:00:00.000000001+01:00'),
    homepage: new URL('https://ada.example/'),
    card: 60110009901394241234n,
  },
  lines: [
    {
      sku: 'kettle',
      quantity: 2,
      price: new Decimal('19.99'),
      discount: Rat.parse('1/2'),
      warranty: Duration.days(365),
    },
    { sku: 'tea', quantity: 1, price: new Decimal('4.5'), discount: Rat.parse('1/10'), warranty: Duration.days(30) },
  ],
  total: new Decimal(0),
  shipAt: new Date(0),
  retries: [Duration.seconds(90), Duration.hours(2)],
  tags: new Set(['gift', 'fragile']),
  stock: new Map([
    ['us', 3n],
    ['eu', 12n],
  ]),
  signature: Uint8Array.of(0xca, 0xfe),
  note: null,
};

interface Message {
  order: typeof order;
  seen: Record<'Go' | 'Python', Record<string, string>>;
}

/** The values that JSON has no type for, with their paths. */
function richValues(value: unknown, path = 'order'): [path: string, value: object | bigint][] {
  if (typeof value === 'bigint') return [[path, value]];
  if (typeof value !== 'object' || value === null) return [];
  if (!Array.isArray(value) && value.constructor !== Object) return [[path, value]];
  return Object.entries(value).flatMap(([step, item]) => richValues(item, `${path}.${step}`));
}

function show(value: object | bigint): string {
  if (value instanceof Set || value instanceof Map) return [...value].join(' ');
  return value instanceof Date ? value.toJSON() : String(value);
}

for (const format of ['json', 'msgpack'] as const) {
  const codec = createCodec({ format });
  const response = await fetch(process.argv[2] as string, {
    method: 'POST',
    headers: { 'content-type': format === 'json' ? 'application/json' : 'application/vnd.msgpack' },
    body: codec.encode({ order }),
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = codec.decode<Message>(new Uint8Array(await response.arrayBuffer()));

  const rows = richValues(reply.order).map(([path, value]) => {
    const type = Object.prototype.toString.call(value).slice(8, -1);
    const name = type === 'Object' ? value.constructor.name : type;
    return [path, reply.seen.Go[path], reply.seen.Python[path], name, show(value)];
  });
  // The service sorts the keys of MessagePack, so both tables are sorted.
  rows.sort();
  for (const row of [[format, 'Go', 'Python', 'TypeScript', 'Value'], ...rows, []]) {
    const cells = row.map((cell, column) => String(cell).padEnd(column ? 16 : 25));
    console.log(cells.join('').trimEnd());
  }
}
