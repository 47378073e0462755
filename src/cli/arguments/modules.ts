import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Adapter } from '../../core/adapters/adapter.ts';
import { clip, quote } from '../../core/errors/describe.ts';
import { isObject } from '../../core/model/objects.ts';
import { isFormat } from '../../core/preset.ts';
import { UsageError } from '../context.ts';

/** The adapters and formats that a module exports: singly or in lists, by name or as its default. */
export async function loadModule(path: string): Promise<{ adapters: Adapter[]; formats: BuiltinFormat[] }> {
  const module = await import(pathToFileURL(resolve(path)).href).catch((error) => {
    const problem = existsSync(path) ? clip(String(error?.message ?? error), 200) : 'there is no such file';
    throw new UsageError(`Cannot load ${quote(path)}: ${problem}`);
  });
  // CommonJS exports arrive as the properties of the default.
  const exported = [...new Set([...Object.values(module), ...Object.values(module.default ?? {})].flat())];
  const adapters = exported.filter(
    (item): item is Adapter => isObject(item) && typeof (item as Adapter).tag === 'string',
  );
  const formats = exported
    .filter(isFormat)
    .filter(({ name, extensions }) => typeof name === 'string' && Array.isArray(extensions));
  if (!adapters.length && !formats.length) throw new UsageError(`${quote(path)} exports no adapters and no formats`);
  return { adapters, formats };
}
