import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { isObject } from '../core/model/objects.ts';

/** Finds the method of a name, or throws. */
export type Methods = (name: string) => (args: readonly unknown[]) => unknown;

/**
 * Notes the methods that may be called: an object's own, and those that its own class declares. What it inherits
 * from further up, such as `toString` or an event emitter's `emit`, was not written to be called from outside.
 */
export function methodsOf(handlers: object): Methods {
  if (!isObject(handlers)) fail('invalid-option', `The handlers must be an object, not ${describe(handlers)}`);
  const prototype: object | null = Object.getPrototypeOf(handlers);
  // A prototype that has none itself is `Object.prototype`, perhaps that of another frame or `vm` context.
  const declared = prototype && Object.getPrototypeOf(prototype) ? Object.getOwnPropertyDescriptors(prototype) : {};
  const ofClass = Object.entries(declared).filter(([name]) => name !== 'constructor');
  const methods = new Map<string, unknown>(ofClass.map(([name, { value }]) => [name, value]));
  for (const [name, value] of Object.entries(handlers)) methods.set(name, value);
  return (name) => {
    const method = methods.get(name);
    if (typeof method !== 'function') return fail('not-found', `There is no method ${quote(name)}`);
    return (args) => Reflect.apply(method, handlers, args);
  };
}
