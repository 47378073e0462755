import type { Entry, Part, Span } from '../../core/format/syntax.ts';
import type { Node } from '../../core/model/tree.ts';

/** One part of a dotted key. */
export interface KeyPart extends Span {
  readonly text: string;
}

/** A `key = value`, or with no value a `[header]`. */
export interface Statement extends Span {
  readonly keys: readonly KeyPart[];
  readonly value?: TomlPart;
}

/**
 * How a value is written: after an equals sign, under a `[header]`, as `[[tables]]`, through dotted keys, or only
 * as a step in other tables' headers.
 */
export type Form = 'inline' | 'header' | 'tables' | 'dotted' | 'implied';

/** A value and its place. The entries of a table may be spread over the text. */
export interface TomlPart extends Part {
  form: Form;
  end: number;
  readonly node?: Node;
  entries?: TomlEntry[];
  /** Finds the entries of a large table. */
  byKey?: Map<string, TomlEntry>;
  /** What stands in an inline table or in the whole document, in order. */
  readonly statements?: Statement[];
  /** The header of a table, or the `key = value` of an inline value. */
  statement?: Statement;
}

/** An item or an entry. Its key is the first place that names it. */
export interface TomlEntry extends Entry {
  readonly key?: KeyPart;
  readonly value: TomlPart;
}

/** The entry of a table that has a key. */
export function entryOf(table: TomlPart, key: string): TomlEntry | undefined {
  const { entries = [] } = table;
  if (entries.length < 16) return entries.find((entry) => entry.key?.text === key);
  table.byKey ??= new Map();
  const { byKey } = table;
  for (let entry = entries[byKey.size]; entry; entry = entries[byKey.size]) byKey.set(entry.key?.text as string, entry);
  return byKey.get(key);
}

/** The items of a list, or the values of a table. */
export const valuesOf = ({ entries = [] }: TomlPart): TomlPart[] => entries.map(({ value }) => value);
