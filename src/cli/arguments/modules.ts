import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Adapter } from '../../core/adapters/adapter.ts';
import { clip, quote } from '../../core/errors/describe.ts';
import { isObject } from '../../core/model/objects.ts';
import { isFormat } from '../../core/preset.ts';
import type { ShapeOption } from '../../core/shaper.ts';
import { isSchema } from '../../core/standard-schema.ts';
import { isJsonSchema } from '../../shapes/schema/readers/json-schema.ts';
import { UsageError } from '../context.ts';

/** Runs a module of the user's, and gives its exports. */
export function importModule(path: string): Promise<Record<string, unknown>> {
  return import(pathToFileURL(resolve(path)).href).catch((error) => {
    const problem = existsSync(path) ? clip(String(error?.message ?? error), 200) : 'there is no such file';
    throw new UsageError(`Cannot load ${quote(path)}: ${problem}`);
  });
}

/** The adapters and formats that a module exports: singly or in lists, by name or as its default. */
export async function loadModule(path: string): Promise<{ adapters: Adapter[]; formats: BuiltinFormat[] }> {
  const module = await importModule(path);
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

/** Whether a file's name is that of a module. */
export const isModule = (path: string): boolean => /\.[cm]?[jt]s$/.test(path);

/** The schema or shape that a module exports: by this name, as its default, or as its only one. */
export async function loadSchema(path: string, name: string | undefined): Promise<unknown> {
  const module = await importModule(path);
  const isOwn = (value: unknown): boolean => isSchema(value) || !!(value as Partial<ShapeOption> | null)?.shaperFor;
  const fits = (value: unknown): boolean =>
    isOwn(value) || (isObject(value) && isJsonSchema(value) && !!Object.keys(value).length);
  const exports = { ...(fits(module.default) ? {} : (module.default as object)), ...module };
  const names = Object.keys(exports).filter((key) => key !== 'module.exports' && fits(exports[key]));
  const chosen = name ?? (names.length === 1 ? (names[0] as string) : 'default');
  if (names.includes(chosen)) return exports[chosen];
  if (!names.length) throw new UsageError(`${quote(path)} exports no schema`);
  const problem = name === undefined ? 'exports several schemas' : `exports no schema named ${quote(name)}`;
  throw new UsageError(`${quote(path)} ${problem}; add one of ${clip(names.map((key) => `#${key}`).join(', '), 200)}`);
}
