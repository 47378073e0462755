import { suggest } from '../core/errors/suggest.ts';
import type { Keys } from '../core/model/keys.ts';
import { isPlainObject, toObject } from '../core/model/objects.ts';
import { Box } from '../core/model/tree.ts';
import { parsePath } from '../query/steps.ts';
import { type ShapeNode, ShapeTree } from './patterns.ts';
import { withKey } from './samples.ts';

/** How many values are looked at for paths to suggest. */
const MOST_SAMPLED = 20_000;

/** The keys or indexes of a node, with what stands at each. A box and a Map stand for their contents. */
function childrenOf(
  node: unknown,
  keys: Keys,
  tag?: string,
): [step: string | number, child: unknown, tag?: string | undefined][] {
  if (node instanceof Box) return childrenOf(node.payload, keys, node.tag);
  if (Array.isArray(node))
    return node.map((item, index) =>
      tag === 'js.Map' && Array.isArray(item) ? [String(item[0]), item[1]] : [index, item],
    );
  if (!isPlainObject(node)) return [];
  const box = keys.boxKey(node);
  if (box) return childrenOf(node[box.wire], keys, box.box);
  return Object.entries(node).map(([wire, child]) => [keys.split(wire).name, child, keys.split(wire).tag]);
}

/** Finds the paths of a shape that match nothing in some documents. */
export class UnmatchedPaths {
  /** For each path that has not matched yet, the ways in which it is applied. */
  readonly #pending: Map<string, readonly string[]>;
  /** In this tree, the type at a place is the index of its path in `#paths`. */
  #root: ShapeNode | undefined;
  readonly #paths: readonly string[];
  /** Paths of the documents, with their last keys. */
  readonly #seen = new Map<string, string>();
  #sampled = 0;

  /** `variants` gives the paths that one stands for, such as `id` and `[*].id` in a table. */
  constructor(paths: readonly string[], variants: (path: string) => string[]) {
    this.#paths = paths;
    this.#pending = new Map(paths.map((path) => [path, variants(path)]));
    this.#plant();
  }

  get hasSeen(): boolean {
    return this.#sampled > 0;
  }

  /** Takes in a document's tree. */
  see(tree: unknown, keys: Keys): void {
    if (!this.#root) return;
    this.#sample(tree, '', keys);
    // Where two paths match one value the better hides the other, so the rest get another turn.
    for (let { size } = this.#pending; this.#root; size = this.#pending.size) {
      this.#match(tree, this.#root, keys);
      if (size === this.#pending.size) return;
      this.#plant();
    }
  }

  /** Each path that has matched nothing, and the path that it may be meant for. */
  list(): { path: string; near: string | undefined }[] {
    const free = [...this.#seen].filter(
      ([path]) => !this.#paths.includes(path) && !this.#paths.includes(`[*].${path}`),
    );
    return [...this.#pending.keys()].map((path) => {
      const last = parsePath(path).findLast((step) => step.kind === 'key');
      const key = last && suggest(last.name, new Set(free.map(([, name]) => name)));
      const candidates = free.filter(([, name]) => name === key).map(([each]) => each);
      return { path, near: suggest(path, candidates) ?? candidates[0] };
    });
  }

  #plant(): void {
    const entries = this.#paths.flatMap((path, index) =>
      (this.#pending.get(path) ?? []).map((each) => [each, `${index}`] as const),
    );
    this.#root = new ShapeTree(toObject(entries)).root;
  }

  #match(node: unknown, place: ShapeNode, keys: Keys, tag?: string): void {
    if (place.type !== undefined) this.#pending.delete(this.#paths[Number(place.type)] as string);
    // An empty list has no item for `ids[*]`, but the path is right.
    const children = Array.isArray(node) && !node.length ? [[0, null] as const] : childrenOf(node, keys, tag);
    for (const [step, child, own] of children) {
      const next = place.child(step);
      if (next) this.#match(child, next, keys, own);
    }
  }

  #sample(node: unknown, path: string, keys: Keys, tag?: string): void {
    if (++this.#sampled > MOST_SAMPLED) return;
    for (const [step, child, own] of childrenOf(node, keys, tag)) {
      const next = typeof step === 'number' ? `${path}[*]` : withKey(path, step);
      if (typeof step === 'string' && this.#sampled <= MOST_SAMPLED) this.#seen.set(next, step);
      this.#sample(child, next, keys, own);
    }
  }
}
