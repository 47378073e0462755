import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { isObject } from '../core/model/objects.ts';
import type { Node } from '../core/model/tree.ts';
import { type StandardSchema, validate } from '../core/standard-schema.ts';
import type { DocumentCodec } from './document-codec.ts';
import { ItemOrigins } from './plan/item-origins.ts';
import type { ListTracker } from './plan/list-tracker.ts';
import { SpellingOrigins } from './plan/spelling-origins.ts';
import { type Check, type Revised, Revision, type Session } from './revision.ts';
import type { Data } from './source.ts';
import { Trees } from './trees.ts';
import { inputOf } from './two-way.ts';

/** Gives the next value, or changes its argument and gives nothing. */
export type Change = (value: unknown) => unknown;

/** How an edit is made and checked. */
export interface EditOptions {
  readonly schema?: StandardSchema | undefined;
  /** Whether aliases follow their anchors. Default: `false`. */
  readonly follows?: boolean | undefined;
  /** Adds the file and position to an error, unless the callback threw it. `isOld` is true for the old value. */
  readonly place?: ((error: unknown, isOld: boolean) => unknown) | undefined;
}

/** Applies a callback to a document's value. Gives the value that it then holds, and the new document if it differs. */
export async function edit(
  document: DocumentCodec,
  old: { readonly data: Data; readonly value: unknown },
  change: Change,
  options: EditOptions = {},
): Promise<Revised> {
  const { schema } = options;
  const check = schema && (async (value: unknown) => validate(value, schema));
  const session = sessionOf(document, options);
  const { trees, spellings, items } = session;
  const value = await placed(options, true, () => (check ? check(old.value) : old.value));
  // A schema may refuse its own output, as one that turns text into a `Date` does. A zod codec can convert it back.
  const oldInput = await inputOf(schema, value);
  // The revision comes first, since the trees follow the style of its Maps.
  const revision = await placed(options, false, () => new Revision(session, old.data));
  const beforeInput = oldInput && (await placed(options, false, () => trees.of(oldInput[0])));
  const isTwoWay = !!oldInput && !(await passes(check as Check, value));
  const before = await placed(options, false, () => (isTwoWay ? (beforeInput as Node) : trees.of(value)));
  // Reads are tracked on an object's properties, so the root is put into a list.
  const holder = [value];
  items.addOld(value, before);
  if (beforeInput && !isTwoWay) items.addOld(value, beforeInput);
  spellings.add({ node: revision.source.tree }, { node: before }, holder, [0]);
  const next = await runCallback(change, holder, items.tracker, (result) => spellings.settle([result]));
  return placed(options, false, async () => {
    const input = oldInput && (isTwoWay || !(await passes(check as Check, next))) && (await inputOf(schema, next));
    refuseSlip(value, next, () => (isTwoWay ? !input : !trees.equal(trees.of(value), before)));
    const after = trees.of(input ? input[0] : next);
    items.addNew(next, after);
    if (!input) return revision.apply(before, after, next, check);
    // Keys that the schema drops stay in the file, so both values are compared in the form of the schema's input.
    const asInput: Check = async (read) => ((await inputOf(schema, await (check as Check)(read))) ?? [read])[0];
    const revised = await revision.apply(beforeInput as Node, after, input[0], asInput);
    return { ...revised, value: await (check as Check)(revised.value) };
  });
}

const passes = (check: Check, value: unknown): Promise<boolean> =>
  check(value).then(
    () => true,
    () => false,
  );

/** Starts an edit. */
export function sessionOf(document: DocumentCodec, { follows = false }: EditOptions): Session {
  const trees = new Trees(document);
  const spellings = new SpellingOrigins(trees.rules, trees.identities);
  return { document, trees, spellings, items: new ItemOrigins(trees.rules), follows, isForeign: true };
}

/** Runs the callback on the holder's one item, and gives the next value. `settle` gets it too, even after an error. */
export async function runCallback(
  change: Change,
  holder: unknown[],
  lists: ListTracker,
  settle?: (next: unknown) => void,
): Promise<unknown> {
  let next = holder[0];
  lists.start();
  try {
    const returned = await change(next);
    if (returned !== undefined) next = returned;
    return next;
  } finally {
    lists.stop();
    settle?.(next);
  }
}

/** Runs a step, and has the options add the place to its error. */
export async function placed<T>({ place }: EditOptions, isOld: boolean, run: () => T | Promise<T>): Promise<T> {
  try {
    return await run();
  } catch (error) {
    throw place ? place(error, isOld) : error;
  }
}

/** Refuses a callback such as `(config) => (config.port = 80)`, which would replace the whole file with 80. */
export function refuseSlip(value: unknown, next: unknown, hasChanged: () => boolean): void {
  if (next !== value && (!isObject(next) || contains(value, next)) && hasChanged()) {
    const problem = `The callback changed its argument but returned ${describe(next)}`;
    fail('invalid-value', [problem, 'put its body in braces']);
  }
}

/** Whether an object is somewhere inside a value. */
function contains(value: unknown, part: object): boolean {
  const reached = new Set([value]);
  for (const item of reached) {
    if (!isObject(item) || ArrayBuffer.isView(item)) continue;
    for (const child of item instanceof Map ? item.values() : Object.values(item)) reached.add(child);
  }
  return reached.has(part);
}
