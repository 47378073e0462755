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

/** The value behind an accessor. */
interface Cell {
  value: unknown;
  get(): unknown;
}

/** The traces of one list's items, kept in step with the list. */
export class ListLog {
  readonly list: unknown[];
  traces: Trace[];
  /** What the last removal took out, the first item last. */
  removed: Trace[] = [];
  #isMoving = false;
  /** If the list has accessors: the getter, if any, that counted the reads of each old item. */
  #counters: ((() => unknown) | undefined)[] | undefined;
  readonly #cells: Cell[] = [];
  /** The last two reads, which is enough for a swap. */
  #reads: { readonly index: number; readonly trace: Trace }[] = [];

  constructor(list: unknown[], traces: Trace[]) {
    this.list = list;
    this.traces = traces;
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
    if (!this.#counters) traces.length = 0;
    traces.length = Math.min(traces.length, list.length);
    while (traces.length < list.length) traces.push({ value: list[traces.length] });
    return traces;
  }

  /** The traces, after any assignment that no accessor saw. */
  current(): Trace[] {
    this.traces = this.sized().map((trace, index) => assigned(trace, this.#peek(index)));
    return this.traces;
  }

  /** Puts accessors on the items. They tell `list[0] = list[1]` from no change, and take over from any that count reads. */
  watchItems(): void {
    const { list } = this;
    this.#counters = this.traces.map((_, index) => Object.getOwnPropertyDescriptor(list, index)?.get);
    this.watchFrom(0);
    const plain = (): unknown[] => Array.from(list.keys(), (index) => this.#peek(index));
    Reflect.defineProperty(list, INSPECT, { value: plain, configurable: true });
  }

  /** In a list with accessors, puts them on the items from an index on. */
  watchFrom(start: number): void {
    for (let index = start; this.#counters && index < this.traces.length; index++) {
      const cell: Cell = { value: this.traces[index]?.value, get: () => this.#read(index, cell) };
      this.#cells[index] = cell;
      Reflect.defineProperty(this.list, index, { get: cell.get, set: (value) => this.#write(index, cell, value) });
    }
  }

  /** Counts an item as read, wherever in the list it has got to. */
  countRead({ origin }: Trace): void {
    if (origin?.list === this.list) this.#counters?.[origin.index]?.();
  }

  /** Takes the accessors off again. */
  restore(): void {
    if (!this.#counters) return;
    for (const index of this.#cells.keys()) {
      const cell = this.#cellAt(index);
      if (cell) Reflect.defineProperty(this.list, index, { value: cell.value, writable: true });
    }
    Reflect.deleteProperty(this.list, INSPECT);
  }

  #cellAt(index: number): Cell | undefined {
    const cell = this.#cells[index];
    return cell && Object.getOwnPropertyDescriptor(this.list, index)?.get === cell.get ? cell : undefined;
  }

  #peek(index: number): unknown {
    const cell = this.#cellAt(index);
    return cell ? cell.value : this.list[index];
  }

  #read(index: number, { value }: Cell): unknown {
    const trace = this.traces[index];
    if (!trace || this.#isMoving) return value;
    this.countRead(trace);
    this.#reads = [{ index, trace }, ...this.#reads.slice(0, 1)];
    return value;
  }

  #write(index: number, cell: Cell, value: unknown): void {
    cell.value = value;
    const trace = this.traces[index];
    if (!trace || this.#isMoving) return;
    const equal = this.#reads.filter((read) => Object.is(read.trace.value, value));
    const read = equal.find((each) => each.index !== index) ?? equal[0];
    this.#reads = this.#reads.filter((each) => each !== read);
    const copies = read && read.index !== index ? (read.trace.origin ?? read.trace.copies) : undefined;
    this.traces[index] = copies ? { ...replacing(trace, value), copies } : assigned(trace, value);
  }

  /** Runs a method that rearranges the list. What it reads and writes on the way is not the callback's doing. */
  move<T>(run: () => T): T {
    this.#isMoving = true;
    this.#reads = [];
    try {
      return run();
    } finally {
      this.#isMoving = false;
    }
  }
}

const replacing = (trace: Trace, value: unknown): Trace => ({
  value,
  replaces: trace.origin ?? trace.replaces,
  isInserted: trace.isInserted,
});
/** The trace of an item after a value is assigned to it. */
export const assigned = (trace: Trace, value: unknown): Trace =>
  Object.is(trace.value, value) ? trace : replacing(trace, value);
/** The trace of a new item. */
export const inserted = (value: unknown): Trace => ({ value, isInserted: true });
