import { statSync } from 'node:fs';
import { limitError } from '../../core/limits/limits.ts';
import { readAll } from '../atomic-write/transfer.ts';
import { fileError } from '../errors.ts';
import { performSync, type Task } from '../task.ts';
import { encodeText } from './encoding.ts';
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

/** New contents, with what the file has now besides its value: the body after front matter. */
export function keepingRest(file: FileCodec, bytes: Uint8Array): Uint8Array {
  const keep = file.format.files?.keepRest;
  try {
    if (!keep || !statSync(file.file, { throwIfNoEntry: false })?.isFile()) return bytes;
    const [old, encoding] = file.textOf(performSync(readBytes(file, {})));
    return encodeText(keep(file.textOf(bytes)[0], old), encoding);
  } catch (error) {
    throw fileError(error, 'read', file.file);
  }
}
