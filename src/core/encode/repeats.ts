// A few shared objects can stand for an enormous document: `a = [a, a]`, forty times over, has 2^40 leaves. So once a
// document is large, a writer notes what each sizeable object became, and reaches `maxBytes` without writing it again.

/** The size of a document from which its objects are noted. */
export const LARGE_DOCUMENT = 2 ** 20;
/** The size above which an object is worth noting. */
export const LARGE_OBJECT = 512;

/** What one writer has made of the sizeable objects of a document. */
export class Repeats<Result> {
  #known: Map<object, readonly [Result, depth: number]> | undefined;

  /** What an object became, unless it is now deeper than it was then, and so might pass `maxDepth`. */
  recall(value: object, depth: number): Result | undefined {
    const known = this.#known?.get(value);
    return known && known[1] >= depth ? known[0] : undefined;
  }

  /** Notes what an object of this size became, in a large document. Says whether it was worth noting. */
  note(value: object, depth: number, size: number, result: Result): boolean {
    if (size <= LARGE_OBJECT) return false;
    this.#known ??= new Map();
    this.#known.set(value, [result, depth]);
    return true;
  }
}
