import { isObject } from '../../core/model/objects.ts';
import { INSPECT } from './read-tracker.ts';

/** Where an item stood before the callback ran. */
export interface Position {
  readonly list: readonly unknown[];
  readonly index: number;
}

/** What is known of the item at one index. With only a `value`, nothing is. */
export interface Trace {
  readonly value: unknown;
  /** The old item that it is. */
  readonly origin?: Position | undefined;
  /** The old item that it was assigned over, or that `map` made it from. */
  readonly replaces?: Position | undefined;
  /** The old item that had just been read when this equal value was assigned, as in `list[0] = list[1]`. */
  readonly copies?: Position | undefined;
  /** Whether it was inserted, and so takes no other item's place. */
  readonly isInserted?: boolean;
  /** Whether not even an object's identity says which item it is. */
  readonly isGuess?: boolean;
}

type Method = (this: unknown[], ...args: unknown[]) => unknown;

/** Accessors make a list slow, so assignments in a longer one are found only by comparing values. */
const LONGEST_WITH_ACCESSORS = 1000;

/** The logs of the lists that callbacks are working on. */
const LOGS = new WeakMap<object, Log>();

/** The traces of one list's items, kept in step with the list. */
class Log {
  readonly list: unknown[];
  readonly tracker: ListTracker;
  /** Whether a method is at work, whose reads and writes are not the callback's own. */
  isBusy = false;
  traces: Trace[];
  /** What the last removal took out, the first item last. */
  removed: Trace[] = [];
  /** Takes the accessors off again, if the list has any. */
  restore: (() => void) | undefined;

  constructor(list: unknown[], traces: Trace[], tracker: ListTracker) {
    this.list = list;
    this.traces = traces;
    this.tracker = tracker;
  }

  /** The trace of the next item that was just removed, if it has this value. */
  takeBack(value: unknown): Trace | undefined {
    return Object.is(this.removed.at(-1)?.value, value) ? this.removed.pop() : undefined;
  }

  /** The traces, after any change of length that no method made, such as `list.length = 1`. */
  sized(): Trace[] {
    const { list, traces } = this;
    if (list.length === traces.length) return traces;
    // Without accessors, the items may also have moved unseen.
    if (!this.restore) traces.length = 0;
    traces.length = Math.min(traces.length, list.length);
    while (traces.length < list.length) traces.push({ value: list[traces.length] });
    return traces;
  }

  /** The traces, after any assignment that no accessor saw. */
  current(): Trace[] {
    this.traces = this.sized().map((trace, index) => assigned(trace, this.list[index]));
    return this.traces;
  }

  /** Puts accessors on the items, over any that count reads. They tell `list[0] = list[1]` from no change. */
  watchItems(): void {
    const { list } = this;
    const values = this.traces.map(({ value }) => value);
    /** The last two reads, which is enough for a swap. */
    let reads: { index: number; trace: Trace }[] = [];
    const undo = values.map((_, index) => {
      let below = Object.getOwnPropertyDescriptor(list, index);
      const get = (): unknown => {
        const trace = this.traces[index];
        if (trace && !this.isBusy) reads = [{ index, trace }, ...reads.slice(0, 1)];
        return below?.get ? below.get() : values[index];
      };
      const set = (value: unknown): void => {
        [values[index], below] = [value, undefined];
        const trace = this.traces[index];
        if (!trace || this.isBusy) return;
        const equal = reads.filter((read) => Object.is(read.trace.value, value));
        const read = equal.find((each) => each.index !== index) ?? equal[0];
        reads = reads.filter((each) => each !== read);
        const copies = read && read.index !== index ? (read.trace.origin ?? read.trace.copies) : undefined;
        this.traces[index] = copies ? { ...replacing(trace, value), copies } : assigned(trace, value);
      };
      Reflect.defineProperty(list, index, { get, set });
      const isMine = (): boolean => Object.getOwnPropertyDescriptor(list, index)?.get === get;
      return {
        peek: () => (isMine() ? values[index] : list[index]),
        restore: () =>
          isMine() && Reflect.defineProperty(list, index, below ?? { value: values[index], writable: true }),
      };
    });
    const plain = (): unknown[] => Array.from(list.keys(), (index) => (undo[index] ? undo[index].peek() : list[index]));
    Reflect.defineProperty(list, INSPECT, { value: plain, configurable: true });
    this.restore = () => {
      for (const { restore } of undo) restore();
      Reflect.deleteProperty(list, INSPECT);
    };
  }
}

const replacing = (trace: Trace, value: unknown): Trace => ({
  value,
  replaces: trace.origin ?? trace.replaces,
  isInserted: trace.isInserted,
});
const assigned = (trace: Trace, value: unknown): Trace =>
  Object.is(trace.value, value) ? trace : replacing(trace, value);
const inserted = (value: unknown): Trace => ({ value, isInserted: true });

/** Sorting is stable, so equal items keep their order. */
function sortedTraces(traces: readonly Trace[], sorted: unknown[]): Trace[] {
  const waiting = new Map<unknown, Trace[]>();
  for (const trace of traces.toReversed())
    if (!waiting.get(trace.value)?.push(trace)) waiting.set(trace.value, [trace]);
  return Array.from(sorted, (value) => waiting.get(value)?.pop() ?? { value });
}

/** Runs one of the list's own methods, with these arguments or the given ones. */
type Run = (...args: unknown[]) => unknown[];
const native = (name: string): Method => Reflect.get(Array.prototype, name);

/** A method that does to the traces just what it does to the items. */
const mirrored =
  (name: string, convert = (args: unknown[]) => args) =>
  (log: Log, args: unknown[], run: Run): Trace[] | undefined => {
    const traces = log.sized();
    run();
    const result = native(name).apply(traces, convert(args));
    return Array.isArray(result) && result !== traces ? result : undefined;
  };

/** A method that takes items out or puts them in. One that is put back is the same item: `list.push(list.shift())`. */
const moving =
  (name: string, firstItem = 0) =>
  (log: Log, args: unknown[], run: Run): Trace[] | undefined => {
    const traces = log.sized();
    run();
    const given = args.map((value, index) => {
      if (index < firstItem) return value;
      // Items that come in as others go out may be changed copies of those.
      return log.takeBack(value) ?? (firstItem && args[1] ? { value } : inserted(value));
    });
    const result = native(name).apply(traces, given) as Trace | Trace[] | number | undefined;
    if (isObject(result)) log.removed = [result].flat().reverse();
    return Array.isArray(result) ? result : undefined;
  };

/** How each method is followed. A method that makes a new list gives the traces of that list. */
const FOLLOWERS: Record<string, (log: Log, args: unknown[], run: Run) => Trace[] | undefined> = {
  pop: moving('pop'),
  shift: moving('shift'),
  push: moving('push'),
  unshift: moving('unshift'),
  splice: moving('splice', 2),
  toSpliced: mirrored('toSpliced', (args) =>
    args.map((value, index) => (index < 2 ? value : args[1] ? { value } : inserted(value))),
  ),
  reverse: mirrored('reverse'),
  toReversed: mirrored('toReversed'),
  slice: mirrored('slice'),
  concat: mirrored('concat', (args) =>
    args.map((arg) => (Array.isArray(arg) ? (LOGS.get(arg)?.sized() ?? Array.from(arg, inserted)) : inserted(arg))),
  ),
  sort(log, _, run) {
    log.traces = sortedTraces(log.current(), run());
    return undefined;
  },
  toSorted: (log, _, run) => sortedTraces(log.current(), run()),
  with: (log, _, run) => changedTraces(log.current(), run()),
  map: (log, _, run) => changedTraces(log.current(), run()),
  filter(log, [test, self], run) {
    const traces = log.sized();
    const kept: Trace[] = [];
    const noting = (value: unknown, index: number, list: unknown[]): unknown =>
      (test as Method).call(self as never, value, index, list) && kept.push(traces[index] ?? { value });
    run(typeof test === 'function' ? noting : test);
    return kept;
  },
};

const changedTraces = (traces: readonly Trace[], values: unknown[]): Trace[] =>
  Array.from(values, (value, index) => assigned(traces[index] ?? { value }, value));

/** Stands in for an array's method. On any other object, such as a proxy of the list, it is that method. */
function following(name: string): Method {
  return function (...args) {
    const log = LOGS.get(this);
    if (!log) return native(name).apply(this, args);
    let result: unknown;
    const run: Run = (...own) => {
      result = native(name).apply(this, own.length ? own : args);
      return result as unknown[];
    };
    const wasBusy = log.isBusy;
    log.isBusy = true;
    try {
      const traces = FOLLOWERS[name]?.(log, args, run);
      if (traces) log.tracker.follow(result as unknown[], traces);
      return result;
    } finally {
      log.isBusy = wasBusy;
    }
  };
}

let methods: [name: string, descriptor: PropertyDescriptor][] | undefined;

/**
 * Sees what a callback does to lists, since `[3.1, 3.10]` has the same value after `shift()` as after `pop()`. For that
 * time each list has methods of its own, which are not enumerable. A proxy would make `structuredClone` throw.
 */
export class ListTracker {
  /** The items of each list before the callback. */
  readonly #originals = new Map<readonly unknown[], readonly unknown[]>();
  readonly #logs = new Map<unknown[], Log>();

  /** Notes a list's items as they are now. */
  add(list: unknown[]): void {
    if (list.length && !this.#originals.has(list)) this.#originals.set(list, [...list]);
  }

  /** Starts to follow the lists that were added. */
  start(): void {
    for (const [list, items] of this.#originals) {
      const traces = items.map((value, index) => ({ value, origin: { list, index } }));
      const log = this.follow(list as unknown[], traces);
      const scalars = items.length > LONGEST_WITH_ACCESSORS ? [] : items.filter((item) => !isObject(item));
      if (new Set(scalars).size < scalars.length) log?.watchItems();
    }
  }

  /** Follows a list, unless it is frozen. */
  follow(list: unknown[], traces: Trace[]): Log | undefined {
    const log = new Log(list, traces, this);
    this.#logs.set(list, log);
    if (!Object.isExtensible(list)) return undefined;
    LOGS.set(list, log);
    methods ??= Object.keys(FOLLOWERS).map((name) => [
      name,
      { value: following(name), writable: true, configurable: true },
    ]);
    for (const [name, descriptor] of methods) Reflect.defineProperty(list, name, descriptor);
    return log;
  }

  /** Makes the lists plain again. */
  stop(): void {
    // An engine undoes the last added property cheaply.
    const names = Object.keys(FOLLOWERS).reverse();
    for (const [list, log] of this.#logs) {
      log.restore?.();
      for (const name of names) Reflect.deleteProperty(list, name);
      LOGS.delete(list);
    }
  }

  /** The items that a list had when it was added. */
  originalOf(list: readonly unknown[]): readonly unknown[] {
    return this.#originals.get(list) ?? [];
  }

  /** What is known of each item of a list, once the tracker has stopped. */
  tracesOf(list: unknown[]): readonly Trace[] {
    return this.#logs.get(list)?.current() ?? Array.from(list, (value) => ({ value }));
  }
}

/** An item for `replaceItems`. */
export interface Replacement {
  readonly value: unknown;
  /** The index of the item that it continues. */
  readonly from?: number | undefined;
  /** Whether it is known to continue none. With neither this nor `from`, the editor is left to find out. */
  readonly isInserted?: boolean;
}

/** Gives a list other items, and tells the editor which is which. */
export function replaceItems(list: unknown[], items: readonly Replacement[]): void {
  const log = LOGS.get(list);
  const old = log?.sized() ?? [];
  const traces = items.map(({ value, from, isInserted }): Trace => {
    const trace = old[from ?? -1];
    const origin = trace?.origin ?? trace?.replaces;
    return { value, origin, isInserted, isGuess: !origin };
  });
  list.length = items.length;
  for (const [index, { value }] of items.entries()) list[index] = value;
  if (log) log.traces = traces;
}
