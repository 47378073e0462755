import type { Times } from '../../bytes/dialect.ts';
import { readDate, writeDate } from '../../bytes/fast-path/date.ts';
import { Kind, kindOfHead } from '../../bytes/items/heads.ts';
import { distinctKeys, sharedToNative } from '../../bytes/native/to-native.ts';
import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { KnownTag } from './tags.ts';

/** For each of the codec's tags that has a CBOR tag: its number, and a pattern for the payloads that it can hold. */
export const NATIVE_TAGS: Readonly<Record<string, readonly [number: KnownTag, text?: RegExp]>> = {
  'time.Time': [KnownTag.DateTime, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)$/],
  'decimal.Decimal': [KnownTag.DecimalFraction, /^(?!-0$)-?\d+(?:\.\d+)?$/],
  '*big.Rat': [KnownTag.Rational, /^-?\d+(?:\/\d+)?$/],
  'js.Set': [KnownTag.Set],
  'js.Map': [KnownTag.Map],
};

/** CBOR's own types: those that MessagePack has too, `undefined`, and the tags above. */
export function toNative(tag: string, payload: Node, rules: Rules): Node | undefined {
  const { registry, limits } = rules;
  if (tag === 'js.Undefined' && payload === '') return new Box(tag, payload);
  const common = sharedToNative(tag, payload, rules);
  if (common !== undefined || !Object.hasOwn(NATIVE_TAGS, tag)) return common;
  const [number, text] = NATIVE_TAGS[tag] as (typeof NATIVE_TAGS)[string];
  // A decimal comes back with an exponent, whose digits count towards the limit too.
  const fits = text
    ? typeof payload === 'string' && text.test(payload) && payload.length + 9 < limits.maxDigits
    : tag === 'js.Map'
      ? distinctKeys(payload)
      : Array.isArray(payload);
  return fits && hasBuiltin(registry, tag) && !registry.byTag.has(`cbor.Tag[${number}]`)
    ? new Box(tag, payload)
    : undefined;
}

/** Tag 0, for a time in UTC with whole milliseconds. */
export const cborTimes: Times = {
  write(output, time) {
    output.head(Kind.Tag, KnownTag.DateTime);
    return writeDate(output, time);
  },
  read(input, head) {
    if (kindOfHead(head) !== Kind.Tag || input.argument(head) !== KnownTag.DateTime || input.peek() !== Kind.Text)
      return NaN;
    const length = input.length(input.head());
    const start = input.skip(Math.max(length, 0));
    return readDate(input.bytes, start, input.position);
  },
};
