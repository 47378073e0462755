import { clip } from '../../../core/describe.ts';
import { isObject, isPlainArray, isPlainObject } from '../../../core/realm.ts';
import { adapterFor, isNativeBytes, type Rules } from '../../../core/rules.ts';
import { boxed, branchName, isNumberTag, type RecordType, type Type, type UnionType } from '../schema/types.ts';
import { Fault, toFault } from '../wire/fault.ts';
import { isAny } from './any.ts';
import { spellingOf } from './choose-spelling.ts';
import { expected } from './expected.ts';
import { lower, Pinned, Tagged, Untouched } from './lower.ts';
import type { ValueOutput, Write } from './value-output.ts';

// A value tries the branches that could hold its kind, the lowest rank first. A kind is a tag, or one of these,
// whose space no tag has.
const NULL = ' null';
const BOOLEAN = ' boolean';
const NUMBER = ' number';
const STRING = ' string';
const BYTES = ' bytes';
const LIST = ' list';
const OBJECT = ' object';
const PIN = ' pin ';

/** The type is narrower than the natural one, and says more to other readers. */
const NARROW = -1;
const NATURAL = 0;
/** The type holds any value of the kind, but says less. */
const LOOSE = 0.5;
const ANYTHING = 1;
/** The value would come back as another type of number or map, or without its pin. */
const CONVERTED = 2;
/** A record whose fields are not the value's keys. It is tried only for its error. */
const HOPELESS = 3;

/** The kind that each type holds when it has no tag or logical type, numbers aside. */
const PLAIN: Partial<Record<Type['kind'], readonly [kind: string, rank: number]>> = {
  null: [NULL, NATURAL],
  boolean: [BOOLEAN, NATURAL],
  string: [STRING, NATURAL],
  enum: [STRING, NARROW],
  bytes: [BYTES, NATURAL],
  fixed: [BYTES, NARROW],
  array: [LIST, NATURAL],
  record: [OBJECT, NATURAL],
  map: [OBJECT, LOOSE],
};

const MOST_KINDS = 256;

interface Candidate {
  readonly index: number;
  readonly type: Type;
  readonly write: Write;
  readonly rank: number;
}

/** The kind of a value, or undefined if it must be lowered to tell. */
function kindOf(value: unknown, rules: Rules): string | undefined {
  if (value === null) return NULL;
  if (typeof value === 'string') return STRING;
  if (typeof value === 'number') return NUMBER;
  if (typeof value === 'boolean') return BOOLEAN;
  if (isPlainObject(value)) return OBJECT;
  if (isPlainArray(value)) return LIST;
  if (value instanceof Tagged) return value instanceof Pinned ? PIN + value.tag : value.tag;
  const adapter = adapterFor(value, rules);
  return adapter && isNativeBytes(adapter, rules) ? BYTES : adapter?.tag;
}

function rankOf(branch: Type, kind: string, rules: Rules): number | undefined {
  if (isAny(branch)) return ANYTHING;
  const type = (branch.tag === undefined && boxed(branch)) || branch;
  if (kind.startsWith(PIN)) {
    const tag = kind.slice(PIN.length);
    return type.pin === tag || ('name' in branch && branch.name === tag) ? NATURAL : undefined;
  }
  const spelling = spellingOf(type);
  const tag = type.tag ?? spelling?.tag ?? (type.kind === 'double' ? NUMBER : undefined);
  if (tag === kind) return NATURAL;
  if (tag !== undefined) return rankOfNumber(type, tag, kind, rules);
  if (spelling) return kind === STRING ? LOOSE : undefined;
  if (type.kind === 'union' || boxed(type)) return CONVERTED;
  if (type.logical === 'duration') return kind === OBJECT ? LOOSE / 2 : undefined;
  if (kind === '[]uint8') return type.kind === 'bytes' || type.kind === 'fixed' ? CONVERTED : undefined;
  if (kind === 'js.Map') return type.kind === 'map' ? CONVERTED : undefined;
  const [holds, rank] = PLAIN[type.kind] ?? [];
  return holds === kind ? rank : undefined;
}

function rankOfNumber(type: Type, tag: string, kind: string, rules: Rules): number | undefined {
  if (kind === NUMBER && type.tag === undefined && !type.logical) {
    return type.kind !== 'long' ? NATURAL : rules.intIsNumber ? NARROW : CONVERTED;
  }
  const isNumber = (name: string): boolean => name === NUMBER || isNumberTag(name);
  const isComplex = (name: string): boolean => name === 'complex64' || name === 'complex128';
  return (isNumber(tag) && isNumber(kind)) || (isComplex(tag) && isComplex(kind)) ? CONVERTED : undefined;
}

/** How far a map's keys are from a record's fields: a little for each default, and much for what cannot fit. */
function distance({ fields }: RecordType, map: Record<string, unknown>): number {
  let extra = Object.keys(map).length;
  let missing = 0;
  let defaults = 0;
  for (const field of fields) {
    if (Object.hasOwn(map, field.key)) extra--;
    else if (!field.hasDefault) missing++;
    else if (!field.optional) defaults++;
  }
  return extra || missing ? HOPELESS + extra + missing : defaults / 2 ** 24;
}

/** Writes a bare value as the branch that it fits. The first of them has the index `start`. */
export function writeUnion(union: UnionType, writes: readonly Write[], rules: Rules, start = 0): Write {
  const byKind = new Map<string, Candidate[]>();

  function candidatesFor(kind: string): Candidate[] {
    const candidates = union.branches
      .map((type, index) => ({ index: start + index, type, write: writes[index], rank: rankOf(type, kind, rules) }))
      .filter((candidate): candidate is Candidate => candidate.rank !== undefined)
      .sort((a, b) => a.rank - b.rank);
    if (byKind.size < MOST_KINDS) byKind.set(kind, candidates);
    return candidates;
  }

  return function write(output, given): void {
    let value = given;
    let kind = kindOf(value, rules);
    if (kind === undefined) {
      value = lower(given, rules, output.branches);
      kind = kindOf(value, rules) as string;
    }
    let candidates = byKind.get(kind) ?? candidatesFor(kind);
    if (value instanceof Untouched && candidates.some(({ rank }) => rank === ANYTHING)) {
      candidates = candidates.filter(({ rank }) => rank === ANYTHING);
    }
    const first = candidates[0];
    if (!first) {
      if (!(value instanceof Pinned) || output.branches?.has(value.tag)) expected(union, given);
      write(output, value.payload);
    } else if (candidates.length === 1) {
      output.long(first.index);
      first.write(output, value);
    } else choose(output, union, kind === OBJECT ? byDistance(candidates, value) : candidates, value);
  };
}

function byDistance(candidates: readonly Candidate[], map: unknown): Candidate[] {
  const ranked = candidates.map((candidate) => {
    const { type } = candidate;
    const isRecord = type.kind === 'record' && !type.isBox;
    return isRecord ? { ...candidate, rank: distance(type, map as Record<string, unknown>) } : candidate;
  });
  return ranked.sort((a, b) => a.rank - b.rank).filter(({ rank }, index) => rank < HOPELESS || index === 0);
}

/** Tries the candidates. Unions inside remember their outcome meanwhile, or each level would double the work. */
function choose(output: ValueOutput, union: UnionType, candidates: readonly Candidate[], value: unknown): void {
  const outer = output.choices;
  const known = outer?.get(value)?.get(union);
  if (known instanceof Fault) throw known;
  if (isObject(value) && candidates.length > 1) output.choices ??= new Map();
  const outcome = tryEach(
    output,
    known === undefined ? candidates : candidates.filter(({ index }) => index === known),
    value,
  );
  output.choices = outer;
  if (outer && isObject(value)) outer.set(value, (outer.get(value) ?? new Map()).set(union, outcome));
  if (outcome instanceof Fault) throw outcome;
}

/** Writes the value with the first candidate that fits, and gives its index, or else the first one's fault. */
function tryEach(output: ValueOutput, candidates: readonly Candidate[], value: unknown): number | Fault {
  let chosen: Candidate | undefined;
  let fault: Fault | undefined;
  for (const candidate of candidates) {
    const { type, rank } = candidate;
    const isRival = 'name' in type && !boxed(type) && type.kind === chosen?.type.kind && rank === chosen.rank;
    if (chosen && !isRival) continue;
    const { position } = output;
    const gauge = { ...output.gauge };
    const { left } = output.rules.budget;
    try {
      output.long(candidate.index);
      candidate.write(output, value);
    } catch (error) {
      const failure = toFault(error);
      if (failure.code !== 'schema-mismatch' && failure.code !== 'invalid-value') throw failure;
      fault ??= failure;
      output.rewind(position);
      Object.assign(output.gauge, gauge);
      output.rules.budget.left = left;
      continue;
    }
    if (chosen) {
      const [one, other] = [chosen.type, type].map((rival) => clip(branchName(rival)));
      return new Fault(
        'schema-mismatch',
        `The value fits both ${one} and ${other}; choose with typed('${one}', value)`,
      );
    }
    chosen = candidate;
  }
  return chosen?.index ?? (fault as Fault);
}
