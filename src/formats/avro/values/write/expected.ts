import { clip, describe, quote } from '../../../../core/errors/describe.ts';
import type { Reason } from '../../../../core/errors/error.ts';
import { REFERENCE } from '../../../../core/model/keys.ts';
import { isPlainObject } from '../../../../core/model/objects.ts';
import { Typed } from '../../../../core/model/typed.ts';
import { describeType } from '../../schema/logical.ts';
import { branchName, type Type, takesNull } from '../../schema/types.ts';
import { Fault, misfit } from '../../wire/fault.ts';
import { Kept, Tagged } from '../lower.ts';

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
  if (value instanceof Kept) return describeFound(value.value);
  if (value instanceof Typed) return `a value of ${clip(String(value.tag))}`;
  if (!(value instanceof Tagged)) return isPlainObject(value) ? 'a plain object' : describe(value);
  if (value.tag === 'js.Undefined') return 'undefined';
  return value.tag === REFERENCE ? 'a second reference to an object' : `a value of ${clip(value.tag)}`;
}

/** Refuses a value of another type. */
export function expected(type: Type, value: unknown): never {
  const branches = type.kind === 'union' ? type.branches : [type];
  const advice = adviceFor(branches, value);
  const reason = `Expected ${describeType(type)}, found ${describeFound(value)}`;
  if (advice) return misfit([reason, advice]);
  const [only, ...others] = branches.filter(({ kind }) => kind !== 'null');
  const isPlain = only && !others.length && only.tag === undefined && !only.custom;
  const [, wanted] = (isPlain && VALUES.find(([name]) => name.test(only.logical ?? only.kind))) || [];
  if (!wanted) return misfit(reason);
  // The command's users cannot give an instance of a class.
  throw new Fault('schema-mismatch', [reason, `give ${wanted}`], {
    topic: only?.logical ? 'logical-value' : 'bytes-value',
  });
}

/** Advice for the habits that people bring from other Avro libraries. */
function adviceFor(branches: readonly Type[], value: unknown): string | undefined {
  if (describeFound(value) === 'undefined') {
    return 'undefined, null and a missing key stay distinct, so give a value or leave the key out';
  }
  if (value instanceof Tagged && value.tag === REFERENCE) return 'the schema has no room for one, so copy the object';
  const keys = isPlainObject(value) && branches.length > 1 ? Object.keys(value) : [];
  if (keys.length === 1 && branches.some((branch) => branchName(branch) === keys[0])) {
    return "give a union's value bare, without its type's name";
  }
  return undefined;
}

/** Why a record without a field of this type does not fit. */
export function missingField(type: Type): Reason {
  return ['A required field is missing', takesNull(type) ? 'it has no default, so give null' : undefined];
}

/** Why a record with this key does not fit. */
export const extraKey = (key: string): Reason => [
  `The schema has no field ${quote(key)}`,
  'add one, or leave the key out',
];
