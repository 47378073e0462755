import { formatPath, type Path } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { fromCaller, traced } from '../../../core/errors/trace.ts';
import { checkSize } from '../../../core/limits/limits.ts';
import { checkOptions, isBoolean } from '../../../core/options.ts';
import { toBytes } from '../../../core/text/text.ts';
import { isZeroWidth, type Schema, type Type } from '../schema/types.ts';
import { toError } from '../wire/fault.ts';
import { Input } from '../wire/input.ts';
import { skipValue } from '../wire/skip.ts';
import { prepare, type ToolOptions } from './options.ts';

/** The options of `createComparator`. */
export interface ComparatorOptions extends ToolOptions {
  /** Whether it compares bare datums, as `encode` gives them, which is quicker than values. Default: `false`. */
  readonly encoded?: boolean | undefined;
}

const order = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** As in Java, -0 comes before 0, and NaN last. */
function orderFloats(a: number, b: number): number {
  if (Object.is(a, b)) return 0;
  return order(a, b) || (Number.isNaN(a) || (Object.is(b, -0) && a === 0) ? 1 : -1);
}

function orderBytes(a: Uint8Array, b: Uint8Array): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return order(a[index] ?? -1, b[index] ?? -1);
}

/** Reads both inputs up to their first difference. */
function compare(type: Type, a: Input, b: Input): number {
  switch (type.kind) {
    case 'boolean':
      return order(a.boolean(), b.boolean());
    case 'int':
      return order(a.int(), b.int());
    case 'long':
      return order(a.bigint(), b.bigint());
    case 'enum':
      return order(a.index(type.symbols.length), b.index(type.symbols.length));
    case 'float':
      return orderFloats(a.float32(true), b.float32(true));
    case 'double':
      return orderFloats(a.float64(true), b.float64(true));
    // UTF-8 sorts by code point.
    case 'string':
    case 'bytes':
      return orderBytes(a.view(a.long()), b.view(b.long()));
    case 'fixed':
      return orderBytes(a.view(type.size), b.view(type.size));
    case 'union': {
      const index = a.index(type.branches.length);
      return order(index, b.index(type.branches.length)) || compare(type.branches[index] as Type, a, b);
    }
    case 'array':
      return compareItems(type.items, a, b);
    case 'record':
      if (type.isBox) a.limiter.enterBox(a.position);
      else a.limiter.enter(type.cost, a.position);
      for (const { type: part, attributes } of type.fields) {
        if (attributes.order === 'ignore') for (const input of [a, b]) skipValue(input, part);
        const sign = attributes.order === 'ignore' ? 0 : compare(part, a, b);
        if (sign) return attributes.order === 'descending' ? -sign : sign;
      }
      a.limiter[type.isBox ? 'boxes' : 'depth']--;
  }
  return 0;
}

function compareItems(type: Type, a: Input, b: Input): number {
  const zeroWidth = isZeroWidth(type);
  a.limiter.enter(0, a.position);
  let [left, right] = [a.count(zeroWidth), b.count(zeroWidth)];
  for (; left && right; left = left - 1 || a.count(zeroWidth), right = right - 1 || b.count(zeroWidth)) {
    const sign = compare(type, a, b);
    if (sign) return sign;
  }
  a.limiter.depth--;
  return order(left, right);
}

function refuseMaps(type: Type, path: Path, seen: Set<Type>): void {
  if (seen.size === seen.add(type).size) return;
  if (type.kind === 'map')
    fail('invalid-schema', [`Avro cannot sort by the map at ${formatPath(path)}`, 'give its field "order": "ignore"']);
  if (type.kind === 'array') refuseMaps(type.items, [...path, 0], seen);
  for (const branch of type.kind === 'union' ? type.branches : []) refuseMaps(branch, path, seen);
  for (const field of type.kind === 'record' ? type.fields : [])
    if (field.attributes.order !== 'ignore') refuseMaps(field.type, [...path, field.key], seen);
}

/**
 * Makes a function for `sort`, which gives -1, 0 or 1 for two values by Avro's sort order.
 * @example ['b', 'a'].sort(createComparator('string')); // ['a', 'b']
 */
export function createComparator(schema: Schema, options: ComparatorOptions = {}): (a: unknown, b: unknown) => number {
  return traced(createComparator, () => {
    const { encoded, ...others } = options ?? checkOptions(options, {});
    checkOptions({ encoded }, { encoded: isBoolean });
    const { type, rules, writerOf } = prepare(schema, others);
    refuseMaps(type, [], new Set());
    function inputOf(value: unknown): Input {
      const datum = encoded ? toBytes(value) : writerOf(type).toBytes(value);
      checkSize(datum, rules.limits);
      return new Input(datum, rules.limits);
    }
    return function comparator(a, b) {
      try {
        return compare(type, inputOf(a), inputOf(b));
      } catch (error) {
        throw fromCaller(toError(error), comparator);
      }
    };
  });
}
