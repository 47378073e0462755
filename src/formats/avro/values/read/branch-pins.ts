import { INSTANCE } from '../../../../core/limits/budget.ts';
import { isPlainObject } from '../../../../core/model/objects.ts';
import { Typed } from '../../../../core/model/typed.ts';
import type { Rules } from '../../../../core/rules.ts';
import { boxed, branchTag, type Type } from '../../schema/types.ts';
import { toFault } from '../../wire/fault.ts';
import { walkValue } from '../lower.ts';
import { areTied, type Candidate, kindOf, rankBranches } from '../write/rank-branches.ts';
import { ValueOutput, type Write } from '../write/value-output.ts';
import { writeScalar } from '../write/write-scalar.ts';
import type { Read } from './read-tagged.ts';

// Under `exact`, a value that would be written back as another branch of its union is pinned to the branch that it came
// from: a string "A" beside an enum with that symbol gets the tag `avro.Branch[string]`. No adapter has that tag, so
// its payload is a tagged tree, and every format carries it.

/** Past this many candidates none is tried, since trying each for each value would take quadratic time. */
const MAX_TRIES = 8;
/** What ranking costs for each branch, or for each field of one. */
const RANKING = 8;

const neverNeedsPin = ({ kind }: Type): boolean => kind === 'null' || kind === 'boolean' || kind === 'array';

/**
 * Makes the function that adds such pins to the reading of a branch of `type`. With `isOptional`, the first branch
 * stands for a missing key.
 */
export function branchPinner(
  type: Type,
  isOptional: boolean,
  given: Rules,
  hasCustomTypes: boolean,
): (branch: Type, read: Read) => Read {
  // A codec that refuses unknown tags could not write such a pin.
  const branches =
    given.exact && given.keepsUnknownTags && type.kind === 'union' ? type.branches.slice(Number(isOptional)) : [];
  const contested = new Set(branches.filter((branch) => !neverNeedsPin(branch)));
  if (contested.size < 2) return (_, read) => read;
  const rules = { ...given, references: false };
  const candidatesFor = rankBranches(branches, rules);
  const fields = branches.reduce((sum, branch) => sum + (branch.kind === 'record' ? branch.fields.length + 1 : 0), 0);
  const writes = new Map<Type, Write>();
  let scratch: ValueOutput | undefined;

  /** Whether a branch could hold a value. Only scalars are tried: a wrong yes for the others costs a needless pin. */
  function holds({ type: other }: Candidate, value: unknown): boolean {
    if (other.kind === 'record' || 'items' in other || other.tag !== undefined) return true;
    if (other.kind === 'enum') return other.indexes.has(value as string);
    if (other.kind === 'fixed' && !other.logical) return (value as Uint8Array).length === other.size;
    if (other.kind === 'int' && typeof value === 'number' && !Object.is(value | 0, value)) return false;
    const write = writes.get(other) ?? writeScalar(other);
    writes.set(other, write);
    scratch ??= new ValueOutput(rules);
    scratch.position = 0;
    rules.budget.spend(INSTANCE);
    try {
      write(scratch, value);
      return true;
    } catch (error) {
      const { code } = toFault(error);
      if (code === 'schema-mismatch' || code === 'invalid-value') return false;
      throw error;
    }
  }

  function needsPin(branch: Type, value: unknown): boolean {
    if (isPlainObject(value)) rules.budget.spend(fields * RANKING);
    const candidates = candidatesFor(value instanceof Typed ? value.tag : (kindOf(value, rules) ?? ''), value);
    if (candidates.length > MAX_TRIES) {
      const [first, second] = candidates as [Candidate, Candidate];
      return first.type !== branch || areTied(first, second);
    }
    const place = candidates.findIndex((candidate) => candidate.type === branch);
    if (place < 0) return true;
    const chosen = candidates[place] as Candidate;
    return candidates.some(
      (other, index) => (index < place || (index > place && areTied(chosen, other))) && holds(other, value),
    );
  }

  return (branch, read) => {
    // A branch with a tag or a box comes from a derived schema, and the writer chooses it again without a pin.
    if (!contested.has(branch) || branch.tag !== undefined || boxed(branch) || branch.custom) return read;
    const tag = branchTag(branch);
    return (input) => {
      const value = read(input);
      if (!input.pins || input.lowers || !needsPin(branch, value)) return value;
      // No tagged tree holds the values of users' logical types, but a pin that names a branch does.
      if (hasCustomTypes && 'name' in branch) return new Typed(branch.name, value);
      if (hasCustomTypes && 'items' in branch) return value;
      const [tree, size] = walkValue(value, rules);
      rules.budget.spend(INSTANCE * 2 + size * 16);
      return new Typed(tag, tree);
    };
  };
}
