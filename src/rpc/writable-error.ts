import { defineOwn, kindOf } from '../core/model/objects.ts';

/** How many errors inside one another are looked into. Each level writes what it holds once more. */
const MAX_DEPTH = 8;

/** Whether a value is an error, of any realm. */
export const isError = (value: unknown): value is Error => value instanceof Error || kindOf(value) === 'Error';

/**
 * Copies an error without the fields that cannot be written, such as a function or a socket. Its cause and the other
 * errors that it holds are treated alike. `write` throws for a value that cannot be written.
 */
export function withWritableFields(error: Error, write: (value: unknown) => unknown): Error {
  // An error that was met before is left out, which ends a cycle.
  const seen = new Set<unknown>();

  function copyOf(original: Error, depth: number): Error {
    seen.add(original);
    const copy: Error = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(original));
    // A `DOMException` gives these two by getters, which work on no copy.
    for (const name of ['name', 'message'] as const) defineOwn(copy, name, original[name], false);
    for (const name of Object.getOwnPropertyNames(original)) {
      const isListed = Object.prototype.propertyIsEnumerable.call(original, name);
      try {
        defineOwn(copy, name, writable(original[name as keyof Error], depth), isListed);
      } catch {
        // The copy goes without this field.
      }
    }
    // No symbol is written, but the error's own public view must still hide what it hid.
    for (const key of Object.getOwnPropertySymbols(original)) Reflect.set(copy, key, Reflect.get(original, key));
    return copy;
  }

  function writable(value: unknown, depth: number): unknown {
    try {
      write(value);
      return value;
    } catch (failure) {
      if (depth === MAX_DEPTH || seen.has(value)) throw failure;
      if (isError(value)) return copyOf(value, depth + 1);
      if (Array.isArray(value) && value.every(isError)) return value.map((item) => writable(item, depth + 1));
      throw failure;
    }
  }

  return copyOf(error, 0);
}
