import type { FileCodec } from '../../node/files/file-codec.ts';
import { peekBytes } from './peek.ts';

/** Up to this size, a list is read whole. Its items may then refer to each other. */
const SMALL = 2 ** 22;

/** The members of `Input` that are needed here. */
interface ListInput {
  readonly file: FileCodec;
  readonly size: number | undefined;
  chunks(): AsyncIterable<Uint8Array>;
}

async function mentions(chunks: AsyncIterable<Uint8Array>, word: string): Promise<boolean> {
  let last: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    const joined = Buffer.concat([last, chunk]);
    if (joined.includes(word)) return true;
    last = joined.subarray(-word.length);
  }
  return false;
}

/** For `--split`: the items of a large list, one at a time; or else the chunks of a document that is to be read whole. */
export async function itemsOf(
  input: ListInput,
): Promise<{ items?: AsyncIterable<unknown>; whole?: AsyncIterable<Uint8Array> }> {
  const { file, size } = input;
  const byItem = file.format.rows ? () => file.format : file.format.conversion?.list?.byItem;
  const { maxBytes } = file.rules.limits;
  const large = Math.min(SMALL, maxBytes + 1);
  if (!byItem || (size ?? large) < large || !/^(?:utf|$)/i.test(file.options.encoding ?? '')) return {};
  // A reference from one item to another can be resolved only if the list is read whole.
  if (size !== undefined && size <= maxBytes && (await mentions(input.chunks(), 'js.Ref"'))) return {};
  const [head, chunks] = await peekBytes(input.chunks(), large);
  const isList = file.format.rows || /^[^{"]*\[/.test(Buffer.from(head.subarray(0, 4096)).toString('latin1'));
  if (!isList || head.length < large) return { whole: chunks };
  return { items: file.with({}, byItem(file.format)).codec.decodeStream(chunks) };
}
