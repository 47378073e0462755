import { synchronous, wrap } from '../../../core/errors/error.ts';
import { limitError } from '../../../core/limits/limits.ts';
import { byKey } from '../../../core/model/typed.ts';
import type { Rules } from '../../../core/rules.ts';
import { concat, toBytes } from '../../../core/text/text.ts';
import { ValueOutput } from '../values/write/value-output.ts';
import type { DatumWriter } from '../values/write/write.ts';
import { crc32 } from '../wire/checksums.ts';
import { allowance } from '../wire/limiter.ts';
import { Output } from '../wire/output.ts';
import type { BlockCodec } from './block-codec.ts';
import { blockLimits, MAGIC, randomSync, SYNC_SIZE, seededSync } from './layout.ts';

/** What writing containers needs. */
export interface WriteSettings {
  readonly rules: Rules;
  readonly codec: BlockCodec;
  readonly metadata: Readonly<Record<string, string | Uint8Array>>;
  readonly blockSize: number;
}

/** What all the files of one schema share: the header's bytes and the compiled writer. */
export class FileTemplate {
  readonly writer: DatumWriter;
  readonly settings: WriteSettings;
  /** The header, up to its marker. */
  readonly head: Uint8Array;
  readonly #sync: Uint8Array | undefined;

  constructor(schema: string, writer: DatumWriter, settings: WriteSettings) {
    const { rules, codec, metadata } = settings;
    const room = blockLimits(rules.limits);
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
    if (output.position + SYNC_SIZE > room.maxBytes) throw limitError('The header', 'maxBytes', rules.limits);
    this.writer = writer;
    this.settings = settings;
    this.head = output.finish();
    this.#sync = rules.sortKeys ? seededSync(crc32(this.head)) : undefined;
  }

  /** The marker of a new file. */
  newSync(): Uint8Array {
    return this.#sync ?? randomSync();
  }

  /** A whole file of one record. */
  fileOf(value: unknown, isLowered: boolean): Uint8Array {
    const room = blockLimits(this.settings.rules.limits);
    const output = new ValueOutput(this.settings.rules, room);
    this.writer.write(output, value, isLowered);
    const sync = this.newSync();
    const file = this.block(1, output.bytes.subarray(0, output.position), sync, this.head.length + SYNC_SIZE);
    output.release();
    file.set(this.head);
    file.set(sync, this.head.length);
    return file;
  }

  /** A block of some records' bytes, after `margin` bytes that the caller fills. */
  block(count: number, records: Uint8Array, sync: Uint8Array, margin = 0): Uint8Array {
    const { codec, rules } = this.settings;
    let data: Uint8Array;
    try {
      data = toBytes(synchronous(codec.compress?.(records), 'compress'));
    } catch (cause) {
      throw wrap(cause, 'invalid-value', `Cannot compress a block with ${codec.name}`);
    }
    if (data.length > blockLimits(rules.limits).maxBytes) throw limitError('The block', 'maxBytes', rules.limits);
    const sizes = lengthBytes(count).concat(lengthBytes(data.length));
    const block = new Uint8Array(margin + sizes.length + data.length + SYNC_SIZE);
    block.set(sizes, margin);
    block.set(data, margin + sizes.length);
    block.set(sync, block.length - SYNC_SIZE);
    return block;
  }
}

/** A count or a length as a long. A second `Output` would allocate a buffer, since the records hold the shared one. */
function lengthBytes(length: number): number[] {
  const bytes: number[] = [];
  let left = length * 2;
  for (; left > 0x7f; left = Math.floor(left / 0x80)) bytes.push((left % 0x80) | 0x80);
  bytes.push(left);
  return bytes;
}

/** Writes one file as a stream: its header, and then a block whenever enough records have come. */
export class ContainerWriter {
  readonly header: Uint8Array;
  readonly #template: FileTemplate;
  readonly #sync: Uint8Array;
  readonly #records: ValueOutput;
  /** A block is full at this size, or at this count. */
  readonly #size: number;
  readonly #most: number;
  #count = 0;

  constructor(template: FileTemplate) {
    const { rules, blockSize } = template.settings;
    const room = blockLimits(rules.limits);
    this.#template = template;
    this.#size = Math.min(blockSize, room.maxBytes / 2);
    this.#most = Math.min(allowance(rules.limits), this.#size);
    this.#sync = template.newSync();
    this.header = concat([template.head, this.#sync]);
    this.#records = new ValueOutput(rules, { ...room, maxBytes: room.maxBytes + this.#size });
  }

  /** Adds a record. It gives a block if one is ready. */
  add(value: unknown, isLowered = false): Uint8Array | undefined {
    const records = this.#records;
    const start = records.position;
    this.#template.writer.write(records, value, isLowered);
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
    const count = this.#count;
    this.#count = 0;
    const block = this.#template.block(count, records.bytes.subarray(0, end), this.#sync);
    records.bytes.copyWithin(0, end, records.position);
    records.position -= end;
    return block;
  }
}
