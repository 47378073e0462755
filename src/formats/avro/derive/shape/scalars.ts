import { hasBuiltin } from '../../../../core/adapters/adapter-registry.ts';
import type { Rules } from '../../../../core/rules.ts';
import { INTEGER_TAG, INTEGERS } from '../../schema/types.ts';
import { LOGICAL_TAGS } from '../../values/logical/choose-conversion.ts';
import { choicesFor } from '../choices.ts';
import { FRACTION, type ValueStats, WHOLE } from '../value-stats.ts';

// A shape takes effect by rewriting the statistics of the samples, so that each profile writes a declared type as it
// would write samples of that type. The functions here add one type to `stats`. They narrow it by `seen`, the samples
// at the same place, and return the kinds of sample that it brings back unchanged.

/** Adds `string`, `number`, `boolean` or a tag whose payload is text. */
export function addScalar(stats: ValueStats, type: string, seen: ValueStats, rules: Rules): string[] {
  if (type === 'number' || (type === 'float64' && !seen.texts.has(type))) {
    stats.plain.add('double');
    stats.numbers |= FRACTION;
    return ['double', 'float64', ...(rules.intIsNumber ? ['int'] : [])];
  }
  if (type === 'string' || type === 'boolean' || type === '[]uint8') {
    const kind = type === '[]uint8' ? 'bytes' : type;
    stats.plain.add(kind);
    return [kind];
  }
  if (LOGICAL_TAGS.includes(type)) stats.texts.set(type, seen.logicalChoices.get(type) ?? choicesFor(type));
  else if (!hasBuiltin(rules.registry, type)) stats.payloads.set(type, textPayload(stats));
  else if (INTEGER_TAG.test(type)) return addInteger(stats, type, seen, rules);
  else stats.texts.set(type, seen.texts.get(type) ?? choicesFor(type));
  return [type];
}

/** Adds numbers that are always whole, and are no bigints. */
export function addWholeNumber(stats: ValueStats, seen: ValueStats, rules: Rules): string[] {
  stats.texts.set('int', [{ schema: { type: 'long', [INTEGERS]: 'number' } }]);
  stats.numbers |= WHOLE;
  return seen.numbers & FRACTION ? [] : [rules.intIsNumber ? 'int' : 'double'];
}

function textPayload(parent: ValueStats): ValueStats {
  const payload = parent.inner();
  payload.plain.add('string');
  return payload;
}

function addInteger(stats: ValueStats, tag: string, seen: ValueStats, { exact, intIsNumber }: Rules): string[] {
  const isUnsized = tag === 'int' || tag === '*big.Int';
  // A bigint past 64 bits has a tag of its own, which a shape that says `int` does not rule out.
  const tags = isUnsized && seen.texts.has('*big.Int') ? [tag, '*big.Int'] : [tag];
  for (const each of tags) stats.texts.set(each, seen.texts.get(each) ?? choicesFor(each));
  if (isUnsized) stats.numbers |= seen.numbers & ~(WHOLE | FRACTION);
  // Under `exact`, a value that had no pin would come back with one.
  if (exact || tag === 'int') return tags;

  const bits = Number(/\d+/.exec(tag) ?? (isUnsized ? Infinity : 64));
  const [least, beyond] = tag.startsWith('u') ? [0, 2 ** bits] : [-(2 ** (bits - 1)), 2 ** (bits - 1)];
  if (seen.least < least || seen.most >= beyond) return tags;
  if (bits >= 64) return intIsNumber ? tags : [...tags, 'int'];
  return seen.numbers & FRACTION ? tags : [...tags, intIsNumber ? 'int' : 'double'];
}
