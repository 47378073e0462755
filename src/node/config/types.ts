import type { Typed } from '../../core/model/typed.ts';

/** What `openConfig` adds to the options of files. */
export interface OwnConfigOptions<Defaults> {
  /** The value of each setting that nothing else gives. Their types are the file's shape. Default: none. */
  readonly defaults?: Defaults | undefined;
  /** The prefix of the variables to read: with `'APP_'`, `APP_DB_POOL_SIZE` sets `db.poolSize`. Default: none are read. */
  readonly env?: string | undefined;
  /** The access rights that an update gives the file, such as `0o600` for secrets. Default: it keeps its own. */
  readonly mode?: number | undefined;
  /** Whether a key that the defaults lack is kept or refused. Default: `'keep'`. */
  readonly unknownKeys?: 'keep' | 'error' | undefined;
}

/** Where a setting's value came from. A binary file has no lines. */
export type Origin =
  | { readonly from: 'default' }
  | { readonly from: 'file'; readonly file: string; readonly line: number | undefined }
  | { readonly from: 'variable'; readonly variable: string };

/** The type of some defaults, with each pin replaced by its value. */
export type Unpinned<T> =
  T extends Typed<infer Value>
    ? Value
    : T extends readonly unknown[]
      ? T extends readonly never[]
        ? unknown[]
        : { -readonly [Key in keyof T]: Unpinned<T[Key]> }
      : T extends Record<string, unknown>
        ? { -readonly [Key in keyof T]: Unpinned<T[Key]> }
        : T;

/** An open settings file. Its members need no `this`. */
export interface Config<T> {
  /** The defaults, then the file, then the environment, as they were last read without fault. */
  readonly value: T;
  /**
   * Changes settings as `updateFile` does, and gives the new value. Only what `change` has changed goes into the file. A
   * key that it deletes or sets to `undefined` is removed from the file, and so takes its default again.
   */
  update(change: (value: T) => unknown): Promise<T>;
  /** Reads the file and the environment again, and gives the new value. */
  reload(): Promise<T>;
  /**
   * Calls `onChange` whenever the value changes, and `onError` for a bad edit, which leaves the value as it was. If
   * `onChange` throws or its promise rejects, `onError` gets that too. Gives the function that stops it. It
   * does not keep the process alive.
   */
  watch(onChange: (value: T) => void, onError?: (error: Error) => void): () => void;
  /** Where the value at a path, such as `db.poolSize`, came from; nothing if there is none. */
  originOf(path: string): Origin | undefined;
}
