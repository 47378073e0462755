import { synchronous, wrap } from '../../../core/errors/error.ts';
import { limitError } from '../../../core/limits/limits.ts';
import { byKey } from '../../../core/model/typed.ts';
import type { Rules } from '../../../core/rules.ts';
import { toBytes } from '../../../core/text/text.ts';
import { ValueOutput } from '../values/write/value-output.ts';
import type { DatumWriter } from '../values/write/write.ts';
import { Output } from '../wire/output.ts';
import type { BlockCodec } from './block-codec.ts';
import { crc32 } from './crc32.ts';
import { blockLimits, MAGIC, SYNC_SIZE } from './layout.ts';
import { randomSync, seededSync } from './sync.ts';

/** What writing containers needs. */
export interface WriteSettings {
  readonly rules: Rules;
  readonly codec: BlockCodec;
  readonly metadata: Readonly<Record<string, string | Uint8Array>>;
  readonly blockSize: number;
}

/** What all the files of one schema share. */
export class Blueprint {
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
    const sizes = [...lengthBytes(count), ...lengthBytes(data.length)];
    const block = new Uint8Array(margin + sizes.length + data.length + SYNC_SIZE);
    block.set(sizes, margin);
    block.set(data, margin + sizes.length);
    block.set(sync, block.length - SYNC_SIZE);
    return block;
  }
}

/** A count or a length as a long. An `Output` for it would need memory of its own while that of the records is open. */
function lengthBytes(length: number): number[] {
  const bytes: number[] = [];
  let left = length * 2;
  for (; left > 0x7f; left = Math.floor(left / 0x80)) bytes.push((left % 0x80) | 0x80);
  bytes.push(left);
  return bytes;
}
