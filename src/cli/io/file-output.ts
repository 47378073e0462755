import { closeSync, openSync, statSync } from 'node:fs';
import type { Sink } from '../../node/atomic-write/draft.ts';
import { descriptorOf } from '../../node/atomic-write/paths.ts';
import { fileError } from '../../node/errors.ts';
import type { Handling } from '../../node/files/handling.ts';
import { perform } from '../../node/task.ts';
import { BATCH, ClosedPipe } from './output.ts';
import { cleaningUp } from './signals.ts';

/** Writes chunks to a file, which changes only when all of them have come. */
export async function writeFile(
  path: string,
  chunks: AsyncIterable<string | Uint8Array>,
  handling: Handling,
): Promise<void> {
  const guard = async <T>(step: () => T | Promise<T>): Promise<T> => {
    try {
      return await step();
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'EPIPE' ? new ClosedPipe() : fileError(error, 'write', path);
    }
  };
  // The import is lazy, so that a command that prints to standard output starts sooner.
  const { openSink } = await import('../../node/atomic-write/sinks.ts');
  let opened: Sink | undefined;
  await cleaningUp(
    async () => {
      // Like any other command in a pipeline, this one waits for a named pipe's reader until it is interrupted.
      const sink = await guard(() => perform(openSink(path, { ...handling, timeout: Infinity })));
      opened = sink;
      let pieces: Uint8Array[] = [];
      let size = 0;
      for await (const chunk of chunks) {
        pieces.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
        size += chunk.length;
        if (size < BATCH) continue;
        await guard(() => perform(sink.write(Buffer.concat(pieces))));
        [pieces, size] = [[], 0];
      }
      await guard(() => perform(sink.write(Buffer.concat(pieces))).then(() => perform(sink.commit())));
    },
    () => opened?.close(),
  );
}

/** Whether `writeFile` can take back what it has written to a path. A pipe, a device or an open descriptor cannot. */
export function isRetractable(path: string): boolean {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    return !old || (old.isFile() && descriptorOf(path) === undefined);
  } catch {
    // Writing to it will say what is wrong.
    return false;
  }
}

/** Whether a path leads to a terminal, as `/dev/tty` and often `/dev/stdout` do. */
export async function isTerminal(path: string): Promise<boolean> {
  try {
    if (!statSync(path).isCharacterDevice()) return false;
    const { isatty } = await import('node:tty');
    const descriptor = openSync(path, 'a');
    const answer = isatty(descriptor);
    closeSync(descriptor);
    return answer;
  } catch {
    // Writing to it will say what is wrong.
    return false;
  }
}
