import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { FileOptions } from '../../src/entries/node.ts';
import { FileCodec } from '../../src/node/file-codec.ts';
import { revise } from '../../src/node/revise.ts';
import { fileTypeOf } from '../support/formats.ts';

/** Gives a maker of files, each in a new folder. All are removed after the test file. */
export function scratch(): (name: string, content?: string | Uint8Array) => string {
  const root = mkdtempSync(join(tmpdir(), 'tmc-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (name, content) => {
    const path = join(mkdtempSync(join(root, 'case-')), name);
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}

/** The text that `updateFile` would write, without the disk. */
export async function edited(
  format: string,
  text: string,
  change: (value: any) => unknown,
  { schema, ...options }: Omit<FileOptions, 'format'> = {},
): Promise<string> {
  const file = new FileCodec('sample', fileTypeOf('', format), options);
  const { bytes } = await revise(file, Buffer.from(text), change, schema);
  return bytes ? Buffer.from(bytes).toString() : text;
}
