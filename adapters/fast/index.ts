import { type Adapter, hasProperties, type TextAdapter } from '../../src/core/adapter.ts';
import type { AdapterSettings } from '../../src/core/rules.ts';
import { isInt64 } from '../integer.ts';
import { parseInt64 } from './int64.ts';
import { formatMilliseconds, parseUtcMilliseconds } from './time.ts';

type Full<T> = Required<TextAdapter<T>>;

/** Puts a fast path before the adapters of `int` and `time.Time`. `/core` does without, to stay small. */
export function quicken(adapters: Adapter[], { intIsNumber }: AdapterSettings): Adapter[] {
  return adapters.map((adapter) => {
    if ('isQuick' in adapter) return adapter;
    if (adapter.tag === 'time.Time') return { ...quickTime(adapter as Full<Date>), isQuick: true };
    return adapter.tag === 'int' && !intIsNumber ? { ...quickInt(adapter as Full<bigint>), isQuick: true } : adapter;
  }) as Adapter[];
}

function quickInt(plain: Full<bigint>): Full<bigint> {
  return {
    ...plain,
    toText: (value) => (isInt64(value) ? value.toString() : plain.toText(value)),
    fromText: (text) => parseInt64(text) ?? plain.fromText(text),
  };
}

function quickTime(plain: Full<Date>): Full<Date> {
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
