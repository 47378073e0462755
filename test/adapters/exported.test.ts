import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allAdapters } from '../../adapters/all.ts';
import { DEFAULT_LIMITS } from '../../src/core/limits/limits.ts';
import * as exported from '../../src/entries/adapters.ts';
import { cbor } from '../../src/entries/cbor.ts';
import * as core from '../../src/entries/core.ts';
import { type Adapter, createCodec, Decimal, defineAdapter } from '../../src/entries/index.ts';
import { seeded, value } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';

const { temporalAdapters: _, ...singles } = exported;
const { decimalAdapter } = singles;
const EVERY = Object.values(singles).flat() as Adapter[];

test('/adapters exports each built-in adapter', () => {
  const tagsOf = (adapters: Adapter[]) => adapters.map(({ tag }) => tag).sort();
  expect(tagsOf(EVERY)).toEqual(tagsOf(allAdapters({ limits: DEFAULT_LIMITS, intIsNumber: false })));
});

test('with them, /core writes and reads what the main entry does, in any order and with no defaults', () => {
  fc.assert(
    fc.property(
      value,
      fc.shuffledSubarray(EVERY, { minLength: EVERY.length }),
      fc.record({ defaults: fc.boolean(), integers: fc.constantFrom('bigint', 'number') }),
      (original, adapters, { defaults, integers }) => {
        const codec = core.createCodec({ adapters, defaults, integers });
        const text = createCodec({ integers }).encode(original);
        expect(codec.encode(original)).toBe(text);
        assertSame(codec.decode(text), original);
      },
    ),
    seeded(200),
  );
});

test('one counts as built-in: it follows the codec’s limits, and takes a format’s own type', () => {
  const strict = core.createCodec({ adapters: [decimalAdapter], limits: { maxDigits: 5 } });
  expect(errorOf(() => strict.decode('{"a|decimal.Decimal":"123456"}')).limit).toBe('maxDigits');
  const format = cbor({ native: true });
  const price = new Decimal('19.99');
  expect(core.createCodec({ format, adapters: [decimalAdapter] }).encode(price)).toEqual(
    createCodec({ format }).encode(price),
  );
});

test('a changed copy is the user’s own', () => {
  const rounding = defineAdapter({
    ...decimalAdapter,
    toText: (price: Decimal) => price.toFixed(1),
  } as Adapter<Decimal>);
  expect(createCodec({ adapters: [rounding] }).encode(new Decimal('1.26'))).toBe('{"|=decimal.Decimal":"1.3"}');
});
