import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { parsePath, type Step } from '../query/steps.ts';

/** For each path, a tag or `string`, `number` or `boolean`. */
export type Definition = Readonly<Record<string, string>>;

/** What a shape says of one path in a document. */
export interface ShapeNode {
  /** The type of a value here. */
  readonly type: string | undefined;
  /** The type of a list or map here. A path that ends in `**` speaks only of single values. */
  readonly outerType: string | undefined;
  /** Whether the shape tells some items of a list here from others. */
  readonly namesItems: boolean;
  /** Whether every value here is a plain list or map. Only a schema can say so. */
  readonly isCollection?: boolean;
  /** Once a shape's cache is full, it makes a new node at each step. */
  readonly tree: { readonly isFull: boolean };
  /** The node for a key or an item, if the shape says anything of it. */
  child(step: string | number): ShapeNode | undefined;
  /** In a table, the node of a row: from that of the root, and that of one of its items. */
  with(item: ShapeNode | undefined): ShapeNode;
}

/** A step of a path, or `**`. */
type PatternStep = Step | { readonly kind: 'deep' };

interface Pattern {
  readonly steps: readonly PatternStep[];
  readonly type: string;
  /** Of two patterns that match, the one that is higher here wins. */
  readonly rank: readonly number[];
}

/** The most nodes that one shape caches. Patterns with many `**` could lead to any number of them. */
const MOST_NODES = 4096;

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

/** The pattern that wins, of two that may be missing. */
function better(a: Pattern | undefined, b: Pattern | undefined): Pattern | undefined {
  if (!a || !b) return a ?? b;
  const at = a.rank.findIndex((rank, index) => rank !== b.rank[index]);
  return (a.rank[at] as number) > (b.rank[at] as number) ? a : b;
}

/** The steps that some patterns start with. Patterns share these, so a key is looked up once and not in each pattern. */
class Prefix {
  readonly id: number;
  /** Its last step. The root has none. */
  readonly step: PatternStep | undefined;
  /** The prefixes that are one step longer, by that step. */
  readonly longer = new Map<string, Prefix>();
  /** The best of the patterns that end here. */
  pattern: Pattern | undefined;
  /** Whether some pattern has an index next, or a key of digits. */
  namesItems = false;
  #byKey: Map<string, Prefix[]> | undefined;

  constructor(id: number, step?: PatternStep) {
    this.id = id;
    this.step = step;
  }

  /** The prefixes that each key or index leads to. The unquoted steps `a.b` are also those of the one key `a.b`. */
  get byKey(): Map<string, Prefix[]> {
    if (this.#byKey) return this.#byKey;
    const byKey = new Map<string, Prefix[]>();
    const pending: [Prefix, before?: string][] = [[this]];
    for (const [{ longer }, before] of pending) {
      for (const prefix of longer.values()) {
        const step = prefix.step as PatternStep;
        const isBare = step.kind === 'key' && step.isBare;
        const own = step.kind === 'key' ? step.name : step.kind === 'index' ? `${step.index}` : undefined;
        if (own === undefined || (before !== undefined && !isBare)) continue;
        const key = before === undefined ? own : `${before}.${own}`;
        if (!byKey.get(key)?.push(prefix)) byKey.set(key, [prefix]);
        if (isBare) pending.push([prefix, key]);
      }
    }
    this.#byKey = byKey;
    return byKey;
  }
}

/** What a list of paths says of one path in a document: the prefixes that match it, and the type of the best whole pattern. */
export class PatternNode implements ShapeNode {
  readonly type: string | undefined;
  readonly outerType: string | undefined;
  readonly tree: ShapeTree;
  readonly #prefixes: readonly Prefix[];
  /** The `byKey` of each prefix, but for the empty ones. */
  readonly #keyed: readonly Map<string, Prefix[]>[];
  readonly #named = new Map<string, PatternNode | undefined>();
  /** The child for any key that no pattern names here. `null` is yet to be worked out. */
  #other: PatternNode | undefined | null = null;
  /** The last answer of `with`. Each row of a table asks for the same. */
  #joined: { readonly other: PatternNode; readonly node: PatternNode } | undefined;

  constructor(tree: ShapeTree, prefixes: readonly Prefix[]) {
    this.tree = tree;
    this.#prefixes = prefixes;
    this.#keyed = prefixes.map(({ byKey }) => byKey).filter(({ size }) => size);
    const best = (among: readonly Prefix[]) => among.map(({ pattern }) => pattern).reduce(better, undefined)?.type;
    this.type = best(prefixes);
    this.outerType = best(prefixes.filter(({ step }) => step?.kind !== 'deep'));
  }

  get namesItems(): boolean {
    return this.#prefixes.some((prefix) => prefix.namesItems);
  }

  /** The last steps of the prefixes that match here, and the steps that some pattern has next. */
  get steps(): { readonly last: readonly PatternStep[]; readonly next: readonly PatternStep[] } {
    const stepsOf = (prefixes: readonly Prefix[]): PatternStep[] => prefixes.flatMap(({ step }) => step ?? []);
    return {
      last: stepsOf(this.#prefixes),
      next: stepsOf(this.#prefixes.flatMap(({ longer }) => [...longer.values()])),
    };
  }

  child(step: string | number): PatternNode | undefined {
    const key = this.#keyed.length ? `${step}` : '';
    const known = this.#named.get(key);
    if (known) return known;
    const isNamed = this.#keyed.some((byKey) => byKey.has(key));
    if (!isNamed && this.#other !== null) return this.#other;
    const node = this.tree.at([
      ...this.#keyed.flatMap((byKey) => byKey.get(key) ?? []),
      ...this.#prefixes.flatMap((prefix) => prefix.longer.get('every') ?? []),
      ...this.#prefixes.filter((prefix) => prefix.step?.kind === 'deep'),
    ]);
    if (this.tree.isFull) return node;
    if (isNamed) this.#named.set(key, node);
    else this.#other = node;
    return node;
  }

  /** The node that has the patterns of this one and of the other. */
  with(other: PatternNode | undefined): PatternNode {
    if (!other) return this;
    if (this.#joined?.other === other) return this.#joined.node;
    const node = this.tree.at([...this.#prefixes, ...other.#prefixes]) as PatternNode;
    if (!this.tree.isFull) this.#joined = { other, node };
    return node;
  }
}

/** The nodes of one shape. Each is worked out when a document first reaches it. */
export class ShapeTree {
  readonly root: PatternNode | undefined;
  readonly #known = new Map<string, PatternNode>();
  #prefixCount = 0;

  constructor(definition: Definition) {
    const start = new Prefix(this.#prefixCount++);
    const patterns = patternsOf(definition);
    for (const pattern of patterns) {
      let prefix = start;
      for (const step of pattern.steps) {
        const name = step.kind === 'key' || step.kind === 'index' ? JSON.stringify(step) : step.kind;
        prefix.namesItems ||= step.kind === 'index' || (step.kind === 'key' && /^\d+$/.test(step.name));
        if (!prefix.longer.has(name)) prefix.longer.set(name, new Prefix(this.#prefixCount++, step));
        prefix = prefix.longer.get(name) as Prefix;
      }
      prefix.pattern = better(prefix.pattern, pattern);
    }
    this.root = this.at(patterns.length ? [start] : []);
  }

  get isFull(): boolean {
    return this.#known.size >= MOST_NODES + this.#prefixCount * 8;
  }

  /** The node at which some prefixes match, if there are any. */
  at(given: readonly Prefix[]): PatternNode | undefined {
    const prefixes = new Set(given);
    // `**` may stand for no step at all.
    for (const { longer } of prefixes) if (longer.has('deep')) prefixes.add(longer.get('deep') as Prefix);
    const key = String(Array.from(prefixes, ({ id }) => id).sort());
    const node = key ? (this.#known.get(key) ?? new PatternNode(this, [...prefixes])) : undefined;
    if (node && !this.isFull) this.#known.set(key, node);
    return node;
  }
}
