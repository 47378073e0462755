import { checkSize } from '../../core/limits/limits.ts';
import type { Shape } from '../../core/options.ts';
import { positionAt } from '../../core/text/text.ts';
import { encodingOf } from '../../node/files/encoding.ts';
import type { FileCodec } from '../../node/files/file-codec.ts';
import { peekBytes } from './peek.ts';

/** Up to this size, a list is read whole. Its items may then refer to each other. */
const SMALL = 2 ** 22;

/** The members of `Input` that are needed here. */
interface ListInput {
  readonly file: FileCodec;
  readonly size: number | undefined;
  readonly streamsRows: boolean;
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

const hasCodePage = ({ options }: FileCodec): boolean => !/^(?:utf|$)/i.test(options.encoding ?? '');

/** The chunks of a table, as text if they are in a code page. None of those has a line break inside a character. */
async function* decoded(source: AsyncIterable<Uint8Array>, file: FileCodec): AsyncGenerator<string | Uint8Array> {
  const [head, chunks] = await peekBytes(source, 4);
  if (encodingOf(head, file.options.encoding).name.startsWith('utf-')) return yield* chunks;
  let rest: Uint8Array = new Uint8Array();
  let lines = 0;
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = Math.max(bytes.lastIndexOf(0x0a), bytes.lastIndexOf(0x0d)) + 1;
    const [text] = file.textOf(bytes.subarray(0, end), lines);
    lines += positionAt(text, Infinity).line - 1;
    rest = bytes.subarray(end);
    checkSize(rest, file.rules.limits);
    yield text;
  }
  yield file.textOf(rest, lines)[0];
}

/** For `--split`: the items of a large list, one at a time; or else the chunks of a document that is to be read whole. */
export async function itemsOf(
  input: ListInput,
  itemShape: Shape | undefined,
): Promise<{ items?: AsyncIterable<unknown>; whole?: AsyncIterable<Uint8Array> }> {
  const { file, size } = input;
  const byItem = file.format.rows ? () => file.format : file.format.conversion?.list?.byItem;
  if (input.streamsRows) return { items: file.codec.decodeStream(decoded(input.chunks(), file)) };
  const { maxBytes } = file.rules.limits;
  const large = Math.min(SMALL, maxBytes + 1);
  if (!byItem || (size ?? large) < large || (hasCodePage(file) && !file.format.rows)) return {};
  // A reference from one item to another can be resolved only if the list is read whole.
  if (size !== undefined && size <= maxBytes && (await mentions(input.chunks(), 'js.Ref"'))) return {};
  const [head, chunks] = await peekBytes(input.chunks(), large);
  const isList = file.format.rows || /^[^{"]*\[/.test(Buffer.from(head.subarray(0, 4096)).toString('latin1'));
  if (!isList || head.length < large) return { whole: chunks };
  if (file.format.rows) return { items: file.codec.decodeStream(decoded(chunks, file)) };
  return { items: file.with({ shape: itemShape }, byItem(file.format)).codec.decodeStream(chunks) };
}
