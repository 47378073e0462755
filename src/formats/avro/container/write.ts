import { wrap } from '../../../core/error.ts';
import { limitError } from '../../../core/limits.ts';
import type { Rules } from '../../../core/rules.ts';
import { concat, toBytes } from '../../../core/text.ts';
import { byKey } from '../../../core/typed.ts';
import { ValueOutput } from '../values/value-output.ts';
import type { DatumWriter } from '../values/write.ts';
import { allowance } from '../wire/gauge.ts';
import { Output } from '../wire/output.ts';
import type { BlockCodec } from './block-codec.ts';
import { crc32 } from './crc32.ts';
import { blockLimits, MAGIC, SYNC_SIZE } from './layout.ts';

/** What writing containers needs. */
export interface WriteSettings {
  readonly rules: Rules;
  readonly codec: BlockCodec;
  readonly metadata: Readonly<Record<string, string | Uint8Array>>;
  readonly blockSize: number;
}

/** Writes one file: its header, and then a block whenever enough records have come. */
export class ContainerWriter {
  readonly header: Uint8Array;
  readonly #settings: WriteSettings;
  readonly #writer: DatumWriter;
  readonly #sync = new Uint8Array(SYNC_SIZE);
  readonly #records: ValueOutput;
  /** A block is full at this size, or at this count. */
  readonly #size: number;
  readonly #most: number;
  #count = 0;

  constructor(schema: string, writer: DatumWriter, settings: WriteSettings) {
    const { rules, codec, metadata, blockSize } = settings;
    const room = blockLimits(rules.limits);
    this.#settings = settings;
    this.#writer = writer;
    this.#size = Math.min(blockSize, room.maxBytes / 2);
    this.#most = Math.min(allowance(rules.limits), this.#size);

    const entries = Object.entries(metadata);
    if (rules.sortKeys) entries.sort(byKey);
    entries.unshift(['avro.schema', schema], ['avro.codec', codec.name]);
    const output = new Output(room);
    output.raw(Uint8Array.from(MAGIC));
    output.long(entries.length);
    for (const [key, value] of entries) {
      output.string(key);
      if (typeof value === 'string') output.string(value);
      else output.blob(value);
    }
    output.long(0);
    // Tools split a file by searching for the marker, so it is random unless equal values must give equal bytes.
    if (rules.sortKeys) scatter(this.#sync, crc32(output.bytes.subarray(0, output.position)));
    else crypto.getRandomValues(this.#sync);
    output.raw(this.#sync);
    if (output.position > room.maxBytes) throw limitError('The header', 'maxBytes', rules.limits);
    this.header = output.finish();
    this.#records = new ValueOutput(rules, { ...room, maxBytes: room.maxBytes + this.#size });
  }

  /** Adds a record. It gives a block if one is ready. */
  add(value: unknown, isLowered = false): Uint8Array | undefined {
    const records = this.#records;
    const start = records.position;
    this.#writer.write(records, value, isLowered);
    // A large record must not take the block past what a reader accepts.
    const before = records.position > blockLimits(records.rules.limits).maxBytes ? this.flush(start) : undefined;
    this.#count++;
    if (records.position < this.#size && this.#count < this.#most) return before;
    return concat([before, this.flush()].filter((block) => block !== undefined));
  }

  /** The block of the records that wait, if there are any. They end at `end`. */
  flush(end = this.#records.position): Uint8Array | undefined {
    if (!this.#count) return undefined;
    const records = this.#records;
    const { codec, rules } = this.#settings;
    const count = this.#count;
    this.#count = 0;
    let data: Uint8Array;
    try {
      data = toBytes(codec.compress?.(records.bytes.subarray(0, end)));
    } catch (cause) {
      throw wrap(cause, 'invalid-value', `Cannot compress a block with ${codec.name}`);
    }
    if (data.length > blockLimits(rules.limits).maxBytes) throw limitError('The block', 'maxBytes', rules.limits);
    const head = new Output(rules.limits);
    head.long(count);
    head.long(data.length);
    const block = concat([head.finish(), data, this.#sync]);
    records.bytes.copyWithin(0, end, records.position);
    records.position -= end;
    return block;
  }
}

/** Fills bytes with a sequence that looks random, and depends on the seed alone. */
function scatter(bytes: Uint8Array, seed: number): void {
  let state = seed;
  for (let index = 0; index < bytes.length; index++) {
    state = Math.imul(state, 1664525) + 1013904223;
    bytes[index] = state >>> 24;
  }
}
