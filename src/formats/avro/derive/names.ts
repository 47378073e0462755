import { LEGAL_NAME } from '../schema/types.ts';

const LONGEST = 60;

/** The nearest legal name to a key: `max_age` for `max-age`, `u6e2f` for a letter beyond ASCII. */
function legalName(key: string): string {
  const name = key
    .slice(0, LONGEST)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/\W/gu, (char) => (char < '\x80' ? '_' : `u${char.codePointAt(0)?.toString(16)}`));
  return LEGAL_NAME.test(name) ? name : `_${name}`;
}

/** A key as part of a type's name: `MaxAge` for `max-age`. */
export function typeName(prefix: string, key: string): string {
  const word = legalName(key).replace(/(?:^|_+)([^_]|$)/g, (_, letter: string) => letter.toUpperCase()) || 'Field';
  return (prefix + word).slice(-LONGEST).replace(/^(?=[\da-z])/, 'T');
}

/** Hands out each name once, and numbers the later wishes for it. */
export class Names {
  /** The names given, each with the last number that was put after it. */
  readonly #given = new Map<string, number>();

  take(wish: string): string {
    let name = wish;
    let count = this.#given.get(wish) ?? 1;
    while (this.#given.has(name)) name = `${wish}_${++count}`;
    this.#given.set(name, 1).set(wish, count);
    return name;
  }
}

/** Legal and distinct field names for keys. A key that is legal keeps its name. */
export function fieldNames(keys: readonly string[]): Map<string, string> {
  const names = new Names();
  const legal = keys.filter((key) => LEGAL_NAME.test(key)).map((key) => [key, names.take(key)] as const);
  const others = keys.filter((key) => !LEGAL_NAME.test(key)).sort();
  return new Map([...legal, ...others.map((key) => [key, names.take(legalName(key))] as const)]);
}
