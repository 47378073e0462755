import { CodecError, fail, reasonOf, relocate, synchronous, wrap } from '../../../core/errors/error.ts';
import { Budget, INSTANCE } from '../../../core/limits/budget.ts';
import { limitError } from '../../../core/limits/limits.ts';
import type { Rules } from '../../../core/rules.ts';
import { toBytes } from '../../../core/text/text.ts';
import { isZeroWidth, type Type } from '../schema/types.ts';
import type { DatumReader } from '../values/read/read.ts';
import { ValueInput } from '../values/read/read-tagged.ts';
import { toError } from '../wire/fault.ts';
import { allowance, tooManyValues } from '../wire/limiter.ts';
import { type BlockCodec, type BuiltinCodec, checkBlockSize } from './block-codec.ts';
import { findCodec } from './codecs.ts';
import { blockLimits } from './layout.ts';
import { type RawBlock, type RawHeader, Scanner } from './scanner.ts';

/** What reading containers needs. */
export interface ReadSettings {
  readonly rules: Rules;
  readonly codecs: readonly BlockCodec[] | undefined;
  /** Gives a file's type and its reader, from the text of its schema. */
  open(schema: string): readonly [Type, DatumReader];
}

/** The records of one file, a block at a time. */
class Records {
  /** How many records of the block are still to read. */
  left = 0;
  readonly #rules: Rules;
  readonly #type: Type;
  readonly #reader: DatumReader;
  readonly #codec: BuiltinCodec;
  /** The budget for decompressing. It is separate, since the one in `rules` cannot stay open while a stream waits. */
  readonly #budget: Budget;
  #input!: ValueInput;
  #offset = 0;
  #storedBytes = 0;

  constructor({ schema, codec }: RawHeader, settings: ReadSettings) {
    this.#rules = settings.rules;
    this.#budget = new Budget(settings.rules.limits);
    this.#budget.open();
    this.#codec = findCodec(codec, settings.codecs);
    [this.#type, this.#reader] = settings.open(schema);
  }

  start({ count, data, offset }: RawBlock): void {
    const { limits } = this.#rules;
    const type = this.#type;
    this.#offset = offset;
    this.#storedBytes = data.length;
    this.#input = new ValueInput(this.#decompress(data), this.#rules);
    this.left = count;
    if (isZeroWidth(type)) {
      if (count > allowance(limits)) throw toError(tooManyValues(limits), { offset });
    } else if (count > this.#input.remaining) {
      fail('truncated', `A block of ${this.#input.remaining} bytes cannot hold ${count} records`, { offset });
    }
    if (!count) this.#checkEnd();
  }

  next(): unknown {
    const input = this.#input;
    const { limits } = this.#rules;
    const start = input.position;
    let value: unknown;
    try {
      input.reset();
      value = this.#reader.read(input, this.#storedBytes);
      if (input.position - start > limits.maxBytes)
        throw limitError('The record', 'maxBytes', limits, { offset: start });
    } catch (error) {
      // Inside a compressed block, the start of the block is as near as an offset in the file gets.
      const inside = this.#codec.name === 'null' ? ((error as CodecError).offset ?? 0) : 0;
      throw toError(error, { offset: this.#offset + inside });
    }
    if (--this.left === 0) {
      this.#checkEnd();
      this.#budget.open();
    }
    return value;
  }

  #checkEnd(): void {
    if (this.#input.remaining) fail('syntax', 'A block has bytes after its last record', { offset: this.#offset });
  }

  #decompress(data: Uint8Array): Uint8Array {
    const { maxBytes } = blockLimits(this.#rules.limits);
    const offset = this.#offset;
    try {
      this.#budget.spend(INSTANCE * 32);
      const block = toBytes(synchronous(this.#codec.decompress(data, maxBytes, this.#budget), 'decompress'));
      checkBlockSize(block.length, maxBytes);
      return block;
    } catch (cause) {
      if (cause instanceof CodecError && (cause.code === 'limit' || cause.code === 'checksum')) {
        throw relocate(cause, { offset });
      }
      const lead = `Cannot decompress a block of ${this.#codec.name}`;
      const inner = cause instanceof CodecError ? new CodecError('syntax', reasonOf(cause)) : cause;
      throw relocate(wrap(inner, 'syntax', lead), { offset, cause });
    }
  }
}

/** Reads a file of exactly one record. */
export function readOnlyRecord(file: Uint8Array, settings: ReadSettings): unknown {
  const scanner = new Scanner(settings.rules.limits, file);
  const records = new Records(scanner.now(scanner.header()), settings);
  const values: unknown[] = [];
  for (let block = scanner.now(scanner.block()); block; block = scanner.now(scanner.block())) {
    records.start(block);
    if (values.length + block.count > 1)
      fail('syntax', ['The file holds several records', 'read it with decodeStream'], { topic: 'several-documents' });
    if (block.count) values.push(records.next());
  }
  if (values.length) return values[0];
  return fail('syntax', ['The file holds no record', 'decodeStream reads any number'], { topic: 'several-documents' });
}

/** Reads a file's records as its chunks come. */
export async function* readContainer(
  source: AsyncIterable<Uint8Array>,
  settings: ReadSettings,
): AsyncGenerator<unknown, void> {
  const chunks = source[Symbol.asyncIterator]();
  const scanner = new Scanner(settings.rules.limits);
  let record: number | undefined;
  try {
    const records = new Records(await scanner.from(chunks, scanner.header()), settings);
    record = 1;
    for (;;) {
      const block = await scanner.from(chunks, scanner.block());
      if (!block) return;
      for (records.start(block); records.left > 0; record++) yield records.next();
    }
  } catch (error) {
    throw error instanceof CodecError && error.code !== 'io' ? relocate(error, { record }) : error;
  } finally {
    await chunks.return?.();
  }
}
