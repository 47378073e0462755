import type { Rules } from '../../../../core/rules.ts';
import { validatorOf } from '../../../../core/shaper.ts';
import { tagOf } from '../../../../shapes/schema/tags.ts';
import type { DeclaredType, ScalarType } from '../../../../shapes/schema/types.ts';
import { LEGAL_NAME } from '../../schema/types.ts';
import { choicesFor } from '../choices.ts';
import { HUGE, type ValueStats } from '../value-stats.ts';
import { addScalar, addWholeNumber } from './scalars.ts';

const isSymbol = (value: unknown): value is string => typeof value === 'string' && LEGAL_NAME.test(value);

/**
 * The scalars that a place can hold. Where the branches of a plain JSON Schema disagree, the shape gives no type, and
 * so a `date-time` is read as the string that the document has.
 */
function scalarsOf(types: readonly DeclaredType[], rules: Rules): ScalarType[] {
  const scalars = types.flatMap((type): ScalarType[] => {
    if (type.kind === 'class') return [{ kind: 'scalar', type: tagOf(type, rules) as string }];
    return type.kind === 'scalar' ? [type] : [];
  });
  if (validatorOf(rules.shape) || new Set(types.map((type) => tagOf(type, rules))).size < 2) return scalars;
  const tagged = scalars.filter(({ type }) => !/^(string|number|boolean)$/.test(type));
  const plainOf = ({ type, spelling }: ScalarType): string => (type === 'int' && !spelling ? 'number' : 'string');
  return [...scalars, ...tagged.map((scalar): ScalarType => ({ kind: 'scalar', type: plainOf(scalar) }))];
}

/** Adds the scalars among the types of one place, as `addScalar` adds one. Each of them has an adapter. */
export function addDeclaredScalars(
  stats: ValueStats,
  types: readonly DeclaredType[],
  seen: ValueStats,
  rules: Rules,
): string[] {
  const scalars = scalarsOf(types, rules);
  const strings = scalars.filter(({ type }) => type === 'string');
  const symbols = strings.flatMap(({ values }) => values ?? [undefined]);
  // Beside a bigint, which has the `long`, a whole number takes a `double`.
  const areWhole = scalars.every(({ type, isInteger }) => (type === 'number' ? isInteger : type !== 'int'));
  return scalars.flatMap(({ type, isUnbounded, isWide }) => {
    if (type === 'number' && areWhole) return addWholeNumber(stats, seen, rules);
    if (type === 'string' && strings.every(({ keywords }) => keywords?.format === 'uuid')) {
      stats.texts.set('uuid', [{ schema: { type: 'string', logicalType: 'uuid' } }]);
      return [type];
    }
    if (type === 'string' && symbols.length && symbols.every(isSymbol)) stats.symbols = [...new Set(symbols)];
    const kinds = addScalar(stats, type === 'int' && isUnbounded && rules.intIsNumber ? '*big.Int' : type, seen, rules);
    if (type !== 'int' || !isWide) return kinds;
    // A bound beyond 64 bits counts as a sample of that size, which only the last choice holds.
    stats.texts.set('*big.Int', choicesFor('*big.Int').slice(-1));
    stats.numbers |= HUGE;
    return [...kinds, '*big.Int'];
  });
}
