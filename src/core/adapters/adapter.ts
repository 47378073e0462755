import { describe } from '../errors/describe.ts';
import { fail } from '../errors/error.ts';
import type { Budget } from '../limits/budget.ts';

/** A class, also one whose constructor is private. */
interface ClassOf<T> {
  readonly prototype: T;
}

/** A function that says whether a value is an adapter's. */
type Guard<T> = ((value: unknown) => value is T) | ((value: unknown) => boolean);

/** How an adapter finds its values: by `class`, by `test`, or by either where both are given. */
type Match<T> = {
  /** The text after the separator. Go's tmc expects the type's Go name, such as `shop.Money`. */
  readonly tag: string;
} & (
  | {
      /** Matches instances of exactly this class, not of its subclasses. */
      readonly class: ClassOf<T>;
      readonly test?: Guard<T>;
    }
  | {
      readonly class?: never;
      /** Matches any value for which it returns true. */
      readonly test: Guard<T>;
    }
);

/** An adapter whose payload is a string. Its values form typed lists and maps, and Go can read them. */
export type TextAdapter<T> = Match<T> & {
  /** Default: the class's own `toString()`. */
  toText?(value: T): string;
  /** Default: the class's static `parse()`. */
  fromText?(text: string): T;
};

/** An adapter whose payload is any value that the codec can write. */
export type DataAdapter<T, Data> = Match<T> & {
  /** Gives the value's contents. They keep their types. */
  toData(value: T): Data;
  /** Builds the value from its contents. */
  fromData(data: Data): T;
};

/** Teaches a codec one type. */
export type Adapter<T = unknown> = TextAdapter<T> | DataAdapter<T, unknown>;

/** What some built-in adapters add to the contract. */
export interface AdapterExtras {
  /** Whether `typed(tag, value)` may be written with this adapter. Default: those that the adapter matches. */
  accepts?(value: unknown): boolean;
  /** Makes an empty container before its contents are read, so that a cycle can lead back to it. `fromData` then fills it. */
  empty?(payload: unknown): object;
  /** Whether an adapter for a value's exact class always wins over this one's `test`. Default: only a later one does. */
  readonly yields?: boolean;
  /** What reading this payload costs, in the budget's units. Default: nothing, as `maxBytes` bounds it well enough. */
  budgetCost?(payload: never): number;
  /** What a text costs on top of `budgetCost`, the first time that a document has it. */
  firstCost?(text: string): number;
}

/** An adapter as the encoder and decoder call it: checked, with its defaults filled in, and alike for text and data. */
export interface Conversion {
  readonly tag: string;
  readonly isText: boolean;
  readonly yields: boolean | undefined;
  readonly prototype: unknown;
  readonly test: ((value: unknown) => boolean) | undefined;
  readonly accepts: (value: unknown) => boolean;
  readonly empty: ((payload: unknown) => object) | undefined;
  readonly write: (value: unknown) => unknown;
  readonly read: (payload: unknown, into?: object) => unknown;
}

/** Fills in an adapter's defaults, or refuses it. */
export function toConversion(adapter: Adapter & AdapterExtras, budget?: Budget): Conversion {
  const given = (adapter ?? {}) as Partial<TextAdapter<unknown> & DataAdapter<unknown, unknown> & AdapterExtras>;
  const { tag, test, toData, fromData, empty, budgetCost, firstCost } = given;
  const type = given.class as { prototype?: object; parse?(text: unknown): unknown } | undefined;
  const prototype = type?.prototype;
  const refuse = (need: string): never => fail('invalid-option', `The adapter for ${describe(tag)} needs ${need}`);
  if (typeof tag !== 'string' || !/^[^\s=]\S*$/.test(tag) || tag === 'any' || tag === 'js.Ref') {
    return refuse('a tag without spaces, other than any and js.Ref');
  }
  if (test ? typeof test !== 'function' : !prototype && !given.accepts) refuse('a class or a test function');

  const isText = !toData && !fromData;
  const prints = prototype && prototype.toString !== {}.toString;
  const write = isText ? (given.toText ?? (prints && ((value: object) => value.toString()))) : toData;
  const read = isText ? (given.fromText ?? (type?.parse && ((text: string) => type.parse?.(text)))) : fromData;
  if (typeof write !== 'function' || typeof read !== 'function' || (!isText && (given.toText || given.fromText))) {
    refuse('toText and fromText, or toData and fromData, or a class with toString() and a static parse()');
  }
  const accepts =
    given.accepts ??
    ((value: unknown) => (value != null && Object.getPrototypeOf(value) === prototype) || !!given.test?.(value));
  const bound = (method: unknown) => (method as (...values: unknown[]) => unknown)?.bind(adapter);
  const [toPayload, fromPayload] = [bound(write), bound(read)];
  const charge = (payload: unknown): unknown => {
    budget?.spend(budgetCost?.(payload as never) as number);
    if (firstCost) budget?.spendOnce(payload as string, firstCost);
    return payload;
  };
  return {
    tag,
    isText,
    yields: given.yields,
    prototype,
    test: bound(test),
    accepts,
    empty,
    write: budgetCost ? (value) => charge(toPayload(value)) : toPayload,
    read: budgetCost ? (payload, into) => fromPayload(charge(payload), into) : fromPayload,
  } as Conversion;
}

/** Whether a built-in object has been given properties of its own. */
export function hasProperties(value: object): boolean {
  for (const key in value) if (Object.hasOwn(value, key)) return true;
  return false;
}

/** Refuses a built-in object with properties of its own, which its payload has no room for. */
export function refuseProperties<T extends object>(value: T): T {
  if (hasProperties(value)) fail('invalid-value', `its property ${describe(Object.keys(value)[0])} would be lost`);
  return value;
}

/** A built-in adapter. */
export type Builtin<T> = Adapter<T> & AdapterExtras;
