import { isInt64 } from '../../../../adapters/integer.ts';

/** Which end of a length a check bounds. */
export type Bound = 'min' | 'max' | 'exact';

type Limit = 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum';

/** The formats of JSON Schema that take every text which the libraries' checks of that name take. */
const FORMATS: Readonly<Record<string, string>> = { uuid: 'uuid', guid: 'uuid', ipv4: 'ipv4', date: 'date' };

/**
 * Gathers a validator's checks as keywords of JSON Schema. A check that has no such keyword is left out, so the JSON
 * Schema may take more than the validator does.
 */
export class Keywords {
  readonly all: Record<string, unknown> = {};
  /** Whether a bigint's bound lies beyond 64 bits. */
  isWide = false;
  readonly #type: string;

  /** `type` is the library's name for what is checked: `string`, `number`, `bigint`, `array` or `set`. */
  constructor(type: string) {
    this.#type = type;
  }

  /** Bounds a number. A bigint that a JSON number would round is left out. */
  limit(name: Limit, bound: unknown): void {
    const step = name === 'exclusiveMaximum' ? -1n : name === 'exclusiveMinimum' ? 1n : 0n;
    this.isWide ||= typeof bound === 'bigint' && !isInt64(bound + step);
    const isExact = typeof bound === 'bigint' ? Number.isSafeInteger(Number(bound)) : Number.isFinite(bound);
    if (isExact && (this.#type === 'number' || this.#type === 'bigint')) this.#tighten(name, Number(bound));
  }

  /** Validators of JSON Schema divide in floating point, where 0.3 is no multiple of 0.1. So a fraction is left out. */
  multipleOf(step: unknown): void {
    if (this.#type === 'number' && Number.isSafeInteger(step) && (step as number) > 0) this.all.multipleOf = step;
  }

  /** Bounds the length of a string, an array or a Set. */
  size(bound: Bound, size: unknown): void {
    const unit = this.#type === 'string' ? 'Length' : this.#type === 'array' || this.#type === 'set' ? 'Items' : '';
    if (!unit || !Number.isSafeInteger(size)) return;
    if (bound !== 'max') this.#tighten(`min${unit}`, size as number);
    if (bound !== 'min') this.#tighten(`max${unit}`, size as number);
  }

  /** Notes a named check of a string, such as `email`, and the pattern that does it. */
  format(name: string | undefined, pattern: RegExp | undefined): void {
    if (name && Object.hasOwn(FORMATS, name)) this.all.format = FORMATS[name];
    else this.pattern(pattern);
  }

  /** JSON Schema has no flags, and reads a pattern as Unicode. A pattern that needs it otherwise is left out. */
  pattern(pattern: RegExp | undefined): this {
    if (!pattern || /[imsvy]/.test(pattern.flags)) return this;
    try {
      this.all.pattern ??= new RegExp(pattern.source, 'u').source;
    } catch {}
    return this;
  }

  #tighten(name: string, bound: number): void {
    const pick = /min/i.test(name) ? Math.max : Math.min;
    this.all[name] = pick(bound, (this.all[name] as number | undefined) ?? bound);
  }
}

/** The annotations that editors show, out of a schema's metadata. */
export function annotationsIn(meta: Readonly<Record<string, unknown>>): Record<string, unknown> | undefined {
  const names = ['title', 'examples', 'deprecated'].filter((name) => meta[name] !== undefined);
  return names.length ? Object.fromEntries(names.map((name) => [name, meta[name]])) : undefined;
}
