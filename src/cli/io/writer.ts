import { CodecError, relocate, wrap } from '../../core/errors/error.ts';
import type { Tree } from '../../core/model/tree.ts';
import type { Shape } from '../../core/options.ts';
import { hasTags } from '../../edit/plan/slots.ts';
import { FileCodec } from '../../node/files/file-codec.ts';
import { type Context, UsageError } from '../context.ts';
import { toPlain } from '../values/views.ts';
import type { FileKind } from './kinds.ts';
import { peek } from './peek.ts';
import { writeTable } from './tables.ts';

/** Writes values in one format, with their tags or, under `--plain`, without. */
export class Writer {
  readonly #kind: FileKind;
  readonly #file: FileCodec;
  readonly #isPlain: boolean;
  /** `#file` with the shape of `useShape`. */
  #shaped: FileCodec | undefined;

  /** With `toTerminal`, a binary format is refused. */
  constructor(kind: FileKind, { options, flags }: Context, toTerminal: boolean) {
    if (kind.format.binary && toTerminal) {
      throw new UsageError(`${kind.name} is binary, and would garble the terminal; name a file or use a pipe`);
    }
    this.#kind = kind;
    this.#isPlain = !!flags.plain;
    const indent = kind.isSequence ? 0 : options.indent;
    this.#file = new FileCodec('', kind.format, {
      ...options,
      indent,
      shape: undefined,
      exact: false,
      references: !flags.plain,
    });
  }

  /** Leaves out the tags that a shape stands for. */
  useShape(shape: Shape | undefined): void {
    this.#shaped = this.#file.with({ shape });
  }

  /** One value as a whole document, or as a record of a sequence. Text ends with a line break. */
  document(value: unknown): string | Uint8Array {
    const { codec, rules, format } = this.#file;
    let data: string | Uint8Array;
    try {
      const shaped = this.#shaped?.codec;
      const isWrittenAsIs = !this.#isPlain || (shaped && !hasTags(shaped.serialize(value), rules));
      const plain = isWrittenAsIs ? undefined : (toPlain(value, rules) as Tree);
      if (plain !== undefined) format.conversion?.checkPlain?.(plain);
      data = plain === undefined ? (shaped ?? codec).encode(value) : format.write(plain, rules);
    } catch (error) {
      throw error instanceof CodecError ? error : wrap(error, 'invalid-value', `Cannot write ${format.name}`);
    }
    if (this.#kind.isSequence) return this.record(data);
    return typeof data === 'string' && !data.endsWith('\n') ? `${data}\n` : data;
  }

  /** Frames a document as one of several, as YAML does with `---`. */
  record(document: string | Uint8Array): string | Uint8Array {
    return (this.#kind.hasRecords && this.#kind.format.streams?.frame?.(document)) || document;
  }

  /**
   * Writes records as a file. Where a file holds one document, several records become a list, and a single one stays
   * itself.
   */
  async *records(values: AsyncIterable<unknown>): AsyncGenerator<string | Uint8Array> {
    const { format, isSequence, hasRecords } = this.#kind;
    if (format.rows) return yield* writeTable(values, this.#file, this.#isPlain);
    const { rules } = this.#file;
    const isSameEitherWay = isSequence || (hasRecords && !format.streams?.frame);
    const [head, all] = await peek(values, isSameEitherWay ? 0 : 2);
    if (head.length === 1) return yield this.document(head[0]);
    const listItem = hasRecords ? undefined : format.conversion?.list?.writeItem;
    if (!hasRecords && !listItem) {
      const list: unknown[] = [];
      for await (const value of all) list.push(value);
      return yield this.document(list);
    }
    let count = 0;
    for await (const value of all) {
      let data: string | Uint8Array;
      try {
        data = this.document(value);
        if (listItem) data = listItem(data as string, count, rules);
        else if (!isSequence) data = this.record(data);
      } catch (error) {
        throw error instanceof CodecError ? relocate(error, { record: count + 1 }) : error;
      }
      count++;
      yield data;
    }
    if (listItem) yield listItem(undefined, count, rules);
  }
}
