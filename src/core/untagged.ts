import { ESCAPE, type Keys } from './model/keys.ts';

/** The key for a value that has no tag: its name, escaped if that would read as a tagged key or, alone, as a box. */
export function untaggedKey(name: string, isAlone: boolean, keys: Keys): string {
  const key = keys.split(name);
  return key.tag !== undefined || (isAlone && key.box !== undefined) ? keys.withTag(key, ESCAPE).wire : name;
}
