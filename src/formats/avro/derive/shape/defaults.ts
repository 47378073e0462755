import type { Declaration } from '../../../../shapes/schema/types.ts';
import { type ValueStats, WHOLE } from '../value-stats.ts';

/**
 * A field's declared default, if Avro can have it too: a plain constant or an empty list, of the field's only type. A
 * field with any other default is optional.
 */
export function defaultOf({ default: given }: Declaration, stats: ValueStats): { value: unknown } | undefined {
  const [kind, ...others] = stats.kinds();
  // Nothing fills in the default of a JSON Schema, so there a missing key must come back missing.
  if (!given || given.isUntagged || given.isOutput || others.length) return undefined;
  const { value } = given;
  if (Array.isArray(value)) return kind === 'lists' && !value.length ? { value: [] } : undefined;
  // A validator does not show whether a function makes the default. One that gives random values or reads the clock
  // must not put a single result into the schema.
  const looksLikeTime = /\d{9}|\d[-/:.]\d\d?[-/:.]\d/.test(String(value));
  if (value !== given.value || looksLikeTime) return undefined;
  return fits(value, kind, stats) ? { value } : undefined;
}

function fits(value: unknown, kind: string | undefined, { plain, symbols, numbers }: ValueStats): boolean {
  if (value === null) return plain.has('null');
  if (typeof value === 'string') return kind === 'string' && (symbols?.includes(value) ?? true);
  if (typeof value !== 'number') return typeof value === 'boolean' && kind === 'boolean';
  return kind === 'double'
    ? Number.isFinite(value)
    : kind === 'int' && numbers === WHOLE && Number.isSafeInteger(value);
}
