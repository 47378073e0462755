/** Gives a whole number below its argument. */
export type Random = (below: number) => number;

/** A generator whose numbers depend only on these two. */
export function randomFor(seed: number, index: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x7feb352d);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % below;
  };
}

export const pick = <T>(random: Random, list: readonly T[]): T => list[random(list.length)]!;

// biome-ignore format: a word list
const WORDS = [
  '|', '|=', '|any', '|int', '|js.Ref', '|js.Set', '|js.Map', '|js.Error', '|x.Y', '|uint8', '__proto__', 'constructor', '/0', '~1',
  'null', 'true', '""', '[', ']', '{', '}', '[]', '{}', ',', ':', '\\', '\\ud800', '\ufeff', 'é', '\n', ' ', '#', '- ', '? ', '|\n',
  '&a ', '*a', '<<: ', '!x ', '!!set ', '!!omap ', '!!binary ', '!!float ', '!!timestamp ', '---\n', '%YAML 1.1\n---\n',
  '0', '1', '9', '-', '+', '.', 'e', '_', '0x', '-0', '1.0', '1e999999999', '1e400', '9007199254740993', '99999999999999999999999', 'Inf', 'NaN',
].map((word) => Buffer.from(word));
// Lengths at their limits, and the first bytes of each binary format's types.
// biome-ignore format: a word list
const BYTES = [
  '00', '01', '7f', '80', 'ff', 'ffffffff', 'feffffff0f', 'ffffffffffffffffff01', '81', '91', 'a1', 'bf', '9f', '5f', 'c0', 'c1', 'c2', 'c3', 'c4',
  'c7', 'cb', 'cf', 'd3', 'd4', 'd6ff', 'd7ff', 'db', 'dd', 'df', 'd81e', 'd90102', 'd9d9f7', 'f7', 'f8', 'f9', 'fb', '1b', '3b', '9b', '5b',
].map((hex) => Buffer.from(hex, 'hex'));

/** Changes a document in one to three places. `others` lend their pieces. */
export function mutate(random: Random, document: Uint8Array, others: readonly Uint8Array[], isBinary: boolean): Buffer {
  let bytes = Buffer.from(document);
  for (let count = pick(random, [1, 1, 2, 3]); count > 0; count--) {
    const at = random(bytes.length + 1);
    const other = pick(random, others);
    const from = random(other.length + 1);
    const word = pick(random, isBinary && random(4) ? BYTES : WORDS);
    const [insert, remove] = pick<[Uint8Array, number]>(random, [
      [word, 0],
      [word, word.length],
      [word, random(12)],
      [Uint8Array.of((bytes[at] ?? 0) ^ (1 << random(isBinary ? 8 : 7))), 1],
      [Uint8Array.of((bytes[at] ?? 0) + random(5) - 2), 1],
      [new Uint8Array(), random(8) ? 1 + random(6) : bytes.length],
      [other.subarray(from, from + random(40)), random(20)],
      [Buffer.concat(Array(random(20) ? 2 : 600).fill(bytes.subarray(at, at + 1 + random(8)))), 0],
    ]);
    bytes = Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + remove)]);
  }
  return bytes;
}

/** Changes a JSON tree so that it stays JSON: a branch is replaced by a piece of another, or a key is mutated. */
export function graft(random: Random, tree: unknown, pieces: readonly unknown[]): unknown {
  if (typeof tree !== 'object' || tree === null || !random(6)) return pick(random, pieces);
  const entries = Object.entries(tree);
  const at = random(entries.length + 1);
  const [key, child] = entries[at] ?? [
    pick(
      random,
      pieces.filter((piece) => typeof piece === 'string'),
    ),
    null,
  ];
  if (!random(8)) entries.splice(at, 1);
  else if (random(4)) entries[at] = [key, graft(random, child, pieces)];
  else entries[at] = [mutate(random, Buffer.from(key), WORDS, false).toString(), child];
  return Array.isArray(tree) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Every branch and key of a tree. */
export function piecesOf(tree: unknown): unknown[] {
  if (typeof tree !== 'object' || tree === null) return [tree];
  return [tree, ...(Array.isArray(tree) ? [] : Object.keys(tree)), ...Object.values(tree).flatMap(piecesOf)];
}
