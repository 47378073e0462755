/** The options of one call. */
export interface CallOptions {
  /** Milliseconds until the call fails with the code `timeout`, or `Infinity`. Default: the connection's `timeout`. */
  readonly timeout?: number | undefined;
  /** Makes the call fail with the signal's reason. Default: none. */
  readonly signal?: AbortSignal | undefined;
}

/** The handlers of a program whose types are not given. */
export type AnyHandlers = Record<string, (...args: unknown[]) => unknown>;

/** The names of the methods of some handlers. */
export type MethodOf<Handlers> = string &
  {
    [Name in keyof Handlers]-?: NonNullable<Handlers[Name]> extends (...args: never) => unknown ? Name : never;
  }[keyof Handlers];

type ArgumentsOf<Method> = NonNullable<Method> extends (...args: infer Args) => unknown ? Args : never;
type ResultOf<Method> = NonNullable<Method> extends (...args: never) => infer Result ? Awaited<Result> : never;

/** What follows a method's name. The list of arguments can be left out where it may be empty. */
export type Rest<Method> =
  [] extends ArgumentsOf<Method>
    ? [args?: Readonly<ArgumentsOf<Method>>, options?: CallOptions]
    : [args: Readonly<ArgumentsOf<Method>>, options?: CallOptions];

/** Calls the methods of another program. `Remote` is the type of its handlers, which nothing checks at run time. */
export interface Client<Remote = AnyHandlers> {
  /** Calls a method with a list of arguments. It gives the result, or rejects with what the method threw. */
  call<Name extends MethodOf<Remote>>(method: Name, ...rest: Rest<Remote[Name]>): Promise<ResultOf<Remote[Name]>>;
}
