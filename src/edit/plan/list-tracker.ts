import { isObject } from '../../core/model/objects.ts';
import { assigned, inserted, ListLog, type Trace } from './list-log.ts';
import { INSPECT } from './read-tracker.ts';

type Method = (this: unknown[], ...args: unknown[]) => unknown;

/** Accessors make a list slow, so assignments in a longer one are found only by comparing values. */
const LONGEST_WITH_ACCESSORS = 1000;

/** The logs of the lists that callbacks are working on. */
const LOGS = new WeakMap<object, ListLog>();
/** The tracker of each log, which also follows the lists that are made from that one. */
const TRACKERS = new WeakMap<ListLog, ListTracker>();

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
  (log: ListLog, args: unknown[], run: Run): Trace[] | undefined => {
    const traces = log.sized();
    run();
    const result = native(name).apply(traces, convert(args));
    return Array.isArray(result) && result !== traces ? result : undefined;
  };

/** A method that takes items out or puts them in. One that is put back is the same item: `list.push(list.shift())`. */
const moving =
  (name: string, firstItem = 0) =>
  (log: ListLog, args: unknown[], run: Run): Trace[] | undefined => {
    const traces = log.sized();
    const { length } = traces;
    log.move(run);
    const given = args.map((value, index) => {
      if (index < firstItem) return value;
      // Items that come in as others go out may be changed copies of those.
      return log.takeBack(value) ?? (firstItem && args[1] ? { value } : inserted(value));
    });
    const result = native(name).apply(traces, given) as Trace | Trace[] | number | undefined;
    // A list that has grown may have pushed old items past its accessors.
    if (name !== 'push') log.watchFrom(length);
    if (isObject(result)) {
      log.removed = [result].flat().reverse();
      for (const trace of log.removed) log.countRead(trace);
    }
    return Array.isArray(result) ? result : undefined;
  };

/** How each method is followed. A method that makes a new list gives the traces of that list. */
const FOLLOWERS: Record<string, (log: ListLog, args: unknown[], run: Run) => Trace[] | undefined> = {
  pop: moving('pop'),
  shift: moving('shift'),
  push: moving('push'),
  unshift: moving('unshift'),
  splice: moving('splice', 2),
  toSpliced: mirrored('toSpliced', (args) =>
    args.map((value, index) => (index < 2 ? value : args[1] ? { value } : inserted(value))),
  ),
  reverse: (log, args, run) => mirrored('reverse')(log, args, () => log.move(run)),
  toReversed: mirrored('toReversed'),
  slice: mirrored('slice'),
  concat: mirrored('concat', (args) =>
    args.map((arg) => (Array.isArray(arg) ? (LOGS.get(arg)?.sized() ?? Array.from(arg, inserted)) : inserted(arg))),
  ),
  sort(log, _, run) {
    const traces = log.current();
    log.traces = log.move(() => sortedTraces(traces, run()));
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
    const traces = FOLLOWERS[name]?.(log, args, run);
    if (traces) TRACKERS.get(log)?.follow(result as unknown[], traces);
    return result;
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
  readonly #logs = new Map<unknown[], ListLog>();

  /** Notes a list's items as they are now. */
  add(list: unknown[]): void {
    if (list.length && !this.#originals.has(list)) this.#originals.set(list, [...list]);
  }

  /** Starts to follow the lists that were added. */
  start(): void {
    for (const [list, items] of this.#originals) {
      const traces = items.map((value, index) => ({ value, origin: { list, index } }));
      const log = this.follow(list as unknown[], traces);
      if (items.length > LONGEST_WITH_ACCESSORS) continue;
      const scalars = items.filter((item) => !isObject(item));
      const countsReads = Object.hasOwn(list, INSPECT);
      if (countsReads || new Set(scalars).size < scalars.length) log?.watchItems();
    }
  }

  /** Follows a list, unless it is frozen. */
  follow(list: unknown[], traces: Trace[]): ListLog | undefined {
    const log = new ListLog(list, traces);
    this.#logs.set(list, log);
    if (!Object.isExtensible(list)) return undefined;
    LOGS.set(list, log);
    TRACKERS.set(log, this);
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
      log.restore();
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
