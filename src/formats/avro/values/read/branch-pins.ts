import { INSTANCE } from '../../../../core/limits/budget.ts';
import { isPlainObject } from '../../../../core/model/objects.ts';
import { Typed } from '../../../../core/model/typed.ts';
import type { Rules } from '../../../../core/rules.ts';
import { boxed, branchTag, type Type } from '../../schema/types.ts';
import { toFault } from '../../wire/fault.ts';
import { walkValue } from '../lower.ts';
import { areRivals, type Candidate, kindOf, rankBranches } from '../write/rank-branches.ts';
import { ValueOutput, type Write } from '../write/value-output.ts';
import { writeScalar } from '../write/write-scalar.ts';
import type { Read } from './read-tagged.ts';

// Under `exact`, a value that would be written as another branch of its union is pinned to its own. No adapter has
// the pin's tag, so its payload is a tagged tree, and every format carries it.

/** A union of many types that were each tried for each value would take quadratic time. */
const MOST_TRIES = 8;
/** What ranking costs for each branch, or for each field of one. */
const RANKING = 8;

const tooPlain = ({ kind }: Type): boolean => kind === 'null' || kind === 'boolean' || kind === 'array';

/**
 * Makes the function that adds such pins to the reading of a branch of `type`. With `isOptional`, the first branch
 * stands for a missing key.
 */
export function keepingBranches(
  type: Type,
  isOptional: boolean,
  given: Rules,
  holdsOwnTypes: boolean,
): (branch: Type, read: Read) => Read {
  // A codec that refuses unknown tags could not write such a pin.
  const branches =
    given.exact && given.keepsUnknownTags && type.kind === 'union' ? type.branches.slice(Number(isOptional)) : [];
  const contested = new Set(branches.filter((branch) => !tooPlain(branch)));
  if (contested.size < 2) return (_, read) => read;
  const rules = { ...given, references: false };
  const candidatesFor = rankBranches(branches, rules);
  const fields = branches.reduce((sum, branch) => sum + (branch.kind === 'record' ? branch.fields.length + 1 : 0), 0);
  const writes = new Map<Type, Write>();
  let scratch: ValueOutput | undefined;

  /** Only a type with no parts is tried. Any other is taken to hold the value, and costs a pin at worst. */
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

  function strays(branch: Type, value: unknown): boolean {
    if (isPlainObject(value)) rules.budget.spend(fields * RANKING);
    const candidates = candidatesFor(value instanceof Typed ? value.tag : (kindOf(value, rules) ?? ''), value);
    if (candidates.length > MOST_TRIES) {
      const [first, second] = candidates as [Candidate, Candidate];
      return first.type !== branch || areRivals(first, second);
    }
    const place = candidates.findIndex((candidate) => candidate.type === branch);
    if (place < 0) return true;
    const own = candidates[place] as Candidate;
    return candidates.some(
      (other, index) => (index < place || (index > place && areRivals(own, other))) && holds(other, value),
    );
  }

  return (branch, read) => {
    // A tag or a box is the choice of a derived schema, which its writer makes again.
    if (!contested.has(branch) || branch.tag !== undefined || boxed(branch) || branch.own) return read;
    const tag = branchTag(branch);
    return (input) => {
      const value = read(input);
      if (!input.pins || input.lowers || !strays(branch, value)) return value;
      // No tagged tree holds the values of users' logical types, but a pin that names a branch does.
      if (holdsOwnTypes && 'name' in branch) return new Typed(branch.name, value);
      if (holdsOwnTypes && 'items' in branch) return value;
      const [tree, size] = walkValue(value, rules);
      rules.budget.spend(INSTANCE * 2 + size * 16);
      return new Typed(tag, tree);
    };
  };
}
