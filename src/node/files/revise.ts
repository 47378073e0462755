import { CodecError, fail } from '../../core/errors/error.ts';
import { checkSize } from '../../core/limits/limits.ts';
import { type StandardSchema, validate } from '../../core/standard-schema.ts';
import { editDocuments } from '../../edit/documents.ts';
import { type Change, type EditOptions, edit, placed, runCallback } from '../../edit/edit.ts';
import { listOf, type Piece } from '../../edit/pieces.ts';
import { alignNodes, comparing } from '../../edit/plan/align.ts';
import { refuseGuess } from '../../edit/plan/doubts.ts';
import { ItemOrigins } from '../../edit/plan/item-origins.ts';
import type { Revised } from '../../edit/revision.ts';
import { lineBreakOf } from '../../edit/text/lines.ts';
import { Trees } from '../../edit/trees.ts';
import { withShapeHint } from '../errors.ts';
import { CutFile, SingleFile, StreamedFile } from './documents.ts';
import { type Encoding, encodeText } from './encoding.ts';
import type { Contents, FileCodec } from './file-codec.ts';

/** The result of an update: the value that the file then holds, and its bytes if they differ. */
export interface Outcome extends Omit<Revised, 'data'> {
  readonly bytes?: Uint8Array | undefined;
}

/** Applies a callback to a file's contents. */
export async function revise(
  file: FileCodec,
  bytes: Uint8Array,
  change: (value: unknown, old: Contents) => unknown,
  schema?: StandardSchema,
  follows?: boolean,
): Promise<Outcome> {
  const old = await file.load(bytes).catch((error) => asEmptyMap(file, bytes) ?? Promise.reject(error));
  let next: unknown;
  const place = (error: unknown, isOld: boolean): unknown =>
    isOld ? file.place(error, old.text) : withShapeHint(file.place(error, undefined), next);
  async function noting(value: unknown): Promise<unknown> {
    const returned = await change(value, old);
    next = returned ?? value;
    return returned;
  }
  const { data, ...revised } = await editFile(file, old, noting, { schema, follows, place });
  try {
    return { ...revised, bytes: typeof data === 'string' ? toBytes(data, old, file) : data };
  } catch (error) {
    throw place(error, false);
  }
}

/**
 * The contents of a file that is empty or has only comments, as an empty map. It gives `undefined` for any other file.
 */
export function asEmptyMap(file: FileCodec, bytes: Uint8Array): Contents | undefined {
  const { syntax, binary } = file.format;
  if (binary) return bytes.length ? undefined : file.read(file.write(file instanceof SingleFile ? [{}] : {}));
  const [text, encoding] = file.textOf(bytes);
  if (!syntax || text.replace(new RegExp(syntax.comment, `${syntax.comment.flags}g`), '').trim()) return undefined;
  const eol = lineBreakOf(text);
  const whole = `${text}${/[^\r\n]$/.test(text) ? eol : ''}${(file.codec.encode({}) as string).trimEnd()}${eol}`;
  return file.read(encodeText(whole, encoding));
}

function editFile(file: FileCodec, old: Contents, change: Change, options: EditOptions): Promise<Revised> {
  const values = old.value as unknown[];
  if (file instanceof CutFile) {
    return editDocuments(file, { pieces: (old as Contents & { pieces: Piece[] }).pieces, values }, change, options);
  }
  if (file instanceof SingleFile) return editSingle(file, old, change, options);
  if (file instanceof StreamedFile) return editStream(file, old, change, options);
  return edit(file, { data: old.text ?? old.bytes, value: old.value }, change, options);
}

/** The callback and the schema see the one document as a list. */
async function editSingle(file: SingleFile, old: Contents, change: Change, options: EditOptions): Promise<Revised> {
  const { schema: ofList } = options;
  const schema = ofList && {
    '~standard': { validate: async (value: unknown) => ({ value: file.only(await validate([value], ofList)) }) },
  };
  const inList = async (value: unknown): Promise<unknown> => {
    const list = [value];
    return file.only((await change(list)) ?? list);
  };
  const data = old.text ?? old.bytes;
  const revised = await edit(file, { data, value: file.only(old.value) }, inList, { ...options, schema });
  return { ...revised, value: [revised.value] };
}

/** The file is written anew. The documents that stay keep their pins. */
async function editStream(file: StreamedFile, old: Contents, change: Change, options: EditOptions): Promise<Revised> {
  const { format, builtins } = file;
  const check = async (list: unknown): Promise<unknown[]> =>
    listOf(options.schema ? await validate(list, options.schema) : list);
  const values = await placed(options, true, () => check(old.value));
  const trees = new Trees(file);
  const before = values.map((value) => trees.of(value));
  const items = new ItemOrigins(trees.rules);
  items.addOld(values, before);
  const returned = (await runCallback(change, [values], items.tracker)) ?? values;
  return placed(options, false, async () => {
    const list = listOf(returned);
    const after = list.map((value) => trees.of(value));
    if (trees.equal(before, after)) return { value: returned };
    const exactly = { ...file.options, exact: true };
    const pinned = (await new StreamedFile(file.file, format, exactly, builtins).load(old.bytes)).value as unknown[];
    items.addNew(list, after);
    const { identities } = trees;
    const { origins, guesses } = alignNodes(
      before,
      after,
      comparing(identities, trees.rules),
      items.between(before, after),
    );
    const pinsOf = (index: number): number => identities.of(trees.of(pinned[index]));
    if (guesses.some((group) => new Set(group.map(pinsOf)).size > 1)) refuseGuess('documents', []);
    const copied = new Map(before.map((tree, index) => [identities.of(tree), index]));
    const next = after.map((tree, index) => {
      const from = origins[index];
      const origin =
        from !== undefined && trees.equal(before[from] ?? null, tree) ? from : copied.get(identities.of(tree));
      return origin === undefined ? list[index] : pinned[origin];
    });
    let cause: unknown;
    for (const writer of [...((await format.editing?.rewriters?.(old.bytes)) ?? []), format]) {
      try {
        const data = await new StreamedFile(file.file, writer, file.options, builtins).store(next);
        return { value: await check((await file.load(data)).value), data };
      } catch (error) {
        if (!(error instanceof CodecError)) throw error;
        cause = error;
      }
    }
    throw cause;
  });
}

function toBytes(text: string, old: Contents, { rules }: FileCodec): Uint8Array {
  const encoding = old.encoding as Encoding;
  if (!encoding.name.startsWith('utf-') && Buffer.compare(encodeText(old.text as string, encoding), old.bytes)) {
    fail('encoding', [`This ${encoding.name} text cannot be written back byte for byte`, 'convert the file to UTF-8']);
  }
  const bytes = encodeText(text, encoding);
  checkSize(bytes, rules.limits);
  return bytes;
}
