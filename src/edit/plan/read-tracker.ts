import { isObject, isPlainArray, isPlainObject } from '../../core/model/objects.ts';

/** The method by which an object tells `console.log` what to show. */
export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

type Holder = Record<string | number, unknown>;

/** A property that is being watched. */
export interface Watch {
  /** How often it has been read, for some other purpose than to copy its object. */
  reads: number;
  readonly value: unknown;
  readonly path: readonly (string | number)[];
}

/** Counts the reads of some properties while a callback runs, through getters that `console.log` does not show. */
export class ReadTracker {
  readonly #watched = new Map<Holder, Map<string | number, Watch>>();

  /** Starts to watch the property of `holder` that `path` ends in, if that can be done. */
  watch(holder: unknown, path: Watch['path']): Watch | undefined {
    const key = path.at(-1) as string | number;
    const isPlain = (isPlainObject(holder) || isPlainArray(holder)) && Object.isExtensible(holder);
    const { value, writable, configurable } = (isPlain && Object.getOwnPropertyDescriptor(holder, key)) || {};
    if (!writable || !configurable) return undefined;
    const target = holder as Holder;
    const watch = { reads: 0, value, path };
    const watches = this.#watched.get(target) ?? this.#start(target);
    watches.set(key, watch);
    Object.defineProperty(target, key, {
      get() {
        watch.reads++;
        return value;
      },
      set: (next) => void settle(target, key, next),
    });
    return watch;
  }

  /** Makes the properties plain again. `result` is the value after the callback. */
  stop(result: unknown): void {
    for (const [holder, watches] of this.#watched) {
      Reflect.deleteProperty(holder, INSPECT);
      for (const [key, { value }] of watches) if (isWatched(holder, key)) settle(holder, key, value);
    }
    for (const [holder, watches] of this.#watched) {
      for (const [key, watch] of watches) {
        if (!watch.reads) continue;
        // A spread copy that replaces the holder, as in `{ ...holder, a: 1 }`, read the property without moving it.
        const now = watch.path.slice(0, -1).reduce((at, step) => (at as Holder | undefined)?.[step], result);
        if (now !== holder && isObject(now) && Object.hasOwn(now, key)) watch.reads--;
      }
    }
    this.#watched.clear();
  }

  #start(holder: Holder): Map<string | number, Watch> {
    const watches = new Map<string | number, Watch>();
    this.#watched.set(holder, watches);
    const plain = (): unknown => {
      const copy = Object.defineProperties(Array.isArray(holder) ? [] : {}, Object.getOwnPropertyDescriptors(holder));
      Reflect.deleteProperty(copy, INSPECT);
      for (const [key, { value }] of watches) if (isWatched(holder, key)) settle(copy, key, value);
      return copy;
    };
    Object.defineProperty(holder, INSPECT, { value: plain, configurable: true });
    return watches;
  }
}

const isWatched = (holder: object, key: string | number): boolean =>
  !!Object.getOwnPropertyDescriptor(holder, key)?.get;

function settle(holder: object, key: string | number, value: unknown): boolean {
  return Reflect.defineProperty(holder, key, { value, writable: true });
}
