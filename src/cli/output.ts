import { fileError } from '../node/errors.ts';
import type { Screen } from './context.ts';

/** How much is gathered before it is written. */
export const BATCH = 2 ** 16;

/** Only `set` reads a file as one value. */
const ONLY_ONE = 'only a file of one can be changed';

/** The reader of standard output has gone, as `head` does. */
export class ClosedPipe extends Error {}

/** An error's message, with the library's options named as the command's. */
export function messageOf({ message }: Error): string {
  const [first = '', ...excerpt] = message.split('\n');
  const line = first
    .replace('the encoding option', 'the --encoding option')
    .replace(/limits\.max([A-Z]\w+)/, (_, name: string) => `--max-${name.toLowerCase()}`)
    .replace(/read it with decodeStream|use decodeStream for several|decodeStream reads any number/, ONLY_ONE);
  return [line, ...excerpt].join('\n');
}

/** Writes to a stream in batches, and waits for a slow reader. What is held goes out as soon as the input pauses. */
export class Output {
  readonly #stream: Screen;
  #pieces: Uint8Array[] = [];
  #size = 0;
  #written: Promise<void> = Promise.resolve();
  #failure: Error | undefined;

  constructor(stream: Screen) {
    this.#stream = stream;
    // The callback of `write` hears of the same error.
    stream.on('error', () => {});
  }

  async write(data: string | Uint8Array): Promise<void> {
    if (this.#failure) throw this.#failure;
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    if (this.#pieces.push(bytes) === 1) setImmediate(() => this.#send());
    this.#size += bytes.length;
    if (this.#size + this.#stream.writableLength >= BATCH) await this.flush();
  }

  async flush(): Promise<void> {
    this.#send();
    await this.#written;
    if (this.#failure) throw this.#failure;
  }

  #send(): void {
    if (!this.#pieces.length || this.#failure) return;
    const bytes = Buffer.concat(this.#pieces);
    this.#pieces = [];
    this.#size = 0;
    this.#written = new Promise((resolve) => {
      this.#stream.write(bytes, (error?: NodeJS.ErrnoException | null) => {
        if (error) this.#failure ??= error.code === 'EPIPE' ? new ClosedPipe() : fileError(error, 'write', '<stdout>');
        resolve();
      });
    });
  }
}
