/** A list that has finished growing, with no room to spare. V8 gives a short one sixteen slots, and a copy only its own. */
export function trimmed<T>(list: T[]): T[] {
  return list.length < 16 ? list.slice() : list;
}
