import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { fail, type Reason } from '../../core/errors/error.ts';
import type { StandardSchema } from '../../core/standard-schema.ts';
import type { Sink } from '../atomic-write/draft.ts';
import { inPlace } from '../atomic-write/in-place.ts';
import { followLinks, regularFile } from '../atomic-write/paths.ts';
import { recover } from '../atomic-write/recovery.ts';
import { readAll } from '../atomic-write/transfer.ts';
import { guard } from '../errors.ts';
import { lock } from '../lock/lock.ts';
import { Queue } from '../lock/queue.ts';
import { perform, performSync, type Task } from '../task.ts';
import { type Contents, type FileCodec, readBytes } from './file-codec.ts';
import type { Handling } from './handling.ts';
import { type Outcome, revise } from './revise.ts';

/** How often an update starts again because another program changed the file meanwhile. */
const ATTEMPTS = 5;

const updates = new Queue(
  'An earlier update of the file in this process has been waiting for its callback or the lock',
);

/**
 * For each file whose callback is running, a context that is set only inside that callback. It detects a nested update.
 */
const callbacks = new Map<string, AsyncLocalStorage<true>>();

async function asCallback<T>(target: string, run: () => T): Promise<T> {
  const inside = new AsyncLocalStorage<true>();
  callbacks.set(target, inside);
  try {
    return await inside.run(true, run);
  } finally {
    callbacks.delete(target);
    // An enabled AsyncLocalStorage slows down every promise of the process.
    inside.disable();
  }
}

function* replace(sink: Sink, bytes: Uint8Array, isCurrent: () => boolean): Task<boolean> {
  yield* sink.write(bytes);
  return yield* sink.commit(isCurrent);
}

/** How `update` makes a file that is missing. It then starts from no bytes. */
export interface Creation {
  readonly mode: number | undefined;
}

/** Reads, changes and replaces a file under its lock. */
export async function update(
  file: FileCodec,
  change: (value: unknown, old: Contents) => unknown,
  handling: Handling,
  schema?: StandardSchema,
  creation?: Creation,
): Promise<Outcome> {
  const isMissing = (path: string): boolean => !!creation && !existsSync(path);
  const target = await guard('read', file.file, () =>
    isMissing(file.file) ? followLinks(file.file) : regularFile(file.file, 'updated'),
  );
  if (callbacks.get(target)?.getStore()) {
    const reason: Reason = [
      'The callback updates its own file, so each would wait for the other',
      'make both changes in one',
    ];
    fail('invalid-value', reason, { file: file.file });
  }
  const leave = await guard('lock', file.file, () => updates.enter(target, handling));
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const fileLock = await guard('lock', file.file, () => perform(lock(target, handling)));
      let callOff: (() => void) | undefined;
      try {
        await guard('write', file.file, () => recover(target));
        const isNew = !!fileLock && isMissing(target);
        const old = isNew ? new Uint8Array() : await perform(readBytes(file, handling, target));
        const outcome = await revise(
          file,
          old,
          (given, contents) => asCallback(target, () => change(given, contents)),
          schema,
          handling.follows,
        );
        const { bytes } = outcome;
        if (!bytes) return outcome;
        // Editors and `saveFile` take no lock.
        const isCurrent = (): boolean =>
          (isNew ? isMissing(target) : !!performSync(readAll(target, old.length, handling))?.equals(old)) &&
          (!fileLock || existsSync(fileLock.draft.path));
        const mode = isNew ? creation?.mode : undefined;
        if (fileLock && mode !== undefined) await guard('write', file.file, () => fileLock.draft.setMode(mode));
        const sink = fileLock && (isNew || !handling.inPlace) ? fileLock.draft : inPlace(target, handling, true);
        // A handler cannot run while a large file is parsed, so until here a signal ends the command at once.
        callOff = handling.onInterrupt?.(() => {
          sink.close();
          fileLock?.unlock();
        });
        if (await guard('write', file.file, () => perform(replace(sink, bytes, isCurrent)))) return outcome;
      } finally {
        fileLock?.unlock();
        callOff?.();
      }
    }
    return fail('io', 'Something else keeps changing the file during the update', { file: file.file });
  } finally {
    leave();
  }
}
