import { describe } from '../core/describe.ts';
import { type CodecError, fail } from '../core/error.ts';
import { isObject } from '../core/realm.ts';
import { type StandardSchema, validate } from '../core/schema.ts';
import type { DocumentCodec } from './document-codec.ts';
import { Revision } from './revision.ts';

/** How an edit is checked. */
interface EditOptions {
  readonly schema?: StandardSchema | undefined;
  /** Adds its place to an error that is not the callback's own. `isOld` says that it is about the old value. */
  readonly place?: (error: unknown, isOld: boolean) => unknown;
}

/** Applies a callback to a document's value. Gives the value that it then holds, and the new document if it differs. */
export async function edit(
  document: DocumentCodec,
  old: { readonly data: string | Uint8Array; readonly value: unknown },
  change: (value: unknown) => unknown,
  { schema, place = (error) => error }: EditOptions = {},
): Promise<{ value: unknown; data?: string | Uint8Array }> {
  const revision = new Revision(document, old.data);
  const check = async (value: unknown): Promise<unknown> => (schema ? validate(value, schema) : value);
  const placed = async <T>(isOld: boolean, run: () => T | Promise<T>): Promise<T> => {
    try {
      return await run();
    } catch (error) {
      throw place(error, isOld);
    }
  };

  const value = await placed(true, () => check(old.value));
  const before = await placed(false, () => revision.treeOf(value));
  const returned = await change(value);
  const next = returned === undefined ? value : returned;

  return placed(false, async () => {
    // `(config) => (config.port = 80)` would otherwise replace the whole file with 80.
    if (next !== value && (!isObject(next) || holds(value, next)) && revision.differs(value, before)) {
      fail('invalid-value', `The callback changed its argument but returned ${describe(next)}; put its body in braces`);
    }
    const after = revision.treeOf(next);
    // What a whole new file would give: the value, less its pins.
    const wanted = document.codec.decode(document.codec.encode(next));
    let cause: unknown;
    let tried = false;
    for await (const data of revision.candidates(before, after)) {
      tried = true;
      let result: unknown;
      try {
        result = document.decode(data);
      } catch (error) {
        if ((error as CodecError).code === 'limit') throw error;
        cause = error;
        continue;
      }
      result = await check(result);
      // A schema may fill in or trim what it reads. One that changes its own output again cannot be written through.
      if (revision.same(result, wanted) || (schema && revision.same(result, await check(await check(wanted))))) {
        return { value: result, data };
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
