import type { Rules } from '../../core/rules.ts';
import type { ShapeNode } from '../patterns.ts';
import { keyOf } from './combine.ts';
import { declared } from './declaration.ts';
import { tagOf } from './tags.ts';
import { type Declaration, type DeclaredType, optionsOf, type ScalarType } from './types.ts';

/** The most nodes that one shape caches. Unions of recursive types could lead to any number of them. */
const MOST_NODES = 2 ** 16;

/** Stands for every key that no field has. */
export const OTHER_KEY = '\0';

/** What a schema says of one path in a document: every type that a value there may have. */
export class DeclaredNode implements ShapeNode {
  /** The type on which they all agree, if they do. */
  readonly type: string | undefined;
  readonly outerType: string | undefined;
  readonly namesItems: boolean;
  readonly tree: DeclaredTree;
  readonly options: readonly DeclaredType[];
  /** Whether the type comes from a list of paths, and not from the schema. */
  readonly isListed: boolean;
  /** Whether a value that does not fit the type may still fit the schema, and so is left as it is. */
  readonly isLenient: boolean;
  /** Whether an integer here may be beyond the range of the type. */
  readonly isUnbounded: boolean;
  readonly spelling: ScalarType['spelling'];
  /** The length of the longest tuple, or -1 if no option has items. */
  readonly itemCount: number;
  readonly #listed: ShapeNode | undefined;
  readonly #children = new Map<string | number | symbol, ShapeNode | undefined>();
  #fieldNames: ReadonlySet<string> | undefined;

  /** `listed` is the node of a list of paths, whose types win over the schema's. */
  constructor(tree: DeclaredTree, options: readonly DeclaredType[], isLenient: boolean, listed?: ShapeNode) {
    this.tree = tree;
    this.options = options;
    this.#listed = listed;
    const own = listed?.type === undefined ? options : [];
    const scalars = own.filter((option) => option.kind === 'scalar');
    const types = new Set(own.map((option) => tagOf(option, tree.rules)));
    const spellings = new Set(scalars.map(({ spelling }) => spelling));
    const [type] = types.size === 1 && spellings.size <= 1 ? types : [];
    // Under `integers: 'number'`, the tag `int` gives a number, where the validator wants a bigint.
    this.type = listed?.type ?? (type === 'int' && tree.rules.intIsNumber && tree.isValidated ? '*big.Int' : type);
    this.isListed = !own.length;
    this.isLenient = isLenient;
    this.isUnbounded = scalars.some(({ isUnbounded }) => isUnbounded);
    this.spelling = type ? scalars[0]?.spelling : undefined;
    // A spelling is that of a single value. This also keeps the fast path, which knows no spellings, away from it.
    this.outerType = this.isListed ? listed?.outerType : this.spelling ? undefined : this.type;
    this.itemCount = options.reduce(
      (most, option) => Math.max(most, option.kind === 'list' ? option.items.length : option.kind === 'set' ? 0 : -1),
      -1,
    );
    this.namesItems = this.itemCount !== 0 || !!listed?.namesItems;
  }

  get isCollection(): boolean {
    return !this.isListed && this.options.every(({ kind }) => kind === 'object' || kind === 'list');
  }

  /** The keys that some option has a field for. */
  get fieldNames(): ReadonlySet<string> {
    this.#fieldNames ??= new Set(
      this.options.flatMap((type) => (type.kind === 'object' ? [...type.fields.keys()] : [])),
    );
    return this.#fieldNames;
  }

  child(step: string | number): ShapeNode | undefined {
    // A path that a user has typed has digits for an index, and a Map's key may be a number.
    const isItem = this.itemCount >= 0 && (typeof step === 'number' || (/^\d+$/.test(step) && !this.#hasKeys()));
    const name = `${step}`;
    const key = isItem ? Math.min(Number(step), this.itemCount) : this.fieldNames.has(name) ? name : OTHER_KEY;
    const listed = this.#listed?.child(step);
    if (!listed && this.#children.has(key)) return this.#children.get(key);
    const node = isItem ? this.#item(key as number, listed) : this.#field(name, listed);
    if (!listed && !this.tree.isFull) this.#children.set(key, node);
    return node;
  }

  /** In a table, the node of a row: that of an item if the schema is of the list, or else this one. */
  with(item: ShapeNode | undefined): ShapeNode {
    return this.itemCount >= 0 && item ? item : this;
  }

  /** Whether the schema lets a key be missing wherever it names it. */
  mayLack(name: string): boolean {
    const isOptional = (type: DeclaredType): boolean =>
      type.kind !== 'object' || (type.fields.get(name)?.isOptional ?? true);
    return this.fieldNames.has(name) && this.options.every(isOptional);
  }

  /** The node of a Map here as a list of `[key, value]`, if it can be a Map. */
  get pairs(): ShapeNode | undefined {
    if (!this.#children.has(PAIRS)) {
      const lists = this.options.flatMap((type) => {
        if (type.kind !== 'map') return [];
        const pair = declared({ type: { kind: 'list', items: [type.key, type.value] } });
        return declared({ type: { kind: 'list', items: [], rest: pair } });
      });
      this.#children.set(PAIRS, this.tree.at(lists));
    }
    return this.#children.get(PAIRS);
  }

  /** The same node with another type, or with none. */
  as(type: string | undefined): ShapeNode {
    const { tree, namesItems } = this;
    return { type, outerType: type, tree, namesItems, child: (step) => this.child(step), with: () => this };
  }

  #hasKeys(): boolean {
    return this.options.some(({ kind }) => kind === 'object' || kind === 'map');
  }

  #item(index: number, listed: ShapeNode | undefined): ShapeNode | undefined {
    const items = this.options.flatMap((type) =>
      type.kind === 'list'
        ? (type.items[index] ?? type.rest ?? [])
        : type.kind === 'set'
          ? type.item
          : this.#inside(type),
    );
    return this.tree.at(items, listed);
  }

  #field(name: string, listed: ShapeNode | undefined): ShapeNode | undefined {
    let isLenient = false;
    const fields = this.options.flatMap((type) => {
      if (type.kind !== 'object') return type.kind === 'map' ? type.value : this.#inside(type);
      const field = type.fields.get(name) ?? type.rest;
      // A branch that does not name the key has no say in its type, but may still let any value through.
      isLenient ||= !field && type.otherKeys !== 'refuse';
      return field ?? [];
    });
    return this.tree.at(fields, listed, isLenient);
  }

  /** The schema does not say what an adapter's data holds. */
  #inside(type: DeclaredType): Declaration | [] {
    const { rules } = this.tree;
    return type.kind === 'class' && !rules.registry.byTag.get(tagOf(type, rules) as string)?.isText ? declared() : [];
  }
}

const PAIRS = /* @__PURE__ */ Symbol();

/** The nodes of one schema under one codec's rules. Each is worked out when a document first reaches it. */
export class DeclaredTree {
  readonly rules: Rules;
  /** Whether a validator sees each value after the shape has. */
  readonly isValidated: boolean;
  readonly #known = new Map<string, DeclaredNode>();

  constructor(rules: Rules, isValidated: boolean) {
    this.rules = rules;
    this.isValidated = isValidated;
  }

  get isFull(): boolean {
    return this.#known.size >= MOST_NODES;
  }

  /** The node of a value that fits one of some declarations. Where they say nothing, that is `listed`. */
  at(declarations: readonly Declaration[], listed?: ShapeNode, mayBeOther = false): ShapeNode | undefined {
    const options = [...new Set(declarations.flatMap(({ type }) => optionsOf(type)))];
    if (!options.length || options.some(({ kind }) => kind === 'any')) return listed;
    const isLenient = mayBeOther || declarations.some((declaration) => declaration.isLenient);
    const key = `${keyOf(options)} ${isLenient} ${listed ? keyOf([listed]) : ''}`;
    const node = this.#known.get(key) ?? new DeclaredNode(this, options, isLenient, listed);
    if (!this.isFull) this.#known.set(key, node);
    return node;
  }
}
