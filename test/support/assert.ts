import { AssertionError } from 'node:assert';
import { inspect, types } from 'node:util';
import { CodecError, Decimal } from '../../src/entries/index.ts';

/** A value as nested arrays of text: all that law 1 promises, the order of Maps and Sets and the sign of zero too. */
function shape(value: any, seen?: Map<object, number>): unknown {
  if (typeof value !== 'object' || value === null)
    return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
  if (seen?.has(value)) return `seen ${seen.get(value)}`;
  seen?.set(value, seen.size);
  const of = (item: unknown) => shape(item, seen);
  const type = Object.getPrototypeOf(value)?.constructor?.name;
  const fields = (names: string[]) => names.sort().map((name) => [name, of(value[name])]);
  if (Decimal.isDecimal(value)) return ['Decimal', String(value.s), String(value.e), String(value.d)];
  if (Array.isArray(value) || types.isSet(value)) return [type, Array.from(value as unknown[], of)];
  if (types.isMap(value)) return [type, [...value].map(([key, item]) => [of(key), of(item)])];
  if (types.isArrayBuffer(value)) return [type, Buffer.from(value).toString('hex')];
  if (ArrayBuffer.isView(value))
    return [type, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')];
  if (types.isRegExp(value) || value instanceof URL || value instanceof URLSearchParams) return [type, String(value)];
  if (value instanceof Error) {
    const hidden = ['cause', 'errors'].filter(
      (name) => Object.hasOwn(value, name) && !Object.keys(value).includes(name),
    );
    return [type, of(value.name), of(value.message), fields(hidden), fields(Object.keys(value))];
  }
  return [type, types.isDate(value) ? String(value.getTime()) : '', fields(Object.keys(value))];
}

/** Asserts equality under law 1. With `identity`, the same objects must be shared too, and cycles are fine. */
export function assertSame(actual: unknown, expected: unknown, { identity = false } = {}): void {
  const [left, right] = [actual, expected].map((value) =>
    JSON.stringify(shape(value, identity ? new Map() : undefined)),
  );
  if (left === right) return;
  const [got, wanted] = [actual, expected].map((value) => inspect(value, { depth: 8 }));
  throw new AssertionError({ message: `Got ${got}\nnot ${wanted}` });
}

/** The `CodecError` that a function throws. Anything else fails the test. */
export function errorOf(run: () => unknown): CodecError {
  try {
    run();
  } catch (error) {
    if (error instanceof CodecError) return error;
    throw error;
  }
  throw new AssertionError({ message: 'Expected a CodecError, but nothing was thrown' });
}

/** The `CodecError` that a promise rejects with. Anything else fails the test. */
export function rejectionOf(promise: Promise<unknown>): Promise<CodecError> {
  return promise.then(
    () => errorOf(() => {}),
    (error) =>
      errorOf(() => {
        throw error;
      }),
  );
}

/** All the items of an async iterable. */
export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}
