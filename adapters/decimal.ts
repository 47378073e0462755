import { Decimal } from 'decimal.js';
import type { Builtin } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { checkDigits, type Limits, limitError } from '../src/core/limits/limits.ts';
import { isObject } from '../src/core/model/objects.ts';
import type { AdapterSettings } from '../src/core/rules.ts';
import { parseFloat64 } from './float.ts';

// It is exported from here, so that a bundle which takes something else from the main entry does not get decimal.js.
export { Decimal };

/** A number that has at most nine digits more than its text has characters, such as `19.99` or CBOR's `1999e-2`. */
const PLAIN = /^-?\d+(?:\.\d+|e-?\d)?$/;

let Unbounded: typeof Decimal | undefined;

/** Makes a `Decimal` of exactly this number. The global `minE` and `maxE` would turn some into zero or infinity. */
function exactDecimal(text: string): Decimal {
  Unbounded ??= Decimal.clone({ defaults: true });
  const { s, e, d } = new Unbounded(text);
  // The parser's list of digits has spare slots, which would double what the value holds.
  return Object.assign(new Decimal(0), { s, e, d: d?.slice() ?? null });
}

function withinLimit(value: Decimal, limits: Limits): Decimal {
  const digits = Math.max(value.e, 0) + 1 + value.decimalPlaces();
  if (digits > limits.maxDigits) throw limitError('The number', 'maxDigits', limits);
  return value;
}

/** decimal.js's `Decimal`, from any copy or clone, as `decimal.Decimal`. */
export function decimalAdapter({ limits }: AdapterSettings): Builtin<Decimal> {
  return {
    tag: 'decimal.Decimal',
    class: Decimal,
    // The prototype of every copy has this mark as its own; that of a subclass only inherits it.
    test: (value) =>
      isObject(value) && Decimal.isDecimal(value) && Object.hasOwn(Object.getPrototypeOf(value), 'toStringTag'),
    budgetCost: (text: string) => Math.max(text.length * 12, 160),
    // Unlike `toString`, `toFixed` never uses an exponent, whatever the settings. It drops the sign of zero.
    toText: (value) => (value.isZero() && value.isNegative() ? '-0' : withinLimit(value, limits).toFixed()),
    fromText(given) {
      if (given.length + 9 < limits.maxDigits && PLAIN.test(given)) return exactDecimal(given);
      const text = checkDigits(given.trim(), limits);
      if (/^[-+]?\.?(nan|inf(inity)?)$/i.test(text)) return new Decimal(parseFloat64(text));
      if (!/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text))
        fail('invalid-payload', 'expected a number such as 19.99');
      return withinLimit(exactDecimal(text), limits);
    },
  };
}
