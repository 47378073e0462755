import { type CodecError, fail } from '../core/errors/error.ts';
import type { Node } from '../core/model/tree.ts';
import { toBase64 } from '../core/text/base64.ts';
import type { DocumentCodec } from './document-codec.ts';
import { type Doubt, refuseGuess, visibleDoubt } from './plan/doubts.ts';
import type { ItemOrigins } from './plan/item-origins.ts';
import { noteNewKeys, type Plan } from './plan/plan.ts';
import { type FileStyle, Planner } from './plan/planner.ts';
import { isSurelyEqual } from './plan/quick-equal.ts';
import { hasTags, withoutSpellings } from './plan/slots.ts';
import type { SpellingOrigins } from './plan/spelling-origins.ts';
import { type Data, openSource, type Source } from './source.ts';
import type { Trees } from './trees.ts';

/** What the revisions of one edit share. */
export interface Session {
  readonly document: DocumentCodec;
  readonly trees: Trees;
  readonly spellings: SpellingOrigins;
  readonly items: ItemOrigins;
  /** Whether aliases follow their anchors. */
  readonly follows: boolean;
  /** Whether none of the documents has a tag. Opening a revision of one that has sets it to `false`. */
  isForeign: boolean;
}

/** Gives a schema's output for a value that has been read. */
export type Check = (value: unknown) => Promise<unknown>;

/** The value that a document holds after a change, and its contents if they differ. */
export interface Revised {
  readonly value: unknown;
  readonly data?: Data | undefined;
  /** How many aliases no longer follow their changed anchors. */
  readonly detached?: number;
}

/** The value that a document is to hold. */
interface Target {
  readonly given: unknown;
  /** The value as a new file would give it back, without its pins. That takes a round trip, so it is made on demand. */
  plain(): unknown;
}

/** A document's contents without its white space, to see whether two differ in spellings or comments. */
export const lookOf = (data: Data): string => (typeof data === 'string' ? data.replace(/\s+/g, '') : toBase64(data));

/** One change to one document. Each result is read back and compared, so a wrong one is never returned. */
export class Revision {
  readonly source: Source;
  readonly #session: Session;
  readonly #data: Data;
  /** The error from the last result that could not be read back. */
  #cause: unknown;

  constructor(session: Session, data: Data) {
    this.#session = session;
    this.#data = data;
    this.source = openSource(session.document, data, session.trees);
    session.trees.adoptMapStyle(withoutSpellings(this.source.tree));
    session.isForeign &&= !hasTags(this.source.tree, session.trees.rules);
  }

  /** Changes the value whose tree was `before` into `next`, whose tree is `after`. */
  async apply(before: Node, after: Node, next: unknown, check?: Check): Promise<Revised> {
    const { codec } = this.#session.document;
    let made: [unknown] | undefined;
    const plain = (): unknown => {
      made ??= [codec.decode(codec.encode(next))];
      return made[0];
    };
    try {
      return await this.#apply(before, after, { given: next, plain }, check);
    } catch (error) {
      // If the value cannot be encoded at all, this throws that error, which is the more helpful one.
      plain();
      throw error;
    }
  }

  async #apply(before: Node, after: Node, target: Target, check: Check | undefined): Promise<Revised> {
    const { trees, spellings, items, follows, isForeign } = this.#session;
    const { rules, identities } = trees;
    const { source } = this;
    const isEqual = trees.equal(before, after);
    if (isEqual && !items.isRearranged(after)) return { value: target.plain() };
    noteNewKeys(after);
    const style: FileStyle = {
      isForeign,
      isShaped: trees.isShaped,
      keepsTags: trees.isShaped,
      original: (slot, name, isInside) => spellings.find(slot, name, isInside, items.oldValueOf(slot.node)),
      isUnread: (slot, name) => spellings.isUnread(slot, name),
      retag: (slot, tag, old) => trees.retag(slot, tag, old),
    };
    const noStyle = { ...style, isForeign: false, keepsTags: false, original: () => undefined, retag: () => undefined };
    const planned = (how: FileStyle, from: Node): Plan =>
      new Planner(rules, identities, how, items).item(source.tree, from, after);
    const planner = new Planner(rules, identities, style, items);
    const first = planner.item(source.tree, before, after);
    if (first.kept && !trees.isShaped) return { value: target.plain() };
    const doubt = await this.#visible(first, planner.doubts);
    if (doubt) refuseGuess('items', doubt.path);

    const plans = [
      () => first,
      // A spelling may mean something else at its new place.
      () => planned(noStyle, before),
      // A file whose references lead forwards has its shared values in other places than `before` has.
      ...(rules.references ? [() => planned(style, withoutSpellings(source.tree))] : []),
    ];
    for (const make of plans) {
      const plan = make();
      const revised = await this.#verify(plan, target, check);
      if (!revised) continue;
      if (isEqual && lookOf(revised.data as Data) === lookOf(this.#data)) return { value: revised.value };
      const followed = source.follow?.(plan);
      if (!follows || !followed?.count) return { ...revised, detached: followed?.count ?? 0 };
      const value = trees.read(withoutSpellings(followed.plan.node));
      const result = await this.#verify(followed.plan, { given: value, plain: () => value }, check);
      if (result) return result;
    }
    const advice = check
      ? 'the schema transforms it; give rich types with the option shape instead, or update without the schema'
      : 'use saveFile to write it anew';
    return fail('invalid-value', ['The changed file would not give this value back', advice], { cause: this.#cause });
  }

  /** The first of a plan's doubts whose choice would show in the document. */
  async #visible(plan: Plan, doubts: readonly Doubt[]): Promise<Doubt | undefined> {
    const { trees, isForeign } = this.#session;
    if (this.source.isRewritten) {
      const differ = (nodes: readonly (Node | undefined)[]): boolean =>
        new Set(nodes.map((node) => trees.identities.of(node as Node))).size > 1;
      return doubts.find(
        ({ items, members, guesses, duplicates }) =>
          guesses.some((group) => differ(group.map((index) => items[index]))) ||
          duplicates.some(([index, origin]) => differ([members[index]?.plan.node, items[origin]])),
      );
    }
    return visibleDoubt(plan, doubts, async (trial) => {
      for await (const data of this.source.write(trial, isForeign)) return lookOf(data);
      return '';
    });
  }

  async #verify(plan: Plan, target: Target, check: Check | undefined): Promise<Revised | undefined> {
    const { document, trees, isForeign } = this.#session;
    for await (const data of this.source.write(plan, isForeign)) {
      let value: unknown;
      try {
        value = document.decode(data);
      } catch (error) {
        if ((error as CodecError).code === 'limit') throw error;
        this.#cause = error;
        continue;
      }
      if (check) value = await check(value);
      const accept = async (): Promise<Revised> => {
        const closed = this.source.close?.(plan);
        if (closed === undefined) return { value, data };
        const read = document.decode(closed);
        return { value: check ? await check(read) : read, data: closed };
      };
      if (isSurelyEqual(value, target.given, trees.rules)) return accept();
      const plain = target.plain();
      // A schema may fill in or trim what it reads. A schema that changes its own output again fails this test.
      if (trees.same(value, plain) || (check && trees.same(value, await check(await check(plain))))) {
        return accept();
      }
    }
    return undefined;
  }
}
