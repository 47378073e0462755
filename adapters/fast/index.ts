import { type Adapter, hasProperties, type TextAdapter } from '../../src/core/adapters/adapter.ts';
import type { AdapterSettings } from '../../src/core/rules.ts';
import { isInt64 } from '../integer.ts';
import { parseInt64, parseShortInteger } from './int64.ts';
import { formatMilliseconds, parseUtcMilliseconds } from './time.ts';

type Full<T> = Required<TextAdapter<T>>;

/** Puts a fast path before the adapters of `int`, `*big.Int` and `time.Time`. `/core` does without, to stay small. */
export function withFastText(adapters: Adapter[], { intIsNumber, limits }: AdapterSettings): Adapter[] {
  return adapters.map((adapter) => {
    if ('isFast' in adapter) return adapter;
    if (adapter.tag === 'time.Time') return { ...fastTime(adapter as Full<Date>), isFast: true };
    if (adapter.tag === 'int' && intIsNumber) return { ...fastWhole(adapter as Full<number>), isFast: true };
    const isLong = adapter.tag === 'int' || (adapter.tag === '*big.Int' && limits.maxDigits >= 20);
    return isLong ? { ...fastInt(adapter as Full<bigint>), isFast: true } : adapter;
  }) as Adapter[];
}

function fastInt(plain: Full<bigint>): Full<bigint> {
  return {
    ...plain,
    toText: (value) => (isInt64(value) ? value.toString() : plain.toText(value)),
    fromText: (text) => parseInt64(text) ?? plain.fromText(text),
  };
}

function fastWhole(plain: Full<number>): Full<number> {
  return {
    ...plain,
    toText: (value) => (typeof value === 'number' ? `${value}` : plain.toText(value)),
    fromText: (text) => parseShortInteger(text) ?? plain.fromText(text),
  };
}

function fastTime(plain: Full<Date>): Full<Date> {
  return {
    ...plain,
    toText(date) {
      // A `Time` has properties too.
      const time = hasProperties(date) ? NaN : date.getTime();
      return Number.isNaN(time) ? plain.toText(date) : formatMilliseconds(time);
    },
    fromText(text) {
      const time = parseUtcMilliseconds(text);
      return Number.isNaN(time) ? plain.fromText(text) : new Date(time);
    },
  };
}
