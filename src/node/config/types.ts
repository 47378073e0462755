import type { Typed } from '../../core/model/typed.ts';

/** What `openConfig` adds to the options of files. */
export interface OwnConfigOptions<Defaults> {
  /** The value of each setting that nothing else gives. Their types are the files' shape. Default: none. */
  readonly defaults?: Defaults | undefined;
  /** The prefix of the variables to read: with `'APP_'`, `APP_DB_POOL_SIZE` sets `db.poolSize`. Default: none are read. */
  readonly env?: string | undefined;
  /** The whole name of a setting's variable, or `false` for none: `{ 'db.url': 'DATABASE_URL' }`. Default: by `env`. */
  readonly variables?: Readonly<Record<string, string | false>> | undefined;
  /** Values that win over all others, such as flags, in maps or under paths. Text is read as a variable's. Default: none. */
  readonly overrides?: object | undefined;
  /** The paths that a file, a variable or an override must give. Their defaults only show a type. Default: none. */
  readonly required?: readonly string[] | undefined;
  /** The paths that are masked, never written, and also read from the file that `APP_NAME_FILE` names. Default: none. */
  readonly secrets?: readonly string[] | undefined;
  /** Brings a file's value up to date, before any type is applied. It returns it, or changes it. Default: none. */
  migrate?(old: Record<string, unknown>, file: string): unknown;
  /** The access rights that an update gives the file, such as `0o600`. Default: it keeps its own. */
  readonly mode?: number | undefined;
  /** Whether a key that nothing declares is kept or refused. Default: `'keep'`. */
  readonly unknownKeys?: 'keep' | 'error' | undefined;
}

/** Where a setting's value came from. A binary file has no lines. */
export type Origin =
  | { readonly from: 'default' }
  | { readonly from: 'file'; readonly file: string; readonly line: number | undefined }
  | { readonly from: 'variable'; readonly variable: string };

/** Where a setting's value came from, if there are `overrides`. */
export type OriginOrOverride = Origin | { readonly from: 'override' };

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

/** A program's settings. Its members need no `this`. `From` is the type of their origins. */
export interface Config<T, From = Origin> {
  /** The defaults, then the files, the variables and the overrides, as they were last read without fault. */
  readonly value: T;
  /**
   * Changes settings as `updateFile` does, and gives the new value. Only what `change` has changed goes into the last
   * file. A key that it deletes or sets to `undefined` is removed from that file.
   */
  update(change: (value: T) => unknown): Promise<T>;
  /**
   * Writes one setting to the last file, even if it has that value already, and gives the new value of all. Text is
   * read as a variable's is, and `undefined` removes the setting from the file.
   */
  set(path: string, value: unknown): Promise<T>;
  /** Reads the files and the environment again, and gives the new value. */
  reload(): Promise<T>;
  /**
   * Calls `onChange` whenever the value changes, and `onError` for a bad edit, which leaves the value as it was. If
   * `onChange` throws or its promise rejects, `onError` gets that too. Gives the function that stops it. It
   * does not keep the process alive.
   */
  watch(onChange: (value: T) => void, onError?: (error: Error) => void): () => void;
  /** Where the value at a path, such as `db.poolSize`, came from; nothing if there is none. */
  originOf(path: string): From | undefined;
  /** Text for a log: the files that were found, and each setting with its value and origin. Secrets are masked. */
  explain(): string;
}
