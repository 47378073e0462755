interface Link<T> {
  item?: T | undefined;
  before: Link<T>;
  after: Link<T>;
}

/** First in, first out, where any item can also leave early. An array or a Set takes quadratic time for that. */
export class Queue<T> {
  /** The links form a ring, in which this one alone has no item. */
  readonly #end = {} as Link<T>;

  constructor() {
    this.#end.before = this.#end.after = this.#end;
  }

  get first(): T | undefined {
    return this.#end.after.item;
  }

  /** Adds an item, and gives the function that takes it out if it is still there. */
  push(item: T): () => void {
    const link = { item, before: this.#end.before, after: this.#end };
    link.before.after = link.after.before = link;
    return () => unlink(link);
  }

  shift(): T | undefined {
    const { first } = this;
    unlink(this.#end.after);
    return first;
  }
}

function unlink<T>(link: Link<T>): void {
  if (link.item === undefined) return;
  link.before.after = link.after;
  link.after.before = link.before;
  link.item = undefined;
  // A slow call keeps a reference to its link, which must not keep all the later links alive.
  link.before = link.after = link;
}
