import { LEGAL_NAME } from '../schema/types.ts';

const MAX_NAME_LENGTH = 60;

/** The nearest legal name to a key: `max_age` for `max-age`, `u6e2f` for a letter beyond ASCII. */
function legalName(key: string): string {
  const name = key
    .slice(0, MAX_NAME_LENGTH)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/\W/gu, (char) => (char < '\x80' ? '_' : `u${char.codePointAt(0)?.toString(16)}`));
  return LEGAL_NAME.test(name) ? name : `_${name}`;
}

/** A key as part of a type's name: `MaxAge` for `max-age`. */
export function typeName(prefix: string, key: string): string {
  const word = legalName(key).replace(/(?:^|_+)([^_]|$)/g, (_, letter: string) => letter.toUpperCase()) || 'Field';
  return (prefix + word).slice(-MAX_NAME_LENGTH).replace(/^(?=[\da-z])/, 'T');
}

/** Makes names unique: `Item`, then `Item_2`, `Item_3`. */
export class UniqueNames {
  /** The names given, each with the last number that was put after it. */
  readonly #given = new Map<string, number>();

  take(wanted: string): string {
    let name = wanted;
    let count = this.#given.get(wanted) ?? 1;
    while (this.#given.has(name)) name = `${wanted}_${++count}`;
    this.#given.set(name, 1).set(wanted, count);
    return name;
  }
}

/** Legal and distinct field names for keys. A key that is legal keeps its name. */
export function fieldNames(keys: readonly string[]): Map<string, string> {
  const names = new UniqueNames();
  const legal = keys.filter((key) => LEGAL_NAME.test(key)).map((key) => [key, names.take(key)] as const);
  const others = keys.filter((key) => !LEGAL_NAME.test(key)).sort();
  return new Map([...legal, ...others.map((key) => [key, names.take(legalName(key))] as const)]);
}

/** Legal field names that differ in more than letter case, which SQL ignores. Legal keys in lower case go first. */
export function columnNames(keys: readonly string[]): Map<string, string> {
  const names = new UniqueNames();
  const rank = (key: string): number => (LEGAL_NAME.test(key) ? Number(key !== key.toLowerCase()) : 2);
  const sorted = [...keys].sort().sort((a, b) => rank(a) - rank(b));
  const candidates = sorted.map((key) => [key, LEGAL_NAME.test(key) ? key : legalName(key)] as const);
  // Every unnumbered name is reserved before any is numbered, so that a key such as `id_2` keeps its name.
  const firsts = new Map([...candidates].reverse().map(([key, wanted]) => [wanted.toLowerCase(), key]));
  for (const name of firsts.keys()) names.take(name);
  return new Map(
    candidates.map(([key, wanted]) => {
      const lower = wanted.toLowerCase();
      return [key, firsts.get(lower) === key ? wanted : wanted + names.take(lower).slice(lower.length)];
    }),
  );
}
