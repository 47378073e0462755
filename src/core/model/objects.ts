// A realm is a set of built-in classes. An iframe, a `vm` context and a Jest test each have their own, so `instanceof`
// fails on their values.

const { getPrototypeOf } = Object;
const FAR = 2 ** 16;

/** Whether a value is an object, and so has an identity. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Whether a value is an ordinary object of any realm, or one that inherits nothing. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype = getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  // Query-string parsers make their "null-prototype" objects from an empty prototype.
  return (
    getPrototypeOf(prototype) === null &&
    (Object.hasOwn(prototype, 'isPrototypeOf') || Reflect.ownKeys(prototype).length === 0)
  );
}

/** Whether a value is an array of any realm, but of no subclass: only `Array.prototype` is itself an array. */
export function isPlainArray(value: unknown): value is unknown[] {
  return Array.isArray(value) && Array.isArray(getPrototypeOf(value));
}

/** Whether a node of a tree is a list or a map. */
export function isCollection(node: unknown): boolean {
  return Array.isArray(node) || isPlainObject(node);
}

/** The built-in kind of a value, such as `Date`, whichever realm made it. */
export function kindOf(value: unknown): string {
  return {}.toString.call(value).slice(8, -1);
}

function ancestry(value: object | null): number {
  return value ? 1 + ancestry(getPrototypeOf(value)) : 0;
}

/** A guard for a built-in class of any realm. It rejects subclasses, which have a longer prototype chain. */
export function isBuiltin<T>(target: { prototype: T }, kind: string): (value: unknown) => value is T {
  return (value): value is T =>
    isObject(value) && kindOf(value) === kind && ancestry(value) === 1 + ancestry(target.prototype as object);
}

/** Sets an own property. Plain assignment to `__proto__` would change the prototype instead. */
export function setOwn(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key === '__proto__') defineOwn(target, key, value, true);
  else {
    if (key.charCodeAt(0) < 0x3a) keepSparse(target, Number(key));
    target[key] = value;
  }
}

/** Whether `setOwn` would only assign a key, for those who can ask once and set it often. */
export function isOrdinaryKey(key: string): boolean {
  return key !== '__proto__' && key.charCodeAt(0) >= 0x3a;
}

/** Keeps `{ "1000": 0 }` small. V8 would give it an array of 1,000 slots, unless it has once had a far higher index. */
export function keepSparse(object: object, index: number): void {
  const target = object as Record<number, unknown>;
  if (index > 1 && index < 5000 && !(index - 1 in target || FAR in target)) {
    target[FAR] = 0;
    delete target[FAR];
  }
}

/** `Object.fromEntries`, through `setOwn`. */
export function toObject<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const object: Record<string, T> = {};
  for (const [key, value] of entries) setOwn(object, key, value);
  return object;
}

/** Defines a writable own property, past any setter. */
export function defineOwn(target: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** Copies the properties that come before `end`. A walk starts its copy of a map so, at the first value that changes. */
export function copyBefore<T>(source: Record<string, T>, end: string): Record<string, T> {
  const copy: Record<string, T> = {};
  for (const key in source) {
    if (key === end) break;
    setOwn(copy, key, source[key]);
  }
  return copy;
}

/** A list that has finished growing, with no room to spare. V8 gives a short one sixteen slots, and a copy only its own. */
export function trimmed<T>(list: T[]): T[] {
  return list.length < 16 ? list.slice() : list;
}
