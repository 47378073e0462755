/**
 * Marks our classes' prototypes. The symbol is shared through the runtime's table, so that two copies of the
 * package (ESM beside CJS) recognise each other's values.
 */
const BRAND: unique symbol = /* @__PURE__ */ Symbol.for('typed-map-codec');

type Class = abstract new (...args: never[]) => object;

/** Brands a class, and makes `instanceof` accept the same class from another copy of the package. */
export function brand(target: Class, name: string): void {
  // Bundlers rename classes, and the name shows in `console.log` and in messages.
  Object.defineProperty(target, 'name', { value: name });
  Object.defineProperty(target.prototype, BRAND, { value: name });
  Object.defineProperty(target, Symbol.hasInstance, {
    value(this: Class, value: { [BRAND]?: string } | undefined): boolean {
      // Most values that are asked about are scalars, on which looking for a property is slow.
      if (typeof value !== 'object') return false;
      return this === target ? value?.[BRAND] === name : {}.isPrototypeOf.call(this.prototype, value as object);
    },
  });
}

/** Brands a value class, and makes Node's `console.log` print it as `Name(text)`. */
export function brandValue(target: Class, name: string): void {
  brand(target, name);
  Object.defineProperty(target.prototype, Symbol.for('nodejs.util.inspect.custom'), {
    value(this: object): string {
      return `${name}(${String(this).replace(/^\((.*)\)$/, '$1')})`;
    },
  });
}

/** Makes `<` and `>` compare a class's values by a number. Templates and `+` between two values still get their text. */
export function orderBy<T>(target: { prototype: T }, toNumber: (value: T) => unknown): void {
  Object.defineProperty(target.prototype, Symbol.toPrimitive, {
    value(this: T & object, hint: string): unknown {
      return hint === 'number' ? toNumber(this) : this.toString();
    },
  });
}

/** A guard for a branded class from any copy of the package. It rejects subclasses, whose state would be lost. */
export function isExactly<T>(target: abstract new (...args: never[]) => T): (value: unknown) => value is T {
  return (value): value is T => value instanceof target && Object.hasOwn(Object.getPrototypeOf(value), BRAND);
}
