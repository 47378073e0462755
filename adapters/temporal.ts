import type { Adapter } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { traced } from '../src/core/errors/trace.ts';

const TYPES = [
  'Instant',
  'ZonedDateTime',
  'PlainDate',
  'PlainTime',
  'PlainDateTime',
  'PlainYearMonth',
  'PlainMonthDay',
  'Duration',
] as const;
const SUBSECOND = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'];
const DURATION_FIELDS = ['years', 'months', 'weeks', 'days', 'hours', 'minutes', ...SUBSECOND];

/** The `Temporal` namespace, native or from a polyfill. */
export type TemporalLike = {
  readonly [Name in (typeof TYPES)[number]]: { readonly prototype: object; from(text: string): object };
};

/**
 * Adapters for the Temporal types of your implementation, tagged `temporal.Instant` and so on.
 * @example
 * const codecFor = (Temporal: Parameters<typeof temporalAdapters>[0]) =>
 *   createCodec({ adapters: temporalAdapters(Temporal) });
 */
export function temporalAdapters(Temporal: TemporalLike): Adapter[] {
  const missing = TYPES.find((name) => !Temporal?.[name]);
  if (missing)
    traced(temporalAdapters, () => fail('invalid-option', `temporalAdapters needs Temporal, which has ${missing}`));
  return TYPES.map((name): Adapter<object> => {
    const type = Temporal[name];
    const match = { tag: `temporal.${name}`, class: type };
    if (name !== 'Duration') return { ...match, toText: String, fromText: (text) => type.from(text) };
    // ISO 8601 has no unit below the second, so 1500 milliseconds would come back as 1 second and 500.
    return {
      ...match,
      toData(duration) {
        const field = (of: object, unit: string): unknown => (of as Record<string, unknown>)[unit];
        const parsed = type.from(String(duration));
        if (SUBSECOND.every((unit) => field(parsed, unit) === field(duration, unit))) return String(duration);
        return Object.fromEntries(
          DURATION_FIELDS.map((unit) => [unit, field(duration, unit)]).filter(([, amount]) => amount),
        );
      },
      fromData: (data) => type.from(data as string),
    };
  });
}
