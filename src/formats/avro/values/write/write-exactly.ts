import { isInt64 } from '../../../../../adapters/integer.ts';
import type { Budget } from '../../../../core/limits/budget.ts';
import { isWholeNumber } from '../../../../core/model/numbers.ts';
import type { Rules } from '../../../../core/rules.ts';
import { boxed, INTEGERS, type Type } from '../../schema/types.ts';
import { toFault } from '../../wire/fault.ts';
import { isAny } from '../any.ts';
import { conversionOf } from '../logical/choose-conversion.ts';
import { lower, Opaque, Tagged } from '../lower.ts';
import { restOf } from '../rest.ts';
import { expected } from './expected.ts';
import { BOOLEAN, kindOf, LIST, NULL, NUMBER, OBJECT, PLAIN, STRING } from './rank-branches.ts';
import type { ValueOutput, Write } from './value-output.ts';
import { isBareDate } from './write-scalar.ts';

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
const isKnownYear = (time: number): boolean => time >= FIRST_TIME && time <= LAST_TIME;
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

/** Whether to try a value of the right kind. It spares the commonest failure, and times that would not come back. */
function mayFit({ kind, logical }: Type, value: unknown): boolean {
  if (typeof value === 'number') return (kind !== 'long' && kind !== 'int') || isWholeNumber(value);
  if (!logical || logical === 'decimal' || logical === 'uuid') return true;
  if (value instanceof Date) return isKnownYear(value.getTime());
  const text = value instanceof Tagged ? String(value.payload) : undefined;
  return text === undefined || (FOUR_DIGIT_YEAR.test(text) && (!logical.startsWith('local-') || LOCAL_TIME.test(text)));
}

/** Writes what comes before a branch's value. */
function begin(output: ValueOutput, { index, weight }: Branch, budget: Budget): void {
  if (index >= 64) output.long(index);
  else if (index >= 0) output.uint8(index * 2);
  if (weight) budget.spend(weight);
}

function take(output: ValueOutput, branch: Branch, value: unknown): void {
  begin(output, branch, output.rules.budget);
  branch.write(output, value);
}

/** Writes a value as a branch, or else writes nothing and returns `false`. */
function attempt(output: ValueOutput, branch: Branch, value: unknown): boolean {
  const { position, limiter, rules } = output;
  const { depth, boxes, credit, paidTo } = limiter;
  const { left } = rules.budget;
  try {
    begin(output, branch, rules.budget);
    branch.write(output, value);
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

  // The commonest values skip the search for their kind. An open record writes its plain scalars itself.
  const usual = (kind: string, name: string): Branch | undefined => {
    const branch = byKind.get(kind)?.[0];
    return branch && isUsual(branch.type, name) ? branch : undefined;
  };
  const [ofNull, ofList, ofObject] = [usual(NULL, 'null'), usual(LIST, 'array'), usual(OBJECT, 'record')];
  const ofRecord = ofObject && restOf(ofObject.type) ? ofObject : undefined;
  const ofBigint = rules.intIsNumber ? undefined : usual('int', 'long');
  const ofDate = usual('time.Time', 'timestamp-millis');
  const { budget } = rules;

  if (type.kind !== 'union' && ofRecord) return ofRecord.write;
  if (isUsual(type, 'double'))
    return (output, value) => (typeof value === 'number' ? output.float64(value, true) : choose(output, value));
  if (isUsual(type, 'string'))
    return (output, value) => (typeof value === 'string' ? output.string(value) : choose(output, value));

  return (output, value) => {
    const time = ofDate && isBareDate(value) ? value.getTime() : NaN;
    if (ofDate && isKnownYear(time)) {
      begin(output, ofDate, budget);
      output.long(time);
    } else if (ofBigint && isInt64(value)) {
      begin(output, ofBigint, budget);
      output.bigint(value as bigint);
    } else if (ofNull && value === null) begin(output, ofNull, budget);
    else {
      // These looks are quick and not certain, but the branch's own writer makes sure.
      const likely = Array.isArray(value) ? ofList : ofRecord && value?.constructor === Object ? ofRecord : undefined;
      if (!likely) choose(output, value);
      else if (!attempt(output, likely, value)) take(output, anything ?? expected(type, value), value);
    }
  };
}

/** Whether a type is just the one of this name, with no tag and no box. */
function isUsual(type: Type, name: string): boolean {
  return type.tag === undefined && !type.custom && !boxed(type) && (type.logical ?? type.kind) === name;
}

/** The byte that selects a field's plain branch for strings, numbers or booleans, if they all take it. Otherwise 0. */
export function plainBranchByte(type: Type, name: 'string' | 'double' | 'boolean', rules: Rules): number {
  const branches = type.kind === 'union' ? type.branches : [];
  const kind = { string: STRING, double: NUMBER, boolean: BOOLEAN }[name];
  // The first branch of a field stands for a missing key.
  const index = branches.findIndex((branch, at) => at > 0 && kindsOf(branch, rules).includes(kind));
  return index > 0 && index < 64 && isUsual(branches[index] as Type, name) ? index * 2 : 0;
}
