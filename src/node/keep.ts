import { statSync } from 'node:fs';
import { fileError } from './errors.ts';
import { encodeText } from './files/encoding.ts';
import type { FileCodec } from './files/file-codec.ts';
import { readBytes } from './files/read.ts';
import { performSync } from './task.ts';

/** New contents, with what the file has now besides its value: the body after front matter. */
export function keepingRest(file: FileCodec, bytes: Uint8Array): Uint8Array {
  const keep = file.format.file?.keep;
  try {
    if (!keep || !statSync(file.file, { throwIfNoEntry: false })?.isFile()) return bytes;
    const [old, encoding] = file.textOf(performSync(readBytes(file, {})));
    return encodeText(keep(file.textOf(bytes)[0], old), encoding);
  } catch (error) {
    throw fileError(error, 'read', file.file);
  }
}
