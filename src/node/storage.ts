import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { fail } from '../core/error.ts';
import { limitError } from '../core/limits.ts';
import type { StandardSchema } from '../core/schema.ts';
import { Draft, followLinks } from './draft.ts';
import { fileError } from './errors.ts';
import type { FileCodec } from './file-codec.ts';
import { lock } from './lock.ts';
import { revise } from './revise.ts';

/** How often an update starts again because another program changed the file meanwhile. */
const ATTEMPTS = 5;

/** The last task that this process started for each file. */
const saves = new Map<string, Promise<unknown>>();
const updates = new Map<string, Promise<unknown>>();

/** For each file whose callback is running, what tells that callback's own calls from everyone else's. */
const callbacks = new Map<string, AsyncLocalStorage<true>>();

/** Runs the tasks for one file in the order of their calls. */
function inTurn<T>(queues: Map<string, Promise<unknown>>, target: string, task: () => Promise<T>): Promise<T> {
  const result = (queues.get(target) ?? Promise.resolve()).then(task, task);
  const forget = (): unknown => queues.get(target) === result && queues.delete(target);
  queues.set(target, result);
  result.then(forget, forget);
  return result;
}

async function asCallback<T>(target: string, run: () => T): Promise<T> {
  const inside = new AsyncLocalStorage<true>();
  callbacks.set(target, inside);
  try {
    return await inside.run(true, run);
  } finally {
    callbacks.delete(target);
    // While it is on, every promise of the process pays for it.
    inside.disable();
  }
}

async function guard<T>(verb: string, { file }: FileCodec, run: () => T | Promise<T>): Promise<T> {
  try {
    return await run();
  } catch (error) {
    throw fileError(error, verb, file);
  }
}

function checkLength(path: string, { rules: { limits } }: FileCodec): string {
  if (statSync(path).size > limits.maxBytes) throw limitError('The file', 'maxBytes', limits);
  return path;
}

/** Reads a file's bytes, unless it is past the limit. */
export function readBytes(file: FileCodec, path = file.file): Promise<Uint8Array> {
  return guard('read', file, () => readFile(checkLength(path, file)));
}

/** The same, at once. */
export function readBytesSync(file: FileCodec): Uint8Array {
  try {
    return readFileSync(checkLength(file.file, file));
  } catch (error) {
    throw fileError(error, 'read', file.file);
  }
}

/** Replaces a file's bytes, atomically and durably. */
export function writeBytes(file: FileCodec, bytes: Uint8Array, path: string): Promise<void> {
  return guard('write', file, () =>
    inTurn(saves, path, async () => {
      const draft = new Draft(path);
      try {
        await draft.write(bytes);
        await draft.commit();
      } finally {
        draft.close();
      }
    }),
  );
}

/** The same, at once. */
export function writeBytesSync({ file }: FileCodec, bytes: Uint8Array): void {
  let draft: Draft | undefined;
  try {
    draft = new Draft(file);
    draft.commitSync(bytes);
  } catch (error) {
    throw fileError(error, 'write', file);
  } finally {
    draft?.close();
  }
}

/** Reads, changes and replaces a file under its lock. Gives the value that it then holds. */
export async function update(
  file: FileCodec,
  change: (value: unknown) => unknown,
  schema?: StandardSchema,
): Promise<unknown> {
  const target = await guard('read', file, () => {
    if (!statSync(file.file).isFile()) fail('io', 'Only a regular file can be updated');
    return followLinks(file.file);
  });
  if (callbacks.get(target)?.getStore()) {
    const reason = 'The callback updates its own file, so each would wait for the other; make both changes in one';
    fail('invalid-value', reason, { file: file.file });
  }
  return inTurn(updates, target, async () => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const { draft, unlock } = await guard('lock', file, () => lock(target));
      try {
        const old = await readBytes(file, target);
        const { value, bytes } = await revise(file, old, (given) => asCallback(target, () => change(given)), schema);
        if (!bytes) return value;
        // Editors and `saveFile` take no lock.
        const isCurrent = (): boolean => readFileSync(target).equals(old) && existsSync(draft.path);
        if (await guard('write', file, () => draft.write(bytes).then(() => draft.commit(isCurrent)))) return value;
      } finally {
        unlock();
      }
    }
    return fail('io', 'Something else keeps changing the file during the update', { file: file.file });
  });
}
