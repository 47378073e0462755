import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { describe } from '../../core/errors/describe.ts';
import { type CodecError, fail } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { checkOptions } from '../../core/options.ts';
import type { Preset } from '../../core/preset.ts';
import { Trees } from '../../edit/trees.ts';
import { Finder } from '../../query/find.ts';
import { VALUES } from '../../query/query.ts';
import { parsePath } from '../../query/steps.ts';
import { shapeOfSamples } from '../../shapes/shape.ts';
import { guard } from '../errors.ts';
import { FileCodec, readBytes } from '../files/file-codec.ts';
import { FILE_CHECKS, open } from '../files/open.ts';
import { asEmptyMap } from '../files/revise.ts';
import { update } from '../files/update.ts';
import { attempt, perform } from '../task.ts';
import type { Settings } from './layers.ts';
import { type Plan, planUpdate } from './plan.ts';
import { ConfigReader, type FileLayer } from './reader.ts';
import type { Config, OwnConfigOptions } from './types.ts';
import { watchPath } from './watch.ts';

const { documents: _, exact: __, ...SHARED_CHECKS } = FILE_CHECKS as Record<string, (value: never) => boolean>;
const CHECKS = {
  ...SHARED_CHECKS,
  defaults: isPlainObject,
  env: (value: unknown) => typeof value === 'string',
  mode: (value: number) => Number.isInteger(value) && value >= 0 && value <= 0o777,
  unknownKeys: (value: unknown) => value === 'keep' || value === 'error',
};

type Listener = readonly [onChange: (value: unknown) => unknown, onError: (error: Error) => void];

/** Opens a settings file. */
export async function createConfig(path: string | URL, given: object, preset: Preset): Promise<Config<unknown>> {
  const options = checkOptions<OwnConfigOptions<object>>(given, CHECKS);
  const { defaults = {}, env: _env, mode, unknownKeys: _keys, ...rest } = options;
  const [plain, schema, handling] = open(path, rest, preset);
  const shape = shapeOfSamples([defaults], plain.builtins, plain.settings.shape);
  // The working directory may change while the file is open.
  const absolute = resolve(plain.file);
  const file = new FileCodec(absolute, plain.format, { ...plain.options, shape, exact: false }, plain.builtins);
  const reader = new ConfigReader(file, options, schema, preset);
  // A schema's output may hold what no adapter can write, and then every reading counts as a change.
  const isSame = (a: unknown, b: unknown): boolean => !!attempt(() => new Trees(plain).same(a, b));

  const fetchBytes = (): Promise<Uint8Array | undefined> =>
    perform(readBytes(file, handling)).catch((error: CodecError) =>
      error.code === 'not-found' ? undefined : Promise.reject(error),
    );

  async function load(bytes: Uint8Array | undefined): Promise<FileLayer> {
    return bytes
      ? file.load(bytes).catch((error) => asEmptyMap(file, bytes) ?? Promise.reject(error))
      : { value: null };
  }

  let current = await reader.read(await load(await fetchBytes()));
  const listeners = new Set<Listener>();
  let stopWatching: (() => void) | undefined;
  let [started, finished] = [0, 0];
  let lastError: string | undefined;

  async function reload(): Promise<unknown> {
    const turn = ++started;
    return adopt(turn, await fetchBytes());
  }

  /** Reloads for the watcher. It gives false if a writer has emptied or removed the file since the watcher looked. */
  async function follow(isBlank: boolean): Promise<boolean> {
    const turn = ++started;
    try {
      const bytes = await fetchBytes();
      if (!bytes?.length && !isBlank) return false;
      await adopt(turn, bytes);
    } catch (error) {
      report(error as Error);
    }
    return true;
  }

  /** Makes these bytes the settings, and tells the listeners. */
  async function adopt(turn: number, bytes: Uint8Array | undefined): Promise<unknown> {
    const next = await reader.read(await load(bytes));
    // A later reading may have overtaken this one.
    if (turn < finished) return current.value;
    const old = current;
    [current, finished, lastError] = [next, turn, undefined];
    if (!listeners.size || isSame(old.value, next.value)) return next.value;
    for (const [onChange, onError] of [...listeners]) {
      try {
        Promise.resolve(onChange(next.value)).catch(onError);
      } catch (error) {
        onError(error as Error);
      }
    }
    return next.value;
  }

  const planned = (read: () => FileLayer, callback: (value: unknown) => unknown): Promise<Plan | undefined> =>
    planUpdate(reader, new Trees(plain), read, callback);

  async function change(callback: (value: unknown) => unknown): Promise<unknown> {
    if (typeof callback !== 'function') fail('invalid-option', `update needs a function, not ${describe(callback)}`);
    // No file is made until there is something to put in it.
    const isNew = !existsSync(file.file);
    const first = isNew ? await planned(() => ({ value: null }), callback) : undefined;
    if (isNew && !first) return reload();
    await guard('write', file.file, () => {
      if (isNew) {
        // A folder for secrets is as private as they are, and can be entered by whoever may read them.
        const folderMode = mode === undefined ? mode : 0o700 | mode | ((mode & 0o044) >> 2);
        mkdirSync(dirname(file.file), { recursive: true, mode: folderMode });
      } else if (mode !== undefined && (statSync(file.file).mode & 0o777) !== mode) chmodSync(file.file, mode);
    });
    await update(
      file,
      async (stored, { bytes }) => {
        const read = (): FileLayer => file.read(bytes);
        const isBlank = !Object.keys(read().value ?? {}).length;
        const apply = first && isBlank ? first : await planned(read, callback);
        const own = (stored ?? {}) as Settings;
        return apply?.(own) ? own : stored;
      },
      handling,
      undefined,
      { mode },
    );
    return reload();
  }

  function report(error: Error): void {
    if (error.message !== lastError) for (const [, onError] of [...listeners]) onError(error);
    lastError = error.message;
  }

  return {
    get value() {
      return current.value;
    },
    update: change,
    reload,
    watch(onChange, onError = (error) => process.emitWarning(error)) {
      if (typeof onChange !== 'function' || typeof onError !== 'function')
        fail('invalid-option', 'watch needs functions');
      const listener: Listener = [onChange, onError];
      listeners.add(listener);
      stopWatching ??= watchPath(file.file, follow);
      return () => {
        if (!listeners.delete(listener) || listeners.size) return;
        stopWatching?.();
        stopWatching = undefined;
      };
    },
    originOf(text) {
      const [found] = new Finder(parsePath(text), VALUES).find(current.value);
      return found && current.originOf(found[0]);
    },
  };
}
