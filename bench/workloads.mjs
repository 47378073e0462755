// Benchmark inputs. They hold only types that superjson, devalue and seroval also keep,
// so every library does the same job. The same seed gives the same values.

/** Numbers from 0 up to 1, the same ones for the same seed. */
export function random(seed) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

const WORDS = ['amber', 'basalt', 'cedar', 'delta', 'ember', 'fjord', 'größe', 'harbor', '港口', 'ivory'];

export function workloads(seed = 1, rows = 1000) {
  const next = random(seed);
  const below = (n) => Math.floor(next() * n);
  const word = () => WORDS[below(WORDS.length)];
  const date = () => new Date(1.6e12 + below(2e11));
  const id = () => BigInt(below(2 ** 31)) * 2n ** 31n + BigInt(below(2 ** 31));
  const times = (n, make) => Array.from({ length: n }, (_, i) => make(i));

  const order = (i) => ({
    id: id(),
    placedAt: date(),
    customer: { name: `${word()} ${word()}`, email: `user${i}@shop.example`, since: date() },
    paid: next() < 0.8,
    note: next() < 0.5 ? null : `leave at the ${word()} gate`,
    lines: times(1 + below(4), () => ({ sku: `SKU-${below(1e5)}`, quantity: 1 + below(9), price: below(1e5) / 100 })),
  });

  const service = (i) => ({
    host: `svc-${i}.internal.example`,
    port: 1024 + below(50000),
    enabled: next() < 0.9,
    weight: below(1000) / 1000,
    quota: id(),
    rotatedAt: date(),
    regions: new Set(times(3, word)),
    limits: new Map([
      ['read', id()],
      ['write', id()],
    ]),
  });

  const article = (i) => ({
    id: i,
    title: times(5, word).join(' '),
    score: next(),
    tags: times(3, word),
    author: { name: word(), verified: next() < 0.5 },
  });

  return {
    message: order(0),
    config: { version: 3, services: Object.fromEntries(times(20, (i) => [`service${i}`, service(i)])) },
    records: { orders: times(rows, order) },
    plain: { articles: times(rows, article) },
  };
}
