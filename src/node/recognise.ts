import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { BuiltinFormat } from '../core/format/builtin-format.ts';
import { createRules } from '../core/rules.ts';

/** How much of a file is looked at. */
export const HEAD_SIZE = 2 ** 18;

/** A format, and whether a file holds a stream of it under the stream's own name, as JSON Lines does. */
export interface Found {
  readonly format: BuiltinFormat;
  readonly isSequence: boolean;
}

/** The format of a file that starts with these bytes, if just one is sure of it. `head` is the whole file if it is short. */
export function recognise(head: Uint8Array, formats: readonly BuiltinFormat[]): Found | undefined {
  const found = formats.flatMap((format) => {
    const rules = format.file?.recognise && createRules({ defaults: false }, () => [], format);
    const answer = head.length && rules && format.file?.recognise?.(head, head.length < HEAD_SIZE, rules);
    return answer ? [{ format, isSequence: answer === 'sequence' }] : [];
  });
  return found.length === 1 ? found[0] : undefined;
}

/** The same for a regular file. Looking into anything else would use it up. */
export function recogniseFile(path: string, formats: readonly BuiltinFormat[]): Found | undefined {
  let descriptor: number | undefined;
  try {
    if (!statSync(path).isFile()) return undefined;
    descriptor = openSync(path, 'r');
    const head = Buffer.allocUnsafe(HEAD_SIZE);
    return recognise(head.subarray(0, readSync(descriptor, head)), formats);
  } catch {
    // The caller asks for the format, and then hears what is wrong with the file.
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
