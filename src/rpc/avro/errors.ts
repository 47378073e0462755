import { quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { defineOwn, isObject, isPlainObject, keepSparse, toObject } from '../../core/model/objects.ts';
import { branchName, type RecordType, shortName, type Type, type UnionType } from '../../formats/avro/schema/types.ts';
import type { ErrorClass, Protocol, ProtocolOptions } from './protocol.ts';

const namesOf = (type: Type): string[] => [branchName(type), shortName(branchName(type))];

function classOf(type: Type, { errors = {} }: ProtocolOptions): ErrorClass | undefined {
  const name = namesOf(type).find((each) => Object.hasOwn(errors, each));
  return name === undefined ? undefined : errors[name];
}

/** Refuses a class for an error that no message declares, whose name is likely misspelt. */
export function checkErrorClasses({ messages }: Protocol, { errors = {} }: ProtocolOptions): void {
  const known = new Set([...messages.values()].flatMap((message) => message.errors.branches.slice(1).flatMap(namesOf)));
  const stray = Object.keys(errors).find((name) => !known.has(name));
  if (stray !== undefined) fail('invalid-option', `No message of the protocol declares the error ${quote(stray)}`);
}

/** The declared error that was thrown: by its nearest class, or else by its full name, or else by its short one. */
export function declaredAs(thrown: unknown, { branches }: UnionType, options: ProtocolOptions): RecordType | undefined {
  if (!isObject(thrown)) return undefined;
  const records = branches.filter((type) => type.kind === 'record');
  for (let link = Object.getPrototypeOf(thrown); link; link = Object.getPrototypeOf(link)) {
    const found = records.find((type) => classOf(type, options)?.prototype === link);
    if (found) return found;
  }
  const { name } = thrown as Error;
  return records.find((type) => type.name === name) ?? records.find((type) => shortName(type.name) === name);
}

/** The properties of an error that its declaration has fields for. */
export function fieldsOf(thrown: unknown, { fields }: RecordType): Record<string, unknown> {
  const entries = fields.map(({ key }) => [key, (thrown as Record<string, unknown>)[key]] as const);
  return toObject(entries.filter(([, value]) => value !== undefined));
}

/** Makes the error for a declared type, with its fields as properties. */
export function toThrown(type: Type, value: unknown, options: ProtocolOptions): Error {
  const name = shortName(branchName(type));
  const error: Error = Reflect.construct(Error, [`The server answered with ${name}`], classOf(type, options) ?? Error);
  defineOwn(error, 'name', name, false);
  for (const [key, item] of Object.entries(isPlainObject(value) ? value : { cause: value })) {
    keepSparse(error, Number(key));
    defineOwn(error, key, item, key !== 'message');
  }
  // The stack of the code that decodes would only mislead.
  if (!Object.keys(error).includes('stack'))
    error.stack = typeof error.message === 'string' ? `${name}: ${error.message}` : name;
  return error;
}
