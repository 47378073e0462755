// Assertions that need nothing but the language, unlike those of test/support.
import { CodecError } from '../../../src/entries/index.ts';

/** A value as nested arrays of text. A built-in class of another realm counts as another class. */
function outline(value: any, seen?: Map<object, number>): unknown {
  if (typeof value !== 'object' || value === null) return `${typeof value} ${Object.is(value, -0) ? '-0' : value}`;
  if (seen?.has(value)) return `seen ${seen.get(value)}`;
  seen?.set(value, seen.size);
  const of = (item: unknown) => outline(item, seen);
  const maker = Object.getPrototypeOf(value)?.constructor;
  const type = ((globalThis as any)[maker?.name] ?? maker) === maker ? maker?.name : `foreign ${maker.name}`;
  const fields = (names: string[]) => names.sort().map((name) => [name, of(value[name])]);
  if (value.toStringTag === '[object Decimal]') return ['Decimal', value.valueOf()];
  if (value instanceof ArrayBuffer) return [type, new Uint8Array(value).join()];
  if (ArrayBuffer.isView(value)) return [type, new Uint8Array(value.buffer, value.byteOffset, value.byteLength).join()];
  if (value instanceof RegExp || value instanceof URL || value instanceof URLSearchParams) return [type, `${value}`];
  if (Symbol.iterator in value) return [type, Array.from(value, of)];
  if (value instanceof Error) return [type, fields(['name', 'message', 'cause', ...Object.keys(value)])];
  return [type, value instanceof Date ? `${value.getTime()}` : '', fields(Object.keys(value))];
}

/** Asserts equal values and types. With `identity`, the same objects must be shared too. */
export function same(actual: unknown, expected: unknown, identity = false): void {
  const [got, wanted] = [actual, expected].map((value) =>
    JSON.stringify(outline(value, identity ? new Map() : undefined)),
  ) as [string, string];
  if (got === wanted) return;
  const from = Math.max(0, got.split('').findIndex((char, index) => char !== wanted[index]) - 60);
  throw new Error(`Got ${got.slice(from, from + 200)}, not ${wanted.slice(from, from + 200)}`);
}

/** Asserts that a call fails with a `CodecError` that has these fields. */
export async function refuses(call: () => unknown, fields: Partial<CodecError>): Promise<void> {
  try {
    await call();
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return same(Object.fromEntries(Object.keys(fields).map((name) => [name, (error as any)[name]])), fields);
  }
  throw new Error(`Nothing was thrown, where ${JSON.stringify(fields)} was expected`);
}

/** All the items of an async iterable. */
export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}
