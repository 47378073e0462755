import { decodeTree } from '../core/documents.ts';
import { Encoder } from '../core/encode.ts';
import { CodecError } from '../core/error.ts';
import { BARE } from '../core/pins.ts';
import type { Rules } from '../core/rules.ts';
import type { Node } from '../core/tree.ts';
import { Typed } from '../core/typed.ts';
import { DocumentCodec } from './document-codec.ts';
import { lineBreakOf } from './lines.ts';
import { type Plan, Planner } from './plan.ts';
import { boxed, Identities, type Slot, unbox } from './slots.ts';
import { Splicer } from './splice.ts';
import type { OwnSyntax } from './work.ts';

/** One change to a document. It is proved by reading the result, so it gives the right result or an error. */
export class Revision {
  readonly #document: DocumentCodec;
  readonly #old: string | Uint8Array;
  /** The rules of the trees that are compared. Where the text is not edited in place, they are JSON-safe. */
  readonly #rules: Rules;
  readonly #identities: Identities;

  constructor(document: DocumentCodec, old: string | Uint8Array) {
    this.#document = document;
    this.#old = old;
    this.#rules = { ...document.rules, sortKeys: false, native: document.format.syntax && document.rules.native };
    this.#identities = new Identities(this.#rules);
  }

  /** A value's tree, which shares nothing with the value. */
  treeOf(value: unknown): Node {
    return new Encoder(this.#rules, true).root(value);
  }

  differs(value: unknown, tree: Node): boolean {
    return this.#identities.of(this.treeOf(value)) !== this.#identities.of(tree);
  }

  same(a: unknown, b: unknown): boolean {
    // Which of two occurrences is the reference depends on the order of the keys.
    const rules = { ...this.#rules, sortKeys: this.#rules.references };
    return (
      this.#identities.of(new Encoder(rules, true).root(a)) === this.#identities.of(new Encoder(rules, true).root(b))
    );
  }

  /** The contents that may hold the change, the most faithful first. There are none if nothing changed. */
  async *candidates(before: Node, after: Node): AsyncGenerator<string | Uint8Array> {
    const { format, settings, builtins } = this.#document;
    const { syntax } = format;
    const old = this.#old;
    if (this.#identities.of(before) === this.#identities.of(after)) return;
    const exact = new DocumentCodec(format, { ...settings, exact: true }, builtins);
    const source = syntax
      ? (format.read(this.#document.prepare(old as string), this.#rules) as Node)
      : this.treeOf(exact.decode(old));
    const planner = new Planner(this.#rules, this.#identities, (slot, tag) => this.#retag(slot, tag));
    const plan = planner.item(source, before, after);
    if (plan.kept) return;
    // A file whose references lead forwards has its shared values in other places than `before` has.
    for (const next of this.#rules.references ? [plan, undefined] : [plan]) {
      const chosen = next ?? planner.item(source, source, after);
      if (syntax) yield* this.#spliced(old as string, syntax, chosen);
      else yield* this.#rewritten(exact, exact.codec.deserialize(chosen.node));
    }
  }

  async *#rewritten(
    { format: own, settings, builtins }: DocumentCodec,
    value: unknown,
  ): AsyncGenerator<string | Uint8Array> {
    const formats = (await own.file?.rewriters?.(this.#old as Uint8Array)) ?? [own];
    for (const format of formats) {
      try {
        yield new DocumentCodec(format, settings, builtins).codec.encode(value);
      } catch (error) {
        if (format === formats.at(-1)) throw error;
      }
    }
  }

  *#spliced(given: string, syntax: OwnSyntax, plan: Plan): Generator<string> {
    const added = /[\r\n]$|^$/.test(given) ? '' : lineBreakOf(given);
    const text = given + added;
    const rules = this.#rules;
    const root = syntax.outline(text, rules);
    const write = (node: Node): string => this.#document.format.write(node, rules) as string;
    for (const cautious of [false, true]) {
      const work = { text, root, syntax, rules, identities: this.#identities, cautious, write };
      const next = syntax.splice ? syntax.splice(work, plan) : new Splicer(work).document(plan);
      if (added && next.endsWith(added)) yield next.slice(0, -added.length);
      yield next;
    }
  }

  #retag(slot: Slot, tag: string | undefined): Slot | undefined {
    const rules = this.#rules;
    const { codec } = this.#document;
    try {
      const value = decodeTree(boxed(slot, rules), { ...rules, exact: true });
      // The caller's own pin wins, and only a number can lose its tag.
      if (value instanceof Typed || (tag === undefined && typeof value !== 'number' && typeof value !== 'bigint')) {
        return undefined;
      }
      const pinned = { value: new Typed(tag ?? BARE, value) };
      if (!this.same(codec.decode(codec.encode(pinned)), { value })) return undefined;
      const [[wire, node]] = Object.entries(this.treeOf(pinned) as object) as [[string, Node]];
      return unbox({ tag: rules.keys.split(wire).tag, node }, rules);
    } catch (error) {
      if (error instanceof CodecError) return undefined;
      throw error;
    }
  }
}
