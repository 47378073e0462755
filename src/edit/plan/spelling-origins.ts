import { Box } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { ReadTracker, type Watch } from './read-tracker.ts';
import { childrenOf, type Identities, isCollection, type Slot, unbox } from './slots.ts';

/** A place whose value the document spells differently from the codec. */
interface Origin {
  readonly slot: Slot;
  readonly value: unknown;
  /** The nearest key above it. */
  readonly name: string | undefined;
  readonly watch: Watch | undefined;
  readonly parent: Watch | undefined;
}

/**
 * Finds where a moved or copied value came from, so that it keeps its spelling. Equality cannot tell: `ratio: 1.0` must
 * not turn a new `replicas` of 1 into a float. So a place gives its spelling only if the callback has read it.
 */
export class SpellingOrigins {
  readonly #rules: Rules;
  readonly #identities: Identities;
  readonly #reads = new ReadTracker();
  readonly #byIdentity = new Map<string, Origin[]>();
  /** The lists and maps that hold no such place. They may still have keys with a spelling of their own. */
  readonly #plain: Slot[] = [];
  #plainByIdentity: Map<string, Slot> | undefined;

  constructor(rules: Rules, identities: Identities) {
    this.#rules = rules;
    this.#identities = identities;
  }

  /**
   * Notes the places under `holder[step]`, which `path` leads to. `source` is that value as the document writes it, and
   * `before` as the codec does.
   */
  add(source: Slot, before: Slot, holder: unknown, path: Watch['path'], name?: string, parent?: Watch): void {
    const rules = this.#rules;
    const identity = this.#identities.ofSlot(before);
    const isNative = source.node instanceof Box && !(before.node instanceof Box);
    if (identity === this.#identities.ofSlot(source) && !isNative) {
      if (isCollection(source.node)) this.#plain.push(source);
      return;
    }
    const value = (holder as Record<string | number, unknown> | undefined)?.[path.at(-1) as string | number];
    const watch = this.#reads.watch(holder, path);
    const slot = source.node instanceof Box ? source : unbox(source, rules);
    const origin = { slot, value, name, watch, parent };
    if (!this.#byIdentity.get(identity)?.push(origin)) this.#byIdentity.set(identity, [origin]);
    const [written, usual] = [unbox(source, rules), unbox(before, rules)];
    if (!isCollection(written.node) || !isCollection(usual.node)) return;
    const children = new Map(childrenOf(this.#asParent(usual), rules));
    for (const [step, child] of childrenOf(this.#asParent(written), rules)) {
      const own = children.get(step);
      if (own) this.add(child, own, value, [...path, step], typeof step === 'string' ? step : name, watch);
    }
  }

  /** Stops tracking reads. `result` is the value after the callback. */
  settle(result: unknown): void {
    this.#reads.stop(result);
  }

  /**
   * How the document writes a value that is new under the key `name`. `isInside` says that its parent is new too.
   * `old` is the value itself, if it is a list or map that the callback was given.
   */
  find(slot: Slot, name: string | undefined, isInside: boolean, old: object | undefined): Slot | undefined {
    const identity = this.#identities.ofSlot(slot);
    const origins = this.#byIdentity.get(identity) ?? [];
    const read = origins.filter(({ watch }) => watch?.reads);
    // A value in a Map, a Set or a frozen object cannot be watched, so it counts as read.
    const mayBeCopied = ({ watch, parent }: Origin): boolean => !watch || (isInside && !!parent?.reads);
    const origin = old
      ? origins.find(({ value }) => value === old)
      : (read.find((each) => each.name === name) ??
        read[0] ??
        origins.find((each) => each.name === name && mayBeCopied(each)));
    return origin?.slot ?? (isCollection(slot.node) ? this.#findPlain(identity) : undefined);
  }

  /** Whether a value under the key `name` has a spelling of its own, and the callback has surely not read it. */
  isUnread(slot: Slot, name: string): boolean {
    const origins = this.#byIdentity.get(this.#identities.ofSlot(slot))?.filter((each) => each.name === name) ?? [];
    return origins.length > 0 && origins.every(({ watch }) => watch?.reads === 0);
  }

  /** Only a text tag is handed down to the children. */
  #asParent(slot: Slot): Slot {
    return this.#rules.registry.byTag.get(slot.tag as string)?.isText ? slot : { node: slot.node };
  }

  #findPlain(identity: string): Slot | undefined {
    if (!this.#plainByIdentity) {
      const index = new Map<string, Slot>();
      for (const slot of this.#plain) {
        if (slot.tag !== undefined) continue;
        index.set(this.#identities.ofSlot(slot), slot);
        for (const [, child] of childrenOf(slot, this.#rules)) if (isCollection(child.node)) this.#plain.push(child);
      }
      this.#plainByIdentity = index;
    }
    const found = this.#plainByIdentity.get(identity);
    return found && unbox(found, this.#rules);
  }
}
