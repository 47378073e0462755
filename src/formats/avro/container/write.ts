import { concat } from '../../../core/text/text.ts';
import { ValueOutput } from '../values/write/value-output.ts';
import { allowance } from '../wire/gauge.ts';
import type { Blueprint } from './blueprint.ts';
import { blockLimits } from './layout.ts';

/** Writes one file as a stream: its header, and then a block whenever enough records have come. */
export class ContainerWriter {
  readonly header: Uint8Array;
  readonly #blueprint: Blueprint;
  readonly #sync: Uint8Array;
  readonly #records: ValueOutput;
  /** A block is full at this size, or at this count. */
  readonly #size: number;
  readonly #most: number;
  #count = 0;

  constructor(blueprint: Blueprint) {
    const { rules, blockSize } = blueprint.settings;
    const room = blockLimits(rules.limits);
    this.#blueprint = blueprint;
    this.#size = Math.min(blockSize, room.maxBytes / 2);
    this.#most = Math.min(allowance(rules.limits), this.#size);
    this.#sync = blueprint.newSync();
    this.header = concat([blueprint.head, this.#sync]);
    this.#records = new ValueOutput(rules, { ...room, maxBytes: room.maxBytes + this.#size });
  }

  /** Adds a record. It gives a block if one is ready. */
  add(value: unknown, isLowered = false): Uint8Array | undefined {
    const records = this.#records;
    const start = records.position;
    this.#blueprint.writer.write(records, value, isLowered);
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
    const block = this.#blueprint.block(count, records.bytes.subarray(0, end), this.#sync);
    records.bytes.copyWithin(0, end, records.position);
    records.position -= end;
    return block;
  }
}
