import * as fs from 'node:fs';
import { fail, type Reason } from '../../core/errors/error.ts';
import type { Source } from '../../core/streams/sources.ts';
import { Overwrite } from '../atomic-write/in-place.ts';
import { regularFile } from '../atomic-write/paths.ts';
import { recover } from '../atomic-write/recovery.ts';
import { guard } from '../errors.ts';
import type { Handling } from '../files/handling.ts';
import { lock } from '../lock/lock.ts';
import { Queue } from '../lock/queue.ts';
import { attempt, perform } from '../task.ts';
import type { Sequel } from './capability.ts';

const CHUNK = 2 ** 20;

const appends = new Queue('An earlier append to the file in this process has been running');

function* chunksOf(descriptor: number): Generator<Uint8Array, void> {
  const buffer = Buffer.allocUnsafe(CHUNK);
  for (let position = 0; ; ) {
    const count = fs.readSync(descriptor, buffer, 0, CHUNK, position);
    if (!count) return;
    position += count;
    yield buffer.subarray(0, count);
  }
}

/** The size of a file, if it ends with these bytes. */
function sizeIfEndsWith(descriptor: number, ending: Uint8Array): number | undefined {
  const { size } = fs.fstatSync(descriptor);
  const last = Buffer.alloc(ending.length);
  fs.readSync(descriptor, last, 0, last.length, Math.max(size - last.length, 0));
  return last.equals(ending) ? size : undefined;
}

/**
 * Adds records to a container file, under the lock that updates take. They go to a journal first, so the file stays
 * as it is unless all of them fit, and an append that is interrupted can be taken back.
 */
export function append(
  file: string,
  values: Source<unknown>,
  sequelOf: (file: Source<Uint8Array>) => Promise<Sequel>,
  handling: Handling,
): Promise<void> {
  return guard('write', file, async () => {
    const target = regularFile(file, 'appended to');
    const undo = [await appends.enter(target, handling)];
    const cleanUp = (): void => {
      for (const step of undo.splice(0).reverse()) attempt(step);
    };
    const callOff = handling.onInterrupt?.(cleanUp);
    try {
      const fileLock = await perform(lock(target, handling));
      if (fileLock) undo.push(fileLock.unlock);
      recover(target);
      const descriptor = fs.openSync(target, 'r+');
      undo.push(() => fs.closeSync(descriptor));
      const { ending, encode } = await sequelOf(chunksOf(descriptor));
      const size = sizeIfEndsWith(descriptor, ending);
      if (size === undefined) {
        const reason: Reason = [
          'The file is cut short inside a block, so nothing after it could be read',
          'tmc convert with --rescue keeps its whole blocks',
        ];
        fail('truncated', reason);
      }

      // The write starts at the last sync marker, by which the journal knows its file.
      const write = new Overwrite(target, descriptor, size - ending.length, Buffer.from(ending));
      undo.push(() => write.close());
      await perform(write.add(ending));
      let isEmpty = true;
      for await (const block of encode(values)) {
        await perform(write.add(block));
        isEmpty = false;
      }
      if (isEmpty) return;
      // Other programs and `saveFile` take no lock.
      const isCurrent = (): boolean =>
        (!fileLock || fs.existsSync(fileLock.draft.path)) &&
        fs.fstatSync(descriptor).ino === fs.statSync(target).ino &&
        sizeIfEndsWith(descriptor, ending) === size;
      if (!(await perform(write.commit(isCurrent, fileLock?.beat))))
        fail('io', 'Something else changed the file meanwhile, so nothing was appended');
    } finally {
      cleanUp();
      callOff?.();
    }
  });
}
