import { type CodecError, fail } from '../core/errors/error.ts';
import type { Node } from '../core/model/tree.ts';
import type { DocumentCodec } from './document-codec.ts';
import { areAlike } from './plan/alike.ts';
import type { Plan } from './plan/plan.ts';
import { type Manner, Planner } from './plan/planner.ts';
import { hasTags, withoutSpellings } from './plan/slots.ts';
import type { SpellingOrigins } from './plan/spelling-origins.ts';
import { type Data, openSource, type Source } from './source.ts';
import type { Trees } from './trees.ts';

/** What the revisions of one edit share. */
export interface Session {
  readonly document: DocumentCodec;
  readonly trees: Trees;
  readonly donors: SpellingOrigins;
  /** Whether aliases follow their anchors. */
  readonly follows: boolean;
  /** Whether none of the documents has a tag of ours. Each revision that is opened has a say. */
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
interface Wanted {
  readonly given: unknown;
  /** What a whole new file would give: that value, less its pins. It takes a round trip, so it is made on demand. */
  plain(): unknown;
}

/** How results are tried, and why the last could not be read. */
interface Trial {
  readonly isForeign: boolean;
  readonly check: Check | undefined;
  cause?: unknown;
}

/** One change to one document. It is proved by reading the result, so it gives the right result or an error. */
export class Revision {
  readonly source: Source;
  readonly #session: Session;

  constructor(session: Session, data: Data) {
    this.#session = session;
    this.source = openSource(session.document, data, session.trees);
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
      // If no file could hold the value, that says best what is wrong.
      plain();
      throw error;
    }
  }

  async #apply(before: Node, after: Node, wanted: Wanted, check: Check | undefined): Promise<Revised> {
    const { trees, donors, follows, isForeign } = this.#session;
    const { rules, identities } = trees;
    const { source } = this;
    if (trees.equal(before, after)) return { value: wanted.plain() };
    const manner: Manner = {
      isForeign,
      isShaped: trees.isShaped,
      keepsTags: trees.isShaped,
      donor: (slot, name, isInside) => donors.find(slot, name, isInside),
      retag: (slot, tag, old) => trees.retag(slot, tag, old),
    };
    const plainly = { ...manner, isForeign: false, keepsTags: false, donor: () => undefined, retag: () => undefined };
    const planned = (how: Manner, from: Node): Plan =>
      new Planner(rules, identities, how).item(source.tree, from, after);
    const first = planned(manner, before);
    if (first.kept && !trees.isShaped) return { value: wanted.plain() };

    const trial: Trial = { isForeign, check };
    const plans = [
      () => first,
      // A spelling may mean something else at its new place.
      () => planned(plainly, before),
      // A file whose references lead forwards has its shared values in other places than `before` has.
      ...(rules.references ? [() => planned(manner, withoutSpellings(source.tree))] : []),
    ];
    for (const make of plans) {
      const plan = make();
      const revised = await this.#prove(plan, wanted, trial);
      if (!revised) continue;
      const followed = source.follow?.(plan);
      if (!follows || !followed?.count) return { ...revised, detached: followed?.count ?? 0 };
      const value = trees.read(withoutSpellings(followed.plan.node));
      const result = await this.#prove(followed.plan, { given: value, plain: () => value }, trial);
      if (result) return result;
    }
    const hint = check
      ? 'the schema transforms it; give rich types with the option shape instead, or update without the schema'
      : 'use saveFile to write it anew';
    return fail('invalid-value', ['The changed file would not give this value back', hint], { cause: trial.cause });
  }

  async #prove(plan: Plan, wanted: Wanted, trial: Trial): Promise<Revised | undefined> {
    const { document, trees } = this.#session;
    const { isForeign, check } = trial;
    for await (const data of this.source.write(plan, isForeign)) {
      let value: unknown;
      try {
        value = document.decode(data);
      } catch (error) {
        if ((error as CodecError).code === 'limit') throw error;
        trial.cause = error;
        continue;
      }
      if (check) value = await check(value);
      if (areAlike(value, wanted.given, trees.rules)) return { value, data };
      const plain = wanted.plain();
      // A schema may fill in or trim what it reads. One that changes its own output again cannot be written through.
      if (trees.same(value, plain) || (check && trees.same(value, await check(await check(plain))))) {
        return { value, data };
      }
    }
    return undefined;
  }
}
