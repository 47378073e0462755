import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { keysAt, parsePath, type Step } from '../query/steps.ts';

/** For each path, a tag or `string`, `number` or `boolean`. */
export type Definition = Readonly<Record<string, string>>;

interface Pattern {
  readonly steps: readonly (Step | { readonly kind: 'deep' })[];
  readonly type: string;
  /** Of two patterns that match, the one that is higher here wins. */
  readonly rank: readonly number[];
}

/** How far one pattern has come: its index, and that of its next step. */
type Cursor = readonly [pattern: number, at: number];

/** The most nodes that one shape caches. Patterns with many `**` could lead to any number of them. */
const MOST_PLACES = 4096;

/** Checks a definition, and reads its paths. */
export function patternsOf(definition: Definition): Pattern[] {
  return Object.entries(definition).map(([path, type], index) => {
    if (typeof type !== 'string' || !/^\S+$/.test(type)) {
      fail(
        'invalid-option',
        `The type at ${quote(path)} must be a tag, string, number or boolean, not ${describe(type)}`,
      );
    }
    const steps = parsePath(path).map((step) => {
      if (step.kind === 'where' || step.kind === 'append' || (step.kind === 'index' && step.index < 0)) {
        fail('invalid-option', [`A shape cannot depend on what a list holds, as ${quote(path)} does`, 'use [*]']);
      }
      return step.kind === 'key' && step.isBare && step.name === '**' ? { kind: 'deep' as const } : step;
    });
    const count = (kind: string): number => steps.filter((step) => step.kind === kind).length;
    const named = steps.reduce(
      (sum, step) => sum + (step.kind === 'key' ? step.name.split('.').length : 0),
      count('index'),
    );
    // Of two patterns that match, the one with more names wins, then that with fewer `**`, then with more `*`. After that
    // `["a.b"]` wins over `a.b`, `*.b` over `a.*`, and a later pattern over an earlier one.
    const lateness = steps.reduce(
      (sum, { kind }, at) => sum + (/key|index/.test(kind) ? 2 ** (at - steps.length) : 0),
      0,
    );
    return { steps, type, rank: [named, -count('deep'), count('every'), -steps.length, lateness, index] };
  });
}

/** What a shape says of one path in a document: the patterns that have matched so far, and the type of the best. */
export class ShapeNode {
  /** The type of a value here. */
  readonly type: string | undefined;
  /** The type of a list or map here. A path that ends in `**` speaks only of single values. */
  readonly outerType: string | undefined;
  readonly #places: ShapeTree;
  readonly #cursors: readonly Cursor[];
  /** Where each name that a pattern has next leads. `null` is yet to be worked out. */
  readonly #named = new Map<string, ShapeNode | undefined | null>();
  #other: ShapeNode | undefined | null = null;

  constructor(places: ShapeTree, cursors: readonly Cursor[]) {
    this.#places = places;
    this.#cursors = cursors;
    const { patterns } = places;
    const matches = cursors
      .flatMap(([index, at]) => (at === patterns[index]?.steps.length ? [patterns[index]] : []))
      .sort((a, b) => a.rank.map((rank, index) => (b.rank[index] as number) - rank).find(Boolean) ?? 0);
    this.type = matches[0]?.type;
    this.outerType = matches.find(({ steps }) => steps.at(-1)?.kind !== 'deep')?.type;
    for (const cursor of cursors) for (const [name] of this.#names(cursor)) this.#named.set(name, null);
  }

  /** Whether the shape tells some items of a list here from others. */
  get namesItems(): boolean {
    return [...this.#named.keys()].some((name) => /^\d+$/.test(name));
  }

  /** The node for a key or an item, if any pattern reaches it. */
  child(step: string | number): ShapeNode | undefined {
    const name = this.#named.size ? `${step}` : undefined;
    let place = name === undefined ? name : this.#named.get(name);
    const isNamed = place !== undefined || (name !== undefined && this.#named.has(name));
    if (!isNamed) place = this.#other;
    if (place !== null) return place;
    place = this.#places.at(this.#cursors.flatMap((cursor) => this.#advance(cursor, name)));
    if (this.#places.isFull) return place;
    if (isNamed) this.#named.set(name as string, place);
    else this.#other = place;
    return place;
  }

  /** The node that has the patterns of this one and of the other. */
  with(other: ShapeNode | undefined): ShapeNode {
    return other ? (this.#places.at([...this.#cursors, ...other.#cursors]) as ShapeNode) : this;
  }

  #names([index, at]: Cursor): [string, number][] {
    return keysAt((this.#places.patterns[index] as Pattern).steps as Step[], at);
  }

  #advance(cursor: Cursor, name: string | undefined): Cursor[] {
    const [index, at] = cursor;
    const kind = this.#places.patterns[index]?.steps[at]?.kind;
    if (kind === 'deep' || kind === 'every') return [[index, kind === 'deep' ? at : at + 1]];
    return this.#names(cursor).flatMap(([each, next]) => (each === name ? [[index, next] as const] : []));
  }
}

/** The nodes of one shape. Each is worked out when a document first reaches it. */
export class ShapeTree {
  readonly patterns: readonly Pattern[];
  readonly root: ShapeNode | undefined;
  readonly #known = new Map<string, ShapeNode>();

  constructor(definition: Definition) {
    this.patterns = patternsOf(definition);
    this.root = this.at(this.patterns.map((_, index) => [index, 0]));
  }

  get isFull(): boolean {
    return this.#known.size >= MOST_PLACES + this.patterns.length * 8;
  }

  /** The node at which some patterns stand, if there are any. */
  at(given: readonly Cursor[]): ShapeNode | undefined {
    const cursors = new Map(given.map((cursor) => [`${cursor}`, cursor]));
    // `**` may stand for no step at all.
    for (const [index, at] of cursors.values()) {
      if (this.patterns[index]?.steps[at]?.kind === 'deep') cursors.set(`${index},${at + 1}`, [index, at + 1]);
    }
    const key = [...cursors.keys()].sort().join(' ');
    const place = key ? (this.#known.get(key) ?? new ShapeNode(this, [...cursors.values()])) : undefined;
    if (place && !this.isFull) this.#known.set(key, place);
    return place;
  }
}
