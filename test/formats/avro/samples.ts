import { Complex, Decimal, Duration, Rat, Time, typed } from '../../../src/entries/index.ts';

/** Records that between them take every kind of type that derivation gives. Golden files hold them: only add exports. */
export const varied = () =>
  [
    {
      id: 1800000000123456789n,
      kg: 72.3,
      name: 'größe 港口',
      at: new Date('2020-01-02T03:04:05.678Z'),
      fine: Time.from('2020-01-02T03:04:05.000001Z'),
      finer: Time.from('2020-01-02T03:04:05.000000001Z'),
      local: Time.from('2020-01-02T03:04:05+01:00'),
      timeout: Duration.seconds(90),
      price: new Decimal('19.99'),
      share: new Rat(1n, 3n),
      wave: new Complex(1, 2),
      huge: 10n ** 25n,
      bytes: Uint8Array.of(0, 255),
      floats: Float32Array.of(1),
      'max-age': 5n,
      max_age: 1,
      box: { w: 2 },
      regions: new Set(['eu']),
      budgets: new Map([['read', Duration.seconds(5)]]),
      byNumber: new Map([[7, 'a']]),
      mixed: [1n, new Date(0), 'x', new URL('https://example.com/'), null, undefined],
      empty: [],
      nothing: {},
      foreign: typed('acme.Thing', { list: [1, 'x', null] }),
      failure: new RangeError('far'),
      maybe: null,
    },
  ].flatMap((first) => {
    const { maybe: _, kg: __, ...second } = first;
    return [first, second];
  });

/** Values that the schema of `varied` takes only under the profile `open`. Golden files hold them too. */
export const surprises = (): unknown[] => [
  { ...varied()[0], coupon: { code: 'X', until: new Date(0) }, tmc_rest: 1n },
  { id: 5, maybe: 'now text', name: null, kg: undefined },
  { at: Time.from('2020-01-02T03:04:05.000001+02:00'), fine: new Date(8e15), price: new Decimal('1e-30') },
  { box: { w: 'wide', h: 2 }, regions: new Set([1n]), budgets: new Map([[1, 2]]), empty: [[], {}], mixed: [true] },
  {},
  ['no object', 1n],
  Duration.seconds(1),
];
