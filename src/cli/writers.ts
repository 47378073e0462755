import { CodecError, fail, relocate } from '../core/error.ts';
import type { Tree } from '../core/tree.ts';
import { FileCodec } from '../node/file-codec.ts';
import { type Context, UsageError } from './context.ts';
import { type Kind, outputTypeOf } from './formats.ts';
import { peek } from './input.ts';
import { toPlain } from './views.ts';

/** Writes values in one format, with their tags or, under `--plain`, without. */
export class Writer {
  readonly #kind: Kind;
  readonly #file: FileCodec;
  readonly #isPlain: boolean;

  constructor(kind: Kind, file: FileCodec, isPlain: boolean) {
    this.#kind = kind;
    this.#file = file;
    this.#isPlain = isPlain;
  }

  /** `toTerminal` refuses a binary format. */
  static async open(kind: Kind, { options, flags }: Context, toTerminal: boolean): Promise<Writer> {
    const type = await outputTypeOf(kind);
    if (type.format.binary && toTerminal) {
      throw new UsageError(`${kind} is binary, and would garble the terminal; name a file or use a pipe`);
    }
    return new Writer(
      kind,
      new FileCodec('', type, kind === 'jsonl' ? { ...options, indent: 0 } : options),
      !!flags.plain,
    );
  }

  /** One value as a whole document. Text ends with a line break. */
  document(value: unknown): string | Uint8Array {
    const { codec, rules, type } = this.#file;
    const data = this.#isPlain ? type.format.write(toPlain(value, rules) as Tree, rules) : codec.encode(value);
    return typeof data === 'string' && !data.endsWith('\n') ? `${data}\n` : data;
  }

  /** Records as a file. One record is a plain document; in JSON, any other number of them is a list. */
  async *records(values: AsyncIterable<unknown>): AsyncGenerator<string | Uint8Array> {
    const kind = this.#kind;
    const [head, all] = await peek(values, kind === 'json' || kind === 'yaml' ? 2 : 0);
    if (head.length === 1) return yield this.document(head[0]);
    const margin = this.#file.rules.indent ? `\n${' '.repeat(this.#file.rules.indent)}` : '';
    let record = 0;
    for await (const value of all) {
      let data: string | Uint8Array;
      try {
        record++;
        data = this.document(value);
        if (kind === 'json' && !this.#isPlain && /js\.Ref":/.test(data as string)) {
          fail('invalid-reference', 'A record with references cannot be an item of a JSON list; write JSON Lines');
        }
      } catch (error) {
        throw error instanceof CodecError ? relocate(error, { record }) : error;
      }
      if (kind === 'json')
        yield (record > 1 ? ',' : '[') + margin + (data as string).slice(0, -1).replaceAll('\n', margin);
      else yield kind === 'yaml' ? `---\n${data}` : data;
    }
    if (kind === 'json') yield record ? `${margin && '\n'}]\n` : '[]\n';
  }
}
