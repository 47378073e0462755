import { fstatSync, writeFileSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { CodecError, detailsOf } from '../../core/errors/error.ts';
import { fileError } from '../../node/errors.ts';
import { withFlags } from '../arguments/table-flags.ts';

/** A stream that may be a terminal. */
export type OutputStream = Writable & { readonly isTTY?: boolean; readonly columns?: number; readonly fd?: number };

/** How many bytes are gathered before they are written. */
export const BATCH = 2 ** 16;

/** The command's advice for each error `topic`, in place of the library's. Only `set` and `del` read a file as one value. */
const ADVICE: Readonly<Record<string, string>> = {
  'base-types': 'use --base-types to read the base type',
  'bare-datum': 'for bare datums, give their schema with --writer-schema',
  branch: 'name one in the tag of its key, as in "event|avro.Branch[Name]"',
  'bytes-value': 'give base64 under a key with a tag, as in "data|[]uint8"',
  container: 'leave --writer-schema out',
  'cut-block': 'tmc convert with --rescue keeps its whole blocks',
  'logical-value': 'give text or a number',
  'round-floats': 'use --round-floats to allow that',
  'strict-schema': 'mend it, or use --lenient',
  utc: 'use --utc to allow that',
  'code-page': 'save it as UTF-8, or name its code page with the --encoding option, such as windows-1252',
  'several-documents': 'only a file of one can be changed without --document N or --where PATH=VALUE',
  'raw-string': 'read such strings as bytes with --raw-strings',
};

/** The reader of standard output has gone, as `head` does. */
export class ClosedPipe extends Error {}

/** An error's message without the excerpt of the file, and with flags in place of the library's options. */
export function headlineOf(error: Error): string {
  if (!(error instanceof CodecError)) return error.message;
  const { code, problem, advice, topic, limit } = error;
  const { message } = new CodecError(
    code,
    [
      code === 'invalid-option' ? withFlags(problem) : problem,
      (topic && ADVICE[topic]) ?? (advice && withFlags(advice)),
    ],
    detailsOf(error),
  );
  return limit ? message.replace(`limits.${limit}`, `--max-${limit.slice(3).toLowerCase()}`) : message;
}

/**
 * Writes all of the bytes, or gives the error. Node's own stream for a file or device makes one call, and takes no
 * notice if that writes only some, as when the disk fills up.
 */
function deliver(stream: OutputStream, bytes: Uint8Array, done: (error?: NodeJS.ErrnoException | null) => void): void {
  try {
    const stats = stream.fd === undefined || stream.isTTY ? undefined : fstatSync(stream.fd);
    if (!stats || stats.isFIFO() || stats.isSocket()) stream.write(bytes, done);
    else {
      writeFileSync(stream.fd as number, bytes);
      done();
    }
  } catch (error) {
    done(error as NodeJS.ErrnoException);
  }
}

/** Writes to a stream in batches, and waits for a slow reader. What is held goes out as soon as the input pauses. */
export class Output {
  readonly #stream: OutputStream;
  #pieces: Uint8Array[] = [];
  #size = 0;
  #written: Promise<void> = Promise.resolve();
  #failure: Error | undefined;

  constructor(stream: OutputStream) {
    this.#stream = stream;
    // Without a listener, an error would crash the process. The callback of `write` gets the same error.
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
      deliver(this.#stream, bytes, (error) => {
        if (error) this.#failure ??= error.code === 'EPIPE' ? new ClosedPipe() : fileError(error, 'write', '<stdout>');
        resolve();
      });
    });
  }
}
