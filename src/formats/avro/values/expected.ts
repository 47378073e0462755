import { clip, describe } from '../../../core/describe.ts';
import { REFERENCE } from '../../../core/keys.ts';
import { isPlainObject } from '../../../core/realm.ts';
import { describeType } from '../schema/logical.ts';
import { branchName, type Type } from '../schema/types.ts';
import { misfit } from '../wire/fault.ts';
import { Tagged } from './lower.ts';

/** What to write, for the types whose name does not say. */
const VALUES: readonly [type: RegExp, value: string][] = [
  [/^(big-)?decimal$/, 'a Decimal'],
  [/^(date|timestamp-)/, 'a Date'],
  [/^local-/, 'text such as 2000-01-01T12:00:00'],
  [/^time-/, 'a Duration since midnight'],
  [/^(bytes|fixed)$/, 'a Uint8Array'],
];

/** Names a value, lowered or not, for a message. A plain object is not called a map, which is a type in Avro. */
export function describeFound(value: unknown): string {
  if (!(value instanceof Tagged)) return isPlainObject(value) ? 'a plain object' : describe(value);
  if (value.tag === 'js.Undefined') return 'undefined';
  return value.tag === REFERENCE ? 'a second reference to an object' : `a value of ${clip(value.tag)}`;
}

/** Refuses a value of another type. */
export function expected(type: Type, value: unknown): never {
  const advice = adviceFor(type.kind === 'union' ? type.branches : [type], value);
  return misfit(`Expected ${describeType(type)}, found ${describeFound(value)}${advice ? `; ${advice}` : ''}`);
}

/** Advice for the habits that people bring from other Avro libraries. */
function adviceFor(branches: readonly Type[], value: unknown): string | undefined {
  const [only, ...others] = branches.filter(({ kind }) => kind !== 'null');
  if (describeFound(value) === 'undefined') {
    return 'undefined, null and a missing key stay distinct, so give a value or leave the key out';
  }
  if (value instanceof Tagged && value.tag === REFERENCE) return 'the schema has no room for one, so copy the object';
  const keys = isPlainObject(value) && branches.length > 1 ? Object.keys(value) : [];
  if (keys.length === 1 && branches.some((branch) => branchName(branch) === keys[0])) {
    return "give a union's value bare, without its type's name";
  }
  if (!only || others.length || only.tag !== undefined) return undefined;
  const [, wanted] = VALUES.find(([name]) => name.test(only.logical ?? only.kind)) ?? [];
  return wanted && `give ${wanted}`;
}
