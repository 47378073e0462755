import { isWholeNumber } from '../../../../core/model/numbers.ts';
import { isPlainObject } from '../../../../core/model/objects.ts';
import type { Rules } from '../../../../core/rules.ts';
import { boxed, INTEGERS, type Type } from '../../schema/types.ts';
import { toFault } from '../../wire/fault.ts';
import { isAny } from '../any.ts';
import { conversionOf } from '../logical/choose-conversion.ts';
import { lower, Opaque, Tagged } from '../lower.ts';
import { restOf } from '../rest.ts';
import { expected } from './expected.ts';
import { BOOLEAN, kindOf, NULL, NUMBER, OBJECT, PLAIN, STRING } from './rank-branches.ts';
import type { ValueOutput, Write } from './value-output.ts';

// Under the profile `open`, a type takes only what it gives back unchanged: a `long` takes 5n, and not 5. Any other
// value goes to the nearest `tmc.Any`, which every field has.

/** A branch of a union, or a type that stands alone. */
export interface Branch {
  readonly type: Type;
  /** Its index in the union, or -1 where there is none to write. */
  readonly index: number;
  /** What taking it costs the budget. */
  readonly weight: number;
  readonly write: Write;
}

/** Python and others know only the years 1 to 9999. */
const [FIRST_TIME, LAST_TIME] = [-62_135_596_800_000, 253_402_300_799_999];
const FOUR_DIGIT_YEAR = /^(?!0000)\d{4}-/;
/** The one spelling in which a local timestamp is read. */
const LOCAL_TIME = /T\d\d:\d\d:\d\d(\.\d*[1-9])?$/;

/** The kinds of value that a type can give back unchanged. */
function kindsOf(branch: Type, { exact, intIsNumber }: Rules): string[] {
  const type = (branch.tag === undefined && boxed(branch)) || branch;
  const tag = type.tag ?? conversionOf(type)?.tag;
  if (tag === undefined) return type.kind === 'double' ? [NUMBER] : ((PLAIN[type.kind]?.slice(0, 1) as string[]) ?? []);
  if (tag === 'int') return (type.attributes[INTEGERS] ?? (intIsNumber && 'number')) === 'number' ? [NUMBER] : [tag];
  // Under `exact` these types give a pin, so they take only values that have it.
  if (!exact && /^(u?int(8|16|32)|float32)$/.test(tag)) return [tag, NUMBER];
  return !exact && !intIsNumber && /^(u?int64|uint|\*big\.Int)$/.test(tag) ? [tag, 'int'] : [tag];
}

/** Whether a type holds every value of its kind, so that nothing need be tried. */
function isSure({ type }: Branch): boolean {
  if (type.tag !== undefined || type.logical) return false;
  return type.kind === 'record' ? !!restOf(type) : /^(null|boolean|double|string)$/.test(type.kind);
}

/** Whether to try a value of the right kind. It spares the commonest failure, and times that would not come back. */
function mayFit({ kind, logical }: Type, value: unknown): boolean {
  if (typeof value === 'number') return (kind !== 'long' && kind !== 'int') || isWholeNumber(value);
  if (!logical || logical === 'decimal' || logical === 'uuid') return true;
  if (value instanceof Date) return value.getTime() >= FIRST_TIME && value.getTime() <= LAST_TIME;
  const text = value instanceof Tagged ? String(value.payload) : undefined;
  return text === undefined || (FOUR_DIGIT_YEAR.test(text) && (!logical.startsWith('local-') || LOCAL_TIME.test(text)));
}

function take(output: ValueOutput, { index, weight, write }: Branch, value: unknown): void {
  if (index >= 0) output.long(index);
  if (weight) output.rules.budget.spend(weight);
  write(output, value);
}

/** Writes a value as a branch, or else writes nothing and returns `false`. */
function attempt(output: ValueOutput, branch: Branch, value: unknown): boolean {
  const { position, limiter, rules } = output;
  const { depth, boxes, credit, paidTo } = limiter;
  const { left } = rules.budget;
  try {
    take(output, branch, value);
    return true;
  } catch (error) {
    if (!/^(schema-mismatch|invalid-value|invalid-payload)$/.test(toFault(error).code)) throw error;
    output.rewind(position);
    Object.assign(limiter, { depth, boxes, credit, paidTo });
    rules.budget.left = left;
    return false;
  }
}

/** Writes a value as the first of the branches of `type` that gives it back unchanged. */
export function writeExactly(type: Type, branches: readonly Branch[], rules: Rules): Write {
  const anything = branches.find((branch) => isAny(branch.type));
  const byKind = new Map<string, Branch[]>();
  for (const branch of branches) {
    for (const kind of kindsOf(branch.type, rules)) byKind.set(kind, [...(byKind.get(kind) ?? []), branch]);
  }
  const [ofString, ofNumber, ofBoolean, ofNull, ofObject] = [STRING, NUMBER, BOOLEAN, NULL, OBJECT].map((kind) => {
    const first = byKind.get(kind)?.[0];
    return first && isSure(first) ? first : undefined;
  });

  function choose(output: ValueOutput, given: unknown): void {
    let value = given;
    let kind = kindOf(value, rules);
    if (kind === undefined) {
      value = lower(given, rules);
      kind = kindOf(value, rules) as string;
    }
    const candidates = value instanceof Opaque ? undefined : byKind.get(kind);
    for (const branch of candidates ?? []) if (mayFit(branch.type, value) && attempt(output, branch, value)) return;
    take(output, anything ?? expected(type, given), value);
  }

  return (output, value) => {
    let sure: Branch | undefined;
    if (typeof value === 'string') sure = ofString;
    else if (typeof value === 'number') sure = ofNumber;
    else if (typeof value === 'boolean') sure = ofBoolean;
    else if (value === null) sure = ofNull;
    else if (ofObject && isPlainObject(value)) sure = ofObject;
    if (sure) take(output, sure, value);
    else choose(output, value);
  };
}
