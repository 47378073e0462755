import { describe } from '../core/describe.ts';
import { decodeTree } from '../core/documents.ts';
import { Encoder } from '../core/encode.ts';
import { CodecError, fail } from '../core/error.ts';
import { checkSize } from '../core/limits.ts';
import { BARE } from '../core/pins.ts';
import { isObject } from '../core/realm.ts';
import type { Rules } from '../core/rules.ts';
import { type StandardSchema, validate } from '../core/schema.ts';
import type { Node } from '../core/tree.ts';
import { Typed } from '../core/typed.ts';
import { lineBreakOf } from './edit/lines.ts';
import type { Syntax } from './edit/outline.ts';
import { type Plan, Planner } from './edit/plan.ts';
import { boxed, Identities, type Slot, unbox } from './edit/slots.ts';
import { Splicer } from './edit/splice.ts';
import { type Encoding, encodeText } from './encoding.ts';
import { type Contents, FileCodec } from './file-codec.ts';

/** One change to a file's contents. It is proved by reading the result, so it gives the right bytes or an error. */
class Revision {
  readonly #file: FileCodec;
  readonly #old: Contents;
  /** The rules of the trees that are compared. Where the text is not edited in place, they are JSON-safe. */
  readonly #rules: Rules;
  readonly #identities: Identities;

  constructor(file: FileCodec, old: Contents) {
    this.#file = file;
    this.#old = old;
    this.#rules = { ...file.rules, sortKeys: false, native: file.type.syntax && file.rules.native };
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
    const { format, syntax } = this.#file.type;
    const { text, bytes } = this.#old;
    if (this.#identities.of(before) === this.#identities.of(after)) return;
    const exact = this.#file.with({ exact: true });
    const source = syntax
      ? (format.read(this.#file.prepare(text as string), this.#rules) as Node)
      : this.treeOf(exact.read(bytes).value);
    const planner = new Planner(this.#rules, this.#identities, (slot, tag) => this.#retag(slot, tag));
    const plan = planner.item(source, before, after);
    if (plan.kept) return;
    // A file whose references lead forwards has its shared values in other places than `before` has.
    for (const next of this.#rules.references ? [plan, undefined] : [plan]) {
      const chosen = next ?? planner.item(source, source, after);
      if (syntax) yield* this.#spliced(text as string, syntax, chosen);
      else yield* this.#rewritten(exact, exact.codec.deserialize(chosen.node));
    }
  }

  async *#rewritten({ file, type, options }: FileCodec, value: unknown): AsyncGenerator<string | Uint8Array> {
    const formats = (await type.rewriters?.(this.#old.bytes)) ?? [type.format];
    for (const format of formats) {
      try {
        yield new FileCodec(file, { format }, options).codec.encode(value);
      } catch (error) {
        if (format === formats.at(-1)) throw error;
      }
    }
  }

  *#spliced(given: string, syntax: Syntax, plan: Plan): Generator<string> {
    const added = /[\r\n]$|^$/.test(given) ? '' : lineBreakOf(given);
    const text = given + added;
    const root = syntax.outline(text, this.#rules);
    for (const cautious of [false, true]) {
      const next = new Splicer(text, root, syntax, this.#rules, this.#identities, cautious).document(plan);
      if (added && next.endsWith(added)) yield next.slice(0, -added.length);
      yield next;
    }
  }

  #retag(slot: Slot, tag: string | undefined): Slot | undefined {
    const rules = this.#rules;
    const { codec } = this.#file;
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

/** Applies a callback to a file's contents. Gives the value that the file then holds, and its bytes if they differ. */
export async function revise(
  file: FileCodec,
  bytes: Uint8Array,
  change: (value: unknown) => unknown,
  schema?: StandardSchema,
): Promise<{ value: unknown; bytes?: Uint8Array }> {
  const old = file.read(bytes);
  const revision = new Revision(file, old);
  const check = async (value: unknown): Promise<unknown> => (schema ? validate(value, schema) : value);
  const placed = async <T>(text: string | undefined, run: () => T | Promise<T>): Promise<T> => {
    try {
      return await run();
    } catch (error) {
      throw file.place(error, text);
    }
  };

  const value = await placed(old.text, () => check(old.value));
  const before = await placed(undefined, () => revision.treeOf(value));
  const returned = await change(value);
  const next = returned === undefined ? value : returned;

  return placed(undefined, async () => {
    // `(config) => (config.port = 80)` would otherwise replace the whole file with 80.
    if (next !== value && (!isObject(next) || holds(value, next)) && revision.differs(value, before)) {
      fail('invalid-value', `The callback changed its argument but returned ${describe(next)}; put its body in braces`);
    }
    const after = revision.treeOf(next);
    // What a whole new file would give: the value, less its pins.
    const wanted = file.codec.decode(file.codec.encode(next));
    let cause: unknown;
    let tried = false;
    for await (const data of revision.candidates(before, after)) {
      tried = true;
      let result: unknown;
      try {
        result = file.codec.decode(typeof data === 'string' ? file.prepare(data) : data);
      } catch (error) {
        if ((error as CodecError).code === 'limit') throw error;
        cause = error;
        continue;
      }
      result = await check(result);
      // A schema may fill in or trim what it reads. One that changes its own output again cannot be written through.
      if (revision.same(result, wanted) || (schema && revision.same(result, await check(await check(wanted))))) {
        return { value: result, bytes: typeof data === 'string' ? toBytes(data, old, file) : data };
      }
    }
    if (!tried) return { value: wanted };
    const hint = schema ? 'the schema transforms it; update without the schema' : 'use saveFile to write it anew';
    return fail('invalid-value', `The changed file would not give this value back; ${hint}`, { cause });
  });
}

/** Whether an object is somewhere inside a value. */
function holds(value: unknown, part: object): boolean {
  const reached = new Set([value]);
  for (const item of reached) {
    if (!isObject(item) || ArrayBuffer.isView(item)) continue;
    for (const child of item instanceof Map ? item.values() : Object.values(item)) reached.add(child);
  }
  return reached.has(part);
}

function toBytes(text: string, old: Contents, { rules }: FileCodec): Uint8Array {
  const encoding = old.encoding as Encoding;
  if (!encoding.name.startsWith('utf-') && Buffer.compare(encodeText(old.text as string, encoding), old.bytes)) {
    fail('encoding', `This ${encoding.name} text cannot be written back byte for byte; convert the file to UTF-8`);
  }
  const bytes = encodeText(text, encoding);
  checkSize(bytes, rules.limits);
  return bytes;
}
