import { clip } from '../../../../core/errors/describe.ts';
import type { Reason } from '../../../../core/errors/error.ts';
import { isObject } from '../../../../core/model/objects.ts';
import type { Rules } from '../../../../core/rules.ts';
import { branchName, branchTag, type UnionType } from '../../schema/types.ts';
import { Fault, toFault } from '../../wire/fault.ts';
import { isCustom } from '../logical/custom.ts';
import { lower, Pinned, payloadOf, type Tagged } from '../lower.ts';
import { expected } from './expected.ts';
import { areTied, type Candidate, kindOf, rankBranches } from './rank-branches.ts';
import type { ValueOutput, Write } from './value-output.ts';

/** Writes a bare value as the branch that it fits. The first of them has the index `start`. */
export function writeUnion(
  union: UnionType,
  parts: readonly Write[],
  rules: Rules,
  start = 0,
  takesPlainData = false,
): Write {
  const { branches } = union;
  const candidatesFor = rankBranches(branches, rules, takesPlainData);
  const writes = parts.map(
    (part, index): Write =>
      (output, value) => {
        output.long(start + index);
        part(output, value);
      },
  );
  const customs = branches.flatMap(({ custom }, index) => (custom ? [{ custom, write: writes[index] as Write }] : []));
  let byTag: Map<string, Write | undefined> | undefined;

  return function write(output, given): void {
    const taker = customs.length ? customs.find(({ custom }) => isCustom(custom, given)) : undefined;
    if (taker) {
      taker.write(output, given);
      return;
    }
    let value = given;
    let kind = kindOf(value, rules);
    if (kind === undefined) {
      value = lower(given, rules, output.branches);
      kind = kindOf(value, rules) as string;
    }
    let candidates = candidatesFor(kind, value);
    // A pinned null shares its kind with the lists and Maps of that pin.
    if (value instanceof Pinned && value.payload === null)
      candidates = candidates.filter(({ type }) => !('items' in type));
    const first = candidates[0];
    if (first && candidates.length === 1) {
      output.long(start + first.index);
      (parts[first.index] as Write)(output, value);
    } else if (first) choose(output, union, writes, candidates, value);
    else if (value instanceof Pinned && !output.branches?.has(value.tag)) {
      if (output.refusesChanges && rules.exact) expected(union, given);
      write(output, value.payload);
    } else {
      byTag ??= new Map(branches.map((branch, index) => [branchTag(branch), writes[index]]));
      const pinned = byTag.get(kind) ?? expected(union, given);
      pinned(output, payloadOf(value as Tagged, rules));
    }
  };
}

/** Tries the candidates. Nested unions cache their outcome meanwhile, or each level would double the work. */
function choose(
  output: ValueOutput,
  union: UnionType,
  writes: readonly Write[],
  candidates: readonly Candidate[],
  value: unknown,
): void {
  const outer = output.choices;
  const known = outer?.get(value)?.get(union);
  if (known instanceof Fault) throw known;
  if (isObject(value) && candidates.length > 1) output.choices ??= new Map();
  const toTry = known === undefined ? candidates : candidates.filter(({ index }) => index === known);
  const outcome = tryEach(output, writes, toTry, value);
  output.choices = outer;
  if (outer && isObject(value)) outer.set(value, (outer.get(value) ?? new Map()).set(union, outcome));
  if (outcome instanceof Fault) throw outcome;
}

/** Writes the value with the first candidate that fits, and gives its index, or else the first one's fault. */
function tryEach(
  output: ValueOutput,
  writes: readonly Write[],
  candidates: readonly Candidate[],
  value: unknown,
): number | Fault {
  let chosen: Candidate | undefined;
  let fault: Fault | undefined;
  for (const candidate of candidates) {
    if (chosen && !areTied(chosen, candidate)) continue;
    const { position } = output;
    const limiter = { ...output.limiter };
    const { left } = output.rules.budget;
    try {
      (writes[candidate.index] as Write)(output, value);
    } catch (error) {
      const failure = toFault(error);
      if (failure.code !== 'schema-mismatch' && failure.code !== 'invalid-value') throw failure;
      fault ??= failure;
      output.rewind(position);
      Object.assign(output.limiter, limiter);
      output.rules.budget.left = left;
      continue;
    }
    if (chosen) {
      const [one, other] = [chosen, candidate].map(({ type }) => clip(branchName(type)));
      const reason: Reason = [`The value fits both ${one} and ${other}`, `choose with typed('${one}', value)`];
      return new Fault('schema-mismatch', reason, { topic: 'branch' });
    }
    chosen = candidate;
  }
  return chosen?.index ?? (fault as Fault);
}
