import { isWholeNumber } from '../../../../core/model/numbers.ts';
import { isPlainArray, isPlainObject } from '../../../../core/model/objects.ts';
import { adapterFor, isNativeBytes, type Rules } from '../../../../core/rules.ts';
import { boxed, INTEGERS, isNumberTag, type RecordType, type Type } from '../../schema/types.ts';
import { isAny } from '../any.ts';
import { isJsonText } from '../json-text.ts';
import { conversionOf, TIME_OR_ID } from '../logical/choose-conversion.ts';
import { Opaque, Pinned, Tagged } from '../lower.ts';

// A value tries the branches that could hold its kind, the lowest rank first: a string tries an enum before `string`. A
// kind is a tag or one of these names, which start with a space so that no tag equals them.
export const NULL = ' null';
export const BOOLEAN = ' boolean';
export const NUMBER = ' number';
export const STRING = ' string';
const BYTES = ' bytes';
export const LIST = ' list';
export const OBJECT = ' object';
const PIN = ' pin ';

/** The type is narrower than the natural one, and says more to other readers. */
const NARROW = -1;
const NATURAL = 0;
/** The type is a looser fit than the natural one, as a map is for an object. */
const LOOSE = 0.5;
const ANYTHING = 1;
/** The value would come back as another type of number or map, or without its pin. */
const CONVERTED = 2;
/** Text or a number for a logical type, where the writer takes plain data. */
const PLAIN_DATA = 2.5;
/** A record whose fields are not the value's keys. It is tried only for its error. */
const HOPELESS = 3;

/** The kind that each type holds when it has no tag or logical type, numbers aside. */
export const PLAIN: Partial<Record<Type['kind'], readonly [kind: string, rank: number]>> = {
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

const MAX_KINDS = 256;

/** A branch that could hold a kind of value. */
export interface Candidate {
  readonly index: number;
  readonly type: Type;
  readonly rank: number;
}

/** The kind of a value, or undefined if it must be lowered to tell. */
export function kindOf(value: unknown, rules: Rules): string | undefined {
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
  if (branch.custom) return undefined;
  if (isAny(branch) || isJsonText(branch)) return ANYTHING;
  const type = (branch.tag === undefined && boxed(branch)) || branch;
  if (kind.startsWith(PIN)) {
    const tag = kind.slice(PIN.length);
    return type.pin === tag || ('name' in branch && branch.name === tag) ? NATURAL : undefined;
  }
  const conversion = conversionOf(type);
  const tag = type.tag ?? conversion?.tag ?? (type.kind === 'double' ? NUMBER : undefined);
  if (tag === kind) return NATURAL;
  if (tag !== undefined) return rankOfNumber(type, tag, kind, rules);
  if (conversion) return kind === STRING ? LOOSE : undefined;
  if (type.kind === 'union' || boxed(type)) return CONVERTED;
  if (type.logical === 'duration') return kind === OBJECT ? LOOSE / 2 : undefined;
  if (kind === '[]uint8')
    return type.kind === 'bytes' ? CONVERTED : type.kind === 'fixed' ? CONVERTED - LOOSE : undefined;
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

function byDistance(candidates: readonly Candidate[], map: unknown): Candidate[] {
  const ranked = candidates.map((candidate) => {
    const { type } = candidate;
    const isRecord = type.kind === 'record' && !type.isBox;
    return isRecord ? { ...candidate, rank: distance(type, map as Record<string, unknown>) } : candidate;
  });
  return ranked.sort((a, b) => a.rank - b.rank).filter(({ rank }, index) => rank < HOPELESS || index === 0);
}

/** Narrows the choice to a plain long or double where that is certain, since each try that fails makes an error. */
function forNumber(candidates: readonly Candidate[], value: number): readonly Candidate[] {
  for (const candidate of candidates) {
    const { kind, tag, logical, attributes } = candidate.type;
    if ((kind !== 'long' && kind !== 'double') || tag !== undefined || logical || INTEGERS in attributes) break;
    if (kind === 'double' || isWholeNumber(value)) return [candidate];
  }
  return candidates;
}

/** Makes the function that gives the branches which a value of a kind tries, in their order. */
export function rankBranches(
  branches: readonly Type[],
  rules: Rules,
  takesPlainData = false,
): (kind: string, value: unknown) => readonly Candidate[] {
  const byKind = new Map<string, Candidate[]>();

  function candidatesFor(kind: string): Candidate[] {
    const isPlainData =
      takesPlainData && (kind === STRING || kind === NUMBER || isNumberTag(kind) || TIME_OR_ID.test(kind));
    const candidates = branches.flatMap((type, index) => {
      const rank = rankOf(type, kind, rules) ?? (isPlainData && type.logical ? PLAIN_DATA : undefined);
      return rank === undefined ? [] : [{ index, type, rank }];
    });
    candidates.sort((a, b) => a.rank - b.rank);
    if (byKind.size < MAX_KINDS) byKind.set(kind, candidates);
    return candidates;
  }

  return (kind, value) => {
    const candidates = byKind.get(kind) ?? candidatesFor(kind);
    if (candidates.length < 2) return candidates;
    if (value instanceof Opaque && candidates.some(({ rank }) => rank === ANYTHING)) {
      return candidates.filter(({ rank }) => rank === ANYTHING);
    }
    if (typeof value === 'number') return forNumber(candidates, value);
    return kind === OBJECT ? byDistance(candidates, value) : candidates;
  };
}

/** Whether two named branches rank alike, so that a value that fits both is an error. */
export function areTied(one: Candidate, other: Candidate): boolean {
  return 'name' in other.type && !boxed(other.type) && other.type.kind === one.type.kind && other.rank === one.rank;
}
