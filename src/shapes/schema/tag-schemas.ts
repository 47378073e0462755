import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import type { Rules } from '../../core/rules.ts';
import { isFloatTag, isIntegerTag } from '../scalars.ts';
import { TAG_COMMENT } from './readers/json-schema.ts';
import type { ScalarType } from './types.ts';

/** A JSON Schema, or a part of one. */
export type JsonSchema = Record<string, unknown>;

/** The tags that a format of JSON Schema stands for. */
const FORMATS: Readonly<Record<string, JsonSchema>> = {
  'time.Time': { type: 'string', format: 'date-time' },
  '*url.URL': { type: 'string', format: 'uri' },
  '[]uint8': { type: 'string', format: 'byte' },
  int: { type: 'integer', format: 'int64' },
};

const AMOUNT = '\\s*[0-9.]+\\s*([nu\u00b5\u03bcm]s|s(ec(ond)?s?)?|m(in(ute)?s?)?|h((ou)?rs?)?|d(ays?)?|w(eeks?)?)';

/** The texts of some other tags, as they are written and as people type them. The format `duration` is only ISO 8601. */
const PATTERNS: Readonly<Record<string, string>> = {
  'time.Duration': `^[-+]?(0|(${AMOUNT})+|[Pp][0-9.,WDTHMSwdthms]+)$`,
  'decimal.Decimal': '^[-+]?(([0-9]+(\\.[0-9]*)?|\\.[0-9]+)([eE][-+]?[0-9]+)?|NaN|Infinity)$',
  'typedmap.ByteSize': '^[0-9]+(\\.[0-9]+)? *([kmgtpKMGTP][iI]?)?[bB]?$',
};

/** The text tags whose value a person may well type as a bare number. */
const NUMERIC = /^(?:decimal\.Decimal|\*big\.Rat|typedmap\.ByteSize)$/;

/** The note by which `shapeFrom` knows a tag again. */
export const noteOf = (tag: string): JsonSchema => ({ $comment: TAG_COMMENT + tag });

/** The JSON Schema of a tag's value with no tag. `isTyped` allows what people type, beside what is written. */
export function schemaOfTag(tag: string, spelling: ScalarType['spelling'], rules: Rules, isTyped: boolean): JsonSchema {
  const { registry } = rules;
  if (spelling) return { type: 'string', format: spelling === 'iso' ? 'duration' : 'int64' };
  if (!registry.byTag.get(tag)?.isText) return noteOf(tag);
  if (!hasBuiltin(registry, tag)) return { type: 'string', ...noteOf(tag) };
  if (tag === 'time.Time' && isTyped) return { anyOf: [{ ...FORMATS[tag] }, { type: 'string', format: 'date' }] };
  if (Object.hasOwn(FORMATS, tag)) return { ...FORMATS[tag] };
  if (isIntegerTag(tag)) return { type: 'integer', ...rangeOf(tag), ...noteOf(tag) };
  const text = { type: 'string', ...(PATTERNS[tag] && { pattern: PATTERNS[tag] }), ...noteOf(tag) };
  const number = { type: 'number', ...noteOf(tag) };
  if (isFloatTag(tag)) return { anyOf: [number, { ...text, enum: ['NaN', '+Inf', '-Inf', '-0'] }] };
  return isTyped && NUMERIC.test(tag) ? { anyOf: [text, number] } : text;
}

/** The bounds of a sized integer, as far as a JSON number holds them exactly. */
function rangeOf(tag: string): JsonSchema {
  const bits = Number(/\d+/.exec(tag)?.[0] ?? 64);
  if (tag.startsWith('u')) return { minimum: 0, ...(bits < 64 && { maximum: 2 ** bits - 1 }) };
  return bits < 64 ? { minimum: -(2 ** (bits - 1)), maximum: 2 ** (bits - 1) - 1 } : {};
}
