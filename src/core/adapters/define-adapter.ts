import { CodecError, fail } from '../errors/error.ts';
import { fromCaller, traced } from '../errors/trace.ts';
import { type Adapter, type DataAdapter, type TextAdapter, toConversion } from './adapter.ts';

/** What `defineAdapter` takes besides an adapter. */
export interface SubclassOption {
  /**
   * With `'match'`, instances of subclasses are written as `class` is, and come back as that. With `'refuse'`, one that
   * has no adapter of its own is an error. Default: they are not this adapter's, so an `Error` comes back as a built-in one.
   */
  readonly subclasses?: 'match' | 'refuse' | undefined;
}

/**
 * Checks an adapter and returns it, with the types of its functions inferred from `class` or `test`.
 * @example
 * class Tag { constructor(readonly name: string) {} }
 * const tag = defineAdapter({ tag: 'blog.Tag', class: Tag, toText: (t) => t.name, fromText: (s) => new Tag(s) });
 */
export function defineAdapter<T, Data>(adapter: DataAdapter<T, Data> & SubclassOption): Adapter<T>;
export function defineAdapter<T>(adapter: TextAdapter<T> & SubclassOption): Adapter<T>;
export function defineAdapter(adapter: Adapter & SubclassOption): Adapter {
  const { tag, isText, prototype, test, write } = traced(defineAdapter, () => toConversion(adapter));
  const { subclasses } = adapter;
  if (subclasses === undefined) return adapter;
  if (!prototype || (subclasses !== 'match' && subclasses !== 'refuse')) {
    throw fromCaller(
      new CodecError('invalid-option', `For subclasses, the adapter for ${tag} needs a class, and 'match' or 'refuse'`),
      defineAdapter,
    );
  }
  const isBelow = (value: unknown): boolean => ({}).isPrototypeOf.call(prototype, value as object);
  const checked = (value: unknown): unknown =>
    subclasses === 'refuse' && isBelow(value) && Object.getPrototypeOf(value) !== prototype && !test?.(value)
      ? fail('invalid-value', ['it would come back as its parent class', 'add an adapter for its own class'])
      : write(value);
  return Object.assign(Object.create(adapter), adapter, {
    test: (value: unknown) => isBelow(value) || !!test?.(value),
    yields: true,
    asBuiltin: undefined,
    [isText ? 'toText' : 'toData']: checked,
  });
}
