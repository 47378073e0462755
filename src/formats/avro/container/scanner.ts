import { decodeUtf8 } from '../../../bytes/io/utf8.ts';
import { quote } from '../../../core/errors/describe.ts';
import { CodecError, type ErrorCode, fail, type Reason } from '../../../core/errors/error.ts';
import { type Limits, limitError } from '../../../core/limits/limits.ts';
import { toError } from '../wire/fault.ts';
import { Input } from '../wire/input.ts';
import { blockLimits, MAGIC, SYNC_SIZE } from './layout.ts';

const MAX_METADATA = 2 ** 16;

/** A container's header. */
export interface RawHeader {
  /** The schema's text. */
  readonly schema: string;
  readonly codec: string;
  /** Every entry, Avro's own too. */
  readonly metadata: ReadonlyMap<string, Uint8Array>;
}

/** A block, still compressed. Its data is valid until the scanner is given more. */
export interface RawBlock {
  readonly count: number;
  readonly data: Uint8Array;
  /** Where the data starts in the file. */
  readonly offset: number;
}

type Section = 'header' | 'block';

/** Yields when it needs another chunk, and is resumed with whether one came. */
type Scan<T> = Generator<void, T, boolean>;

/** Cuts a container into its header and blocks. It asks for no more than it needs, and holds one block at a time. */
export class Scanner {
  /** The marker that ends the header and each block. */
  sync: Uint8Array = new Uint8Array();
  readonly #limits: Limits;
  readonly #maxBytes: number;
  /** Whether the whole file is at hand, so that no chunk will take the place of its bytes. */
  readonly #isWhole: boolean;
  #bytes: Uint8Array;
  #start = 0;
  #end: number;
  /** How many bytes of the file came before those held. */
  #dropped = 0;

  /** `file` is the whole file, where that is at hand. */
  constructor(limits: Limits, file: Uint8Array = new Uint8Array()) {
    this.#limits = limits;
    this.#maxBytes = blockLimits(limits).maxBytes;
    this.#bytes = new Uint8Array(file.buffer, file.byteOffset, file.length);
    this.#end = file.length;
    this.#isWhole = file.length > 0;
  }

  /** Runs a scan over the whole file. */
  now<T>(scan: Scan<T>): T {
    for (;;) {
      const step = scan.next(false);
      if (step.done) return step.value;
    }
  }

  /** Runs a scan, taking chunks as it asks. */
  async from<T>(chunks: AsyncIterator<Uint8Array>, scan: Scan<T>): Promise<T> {
    let step = scan.next(true);
    while (!step.done) {
      const next = await chunks.next();
      if (!next.done) this.#hold(next.value);
      step = scan.next(!next.done);
    }
    return step.value;
  }

  *header(): Scan<RawHeader> {
    for (const byte of MAGIC) {
      if (!this.#has(1, 'header')) yield* this.#wait(1, 'header');
      if (this.#bytes[this.#start++] === byte) continue;
      const reason: Reason = ['This is no Avro container file', 'a bare datum needs avro({ schema }) and decode'];
      fail('syntax', reason, { offset: 0, topic: 'bare-datum' });
    }
    const metadata = new Map<string, Uint8Array>();
    for (let count = yield* this.#long('header'); count; count = yield* this.#long('header')) {
      if (count < 0) yield* this.#long('header');
      if (metadata.size + Math.abs(count) > MAX_METADATA) this.#fail('limit', 'The header has too many entries');
      for (let left = Math.abs(count); left > 0; left--) {
        const key = this.#text(yield* this.#take(yield* this.#long('header'), 'header'));
        if (metadata.has(key)) this.#fail('duplicate-key', `The header has ${quote(key)} twice`);
        const value = yield* this.#take(yield* this.#long('header'), 'header');
        metadata.set(key, this.#isWhole ? value : value.slice());
      }
    }
    this.sync = (yield* this.#take(SYNC_SIZE, 'header')).slice();
    const schema = metadata.get('avro.schema') ?? this.#fail('invalid-schema', 'The header has no avro.schema');
    const codec = metadata.get('avro.codec');
    return { schema: this.#text(schema), codec: (codec && this.#text(codec)) || 'null', metadata };
  }

  /** The next block, or undefined at the end of the file. */
  *block(): Scan<RawBlock | undefined> {
    while (this.#start === this.#end) if (!(yield)) return undefined;
    const count = yield* this.#long('block');
    const size = yield* this.#long('block');
    if (count < 0 || size < 0) this.#fail('syntax', "A block's count and size cannot be negative");
    const offset = this.offset;
    const bytes = yield* this.#take(size + SYNC_SIZE, 'block');
    for (let index = 0; index < SYNC_SIZE; index++) {
      if (this.sync[index] === bytes[size + index]) continue;
      this.#fail('syntax', "The sync marker after a block is not the header's, so the file is damaged", offset + size);
    }
    return { count, data: bytes.subarray(0, size), offset };
  }

  /** How many bytes of the file have been scanned. */
  get offset(): number {
    return this.#dropped + this.#start;
  }

  #fail(code: ErrorCode, reason: Reason, offset = this.offset): never {
    return fail(code, reason, { offset });
  }

  #text(bytes: Uint8Array): string {
    return decodeUtf8(bytes, 0, bytes.length) ?? this.#fail('encoding', 'The header has text that is not UTF-8');
  }

  /** Whether the next bytes have arrived. Asking first avoids a generator, which costs more than reading them. */
  #has(count: number, section: Section): boolean {
    if (count < 0) this.#fail('syntax', `A length cannot be ${count}`);
    if (count + (section === 'header' ? this.offset : -SYNC_SIZE) > this.#maxBytes) {
      throw limitError(`The ${section}`, 'maxBytes', this.#limits, { offset: this.offset });
    }
    return this.#end - this.#start >= count;
  }

  *#wait(count: number, section: Section): Scan<void> {
    while (this.#end - this.#start < count) {
      if (yield) continue;
      const details = { offset: this.#dropped + this.#end, topic: `cut-${section}` };
      fail('truncated', `The file is cut short inside a ${section}`, details);
    }
  }

  *#take(count: number, section: Section): Scan<Uint8Array> {
    if (!this.#has(count, section)) yield* this.#wait(count, section);
    this.#start += count;
    return this.#bytes.subarray(this.#start - count, this.#start);
  }

  *#long(section: Section): Scan<number> {
    let size = 0;
    do if (!this.#has(++size, section)) yield* this.#wait(size, section);
    while ((this.#bytes[this.#start + size - 1] as number) > 0x7f && size < 10);
    try {
      const value = new Input(this.#bytes, this.#limits, this.#start).long();
      this.#start += size;
      return value;
    } catch (error) {
      throw error instanceof CodecError ? toError(error, { offset: this.offset }) : error;
    }
  }

  /** Copies a chunk, since its source may use the memory again. */
  #hold(chunk: Uint8Array): void {
    if (this.#end + chunk.length > this.#bytes.length) {
      const kept = this.#bytes.subarray(this.#start, this.#end);
      const needed = kept.length + chunk.length;
      if (needed * 1.5 > this.#bytes.length) this.#bytes = new Uint8Array(needed + Math.max(kept.length, needed >> 1));
      this.#bytes.set(kept);
      this.#dropped += this.#start;
      [this.#start, this.#end] = [0, kept.length];
    }
    this.#bytes.set(chunk, this.#end);
    this.#end += chunk.length;
  }
}
