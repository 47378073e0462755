/** Reads ahead in a series: `count` items, or until `count(item)` is true. `all` still starts with those items. */
export async function peek<T>(
  source: AsyncIterable<T>,
  count: number | ((item: T) => boolean),
): Promise<[head: T[], all: AsyncIterable<T>]> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let isEnough = count === 0; !isEnough; ) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    isEnough = typeof count === 'number' ? head.length >= count : count(next.value);
  }
  async function* all(): AsyncGenerator<T> {
    try {
      yield* head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, all()];
}

/** Looks at the first bytes of a stream: at least `size` of them, unless it is shorter. */
export async function peekBytes(
  source: AsyncIterable<Uint8Array>,
  size: number,
): Promise<[head: Uint8Array, all: AsyncIterable<Uint8Array>]> {
  let seen = 0;
  const [head, all] = await peek(source, ({ length }) => {
    seen += length;
    return seen >= size;
  });
  return [Buffer.concat(head), all];
}
