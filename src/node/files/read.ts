import { limitError } from '../../core/limits/limits.ts';
import { readAll } from '../atomic-write/transfer.ts';
import { fileError } from '../errors.ts';
import type { Task } from '../task.ts';
import type { FileCodec } from './file-codec.ts';
import type { Handling } from './handling.ts';

/** Reads a file's bytes, unless they pass the limit. */
export function* readBytes(file: FileCodec, handling: Handling, path = file.file): Task<Uint8Array> {
  const { limits } = file.rules;
  try {
    const bytes = yield* readAll(path, limits.maxBytes, handling);
    if (!bytes) throw limitError('The file', 'maxBytes', limits);
    return bytes;
  } catch (error) {
    throw fileError(error, 'read', file.file);
  }
}
