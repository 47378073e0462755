import { describe, quote } from '../../../../core/errors/describe.ts';
import { fail, synchronous, wrap } from '../../../../core/errors/error.ts';
import type { LogicalType, Type } from '../../schema/types.ts';
import { Kept } from '../lower.ts';
import type { Read } from '../read/read-tagged.ts';
import { expected } from '../write/expected.ts';
import type { Write } from '../write/value-output.ts';

/** Whether a value belongs to a user's logical type. */
export function isCustom(custom: LogicalType, value: unknown): boolean {
  return custom.test(value instanceof Kept ? value.value : value);
}

/** Writes a user's logical type, given how to write its base type. */
export function writeCustom(type: Type, custom: LogicalType, write: Write): Write {
  return (output, given) => {
    const value = given instanceof Kept ? given.value : given;
    if (!custom.test(value)) expected(type, value);
    let base: unknown;
    try {
      base = synchronous(custom.toBase(value, type.attributes), 'toBase');
    } catch (cause) {
      throw wrap(cause, 'invalid-value', `Cannot write ${describe(value)} as ${quote(custom.name)}`);
    }
    write(output, base);
  };
}

/** Reads a user's logical type, given how to read its base type. Like an adapter, it gets no pins. */
export function readCustom(type: Type, custom: LogicalType, read: Read): Read {
  return (input) => {
    const { pins, lowers } = input;
    if (lowers) fail('invalid-reference', `The logical type ${quote(custom.name)} cannot be read beside a reference`);
    input.pins = false;
    const base = read(input);
    input.pins = pins;
    try {
      return custom.fromBase(base, type.attributes);
    } catch (cause) {
      throw wrap(cause, 'invalid-payload', `Cannot read ${describe(base)} as ${quote(custom.name)}`);
    }
  };
}
