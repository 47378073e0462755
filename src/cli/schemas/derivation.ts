import { quote } from '../../core/errors/describe.ts';
import { type CodecError, relocate } from '../../core/errors/error.ts';
import { type Context, UsageError } from '../context.ts';
import type { Input } from '../io/input.ts';
import { peek } from '../io/peek.ts';
import { withProgress } from '../io/terminal.ts';
import { toPlain } from '../values/views.ts';
import type { Deriver } from './capability.ts';
import { isJsonEncoding, toolsOf } from './schema-files.ts';

/** The first schema of a conversion comes from the records that reach this size, which wait in memory meanwhile. */
const FIRST_SIZE = 2 ** 20;
const MOST_FIRST = 10_000;

/** Writes records with a schema. If it fails, it leaves nothing behind. */
type WriteDraft = (schema: string, records: AsyncIterable<unknown>) => Promise<void>;

/** The records that are to be written with a schema. */
export function recordsOf(input: Input, label: string, { io, flags }: Context): AsyncIterable<unknown> {
  const values = withProgress(input, label, io);
  async function* plain(): AsyncGenerator<unknown> {
    for await (const value of values) yield toPlain(value, input.file.rules);
  }
  return flags.plain ? plain() : values;
}

/** One reading of some inputs, which derives a schema that fits all their records. */
export class Derivation {
  readonly #inputs: readonly Input[];
  readonly #context: Context;
  readonly #isOpen: boolean;
  readonly #deriver: Deriver;
  #records: AsyncGenerator<unknown> | undefined;
  /** What has ended the reading. */
  #failure: unknown;

  /** With `isOpen`, the schema also leaves room for later records. */
  constructor(inputs: readonly Input[], context: Context, isOpen = true) {
    const tools = toolsOf(context);
    const { profile, name, maps, utc } = context.flags;
    if (profile !== undefined && profile !== 'open' && profile !== 'warehouse')
      throw new UsageError(`Unknown profile ${quote(profile)}; use open or warehouse`);
    const { encoding: _, ...options } = context.options;
    const shape = inputs[0]?.file.rules.shape ?? options.shape;
    this.#deriver = tools.deriver({ ...options, shape }, { profile, name, maps, utc });
    this.#inputs = inputs;
    this.#context = context;
    this.#isOpen = isOpen;
  }

  /**
   * Writes the records as they are read, with the schema of the first ones. That is usually the schema of all, and the
   * input is then read only once. It gives `false` if the draft had to be dropped, as after a first `null` far down.
   */
  async tryWriting(write: WriteDraft): Promise<boolean> {
    const records = this.#read('Converting');
    this.#records = records;
    let count = 0;
    try {
      const [head] = await peek(records, () => ++count === MOST_FIRST || this.#deriver.size() > FIRST_SIZE);
      if (!head.length) return false;
      const schema = this.#deriver.schema(this.#isOpen);
      // This has no `return`, so a writer that gives up leaves the rest of the records for `schema`.
      let index = 0;
      const next = async (): Promise<IteratorResult<unknown>> => {
        const result = index < head.length ? { value: head[index++] } : await records.next();
        if (result.done && this.#deriver.schema(this.#isOpen) !== schema) throw new Error('The schema has changed');
        return result;
      };
      await write(schema, { [Symbol.asyncIterator]: () => ({ next }) });
      return true;
    } catch {
      // `schema` reports a fault of the input, and writing with its result reports any other.
      return false;
    }
  }

  /** Reads the records that are left, and gives the schema of all. */
  async schema(): Promise<string> {
    for await (const _ of this.#records ?? this.#read('Deriving the schema'));
    if (this.#failure) throw this.#failure;
    const context = this.#context;
    const schema = this.#deriver.schema(this.#isOpen);
    const isForTables = context.flags.profile !== 'open' && !isJsonEncoding(context.flags.to, context);
    const hasRecords = this.#inputs.some(({ progress }) => progress.records);
    const obstacle = isForTables && hasRecords && toolsOf(context).obstacle(schema);
    if (obstacle) {
      context.io.stderr.write(
        `tmc: note: the schema ${obstacle}, which Spark and the like refuse; for them, use --profile warehouse\n`,
      );
    }
    return schema;
  }

  async *#read(label: string): AsyncGenerator<unknown> {
    try {
      for (const input of this.#inputs) {
        for await (const value of recordsOf(input, label, this.#context)) {
          let record: unknown;
          try {
            record = this.#deriver.add(value);
          } catch (error) {
            throw relocate(error as CodecError, { file: input.file.file, record: input.progress.records });
          }
          yield record;
        }
      }
    } catch (error) {
      this.#failure = error;
      throw error;
    }
  }
}
