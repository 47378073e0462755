import { traced } from '../core/errors/trace.ts';
import { isPlainObject, kindOf } from '../core/model/objects.ts';
import { Typed } from '../core/model/typed.ts';
import { Finder, type Lens } from './find.ts';
import { parsePath } from './steps.ts';

const unpinned = (value: unknown): unknown => (value instanceof Typed ? unpinned(value.value) : value);
const isCollection = (value: unknown): boolean =>
  Array.isArray(value) || isPlainObject(value) || /^(?:Set|Map)$/.test(kindOf(value));

/** How paths see decoded values. */
export const VALUES: Lens<unknown> = {
  open(given) {
    const value = unpinned(given);
    if (!isCollection(value)) return undefined;
    if (isPlainObject(value)) return { isList: false, children: Object.entries(value) };
    const items = [...(value as Iterable<[unknown, unknown]>)];
    if (kindOf(value) !== 'Map') return { isList: true, children: [...items.entries()] };
    // A map or a list has no text to be found by, so there the steps go through the pairs.
    return items.some(([key]) => isCollection(unpinned(key)))
      ? { isList: true, children: [...items.entries()] }
      : { isList: false, children: items.map(([key, item]) => [String(unpinned(key)), item]) };
  },
  is(given, text) {
    const value = unpinned(given);
    if (kindOf(value) === 'Date') return +(value as Date) === Date.parse(text);
    return !isCollection(value) && String(value) === text;
  },
};

/**
 * Every value that a path finds, such as `services.*.ports[0]` or `containers[name=web].image`. The list is empty if
 * there is none. `T` is taken on trust.
 * @example query({ hosts: [{ port: 80 }, { port: 443 }] }, 'hosts[*].port'); // [80, 443]
 */
export function query<T = unknown>(value: unknown, path: string): T[] {
  return traced(query, () => Array.from(new Finder(parsePath(path), VALUES).find(value), ([, found]) => found as T));
}
