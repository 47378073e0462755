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
  // A generator here would cost each later item several promises.
  let index = 0;
  const all: AsyncIterableIterator<T> = {
    next: () => (index < head.length ? Promise.resolve({ done: false, value: head[index++] as T }) : iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]: () => all,
  };
  return [head, all];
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
