import { openSink } from '../atomic-write/sinks.ts';
import { fileError, guard } from '../errors.ts';
import { Queue } from '../lock/queue.ts';
import { perform, performSync, type Task } from '../task.ts';
import type { Handling } from './handling.ts';

const saves = new Queue('An earlier save of the file in this process has been running');

function* store(path: string, bytes: Uint8Array, handling: Handling): Task {
  const sink = yield* openSink(path, handling);
  try {
    yield* sink.write(bytes);
    yield* sink.commit();
  } finally {
    sink.close();
  }
}

/** Replaces a file's bytes. `file` is its name in errors, and `path` the same made absolute. */
export function save(file: string, path: string, bytes: Uint8Array, handling: Handling): Promise<void> {
  return guard('write', file, async () => {
    const leave = await saves.enter(path, handling);
    await perform(store(path, bytes, handling)).finally(leave);
  });
}

/** The same as `save`, but blocking. */
export function saveSync(file: string, bytes: Uint8Array, handling: Handling): void {
  try {
    performSync(store(file, bytes, handling));
  } catch (error) {
    throw fileError(error, 'write', file);
  }
}
