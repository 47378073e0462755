import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Path } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { isPlainArray, isPlainObject, setOwn } from '../../../core/model/objects.ts';
import { adapterFor } from '../../../core/rules.ts';
import { Trees } from '../../../edit/trees.ts';
import { guard } from '../../errors.ts';
import { type Contents, FileCodec } from '../../files/file-codec.ts';
import { revise } from '../../files/revise.ts';
import { update } from '../../files/update.ts';
import { perform } from '../../task.ts';
import { fetchFiles, readFileLayer } from '../layers/file-layer.ts';
import type { Settings } from '../layers/merge.ts';
import { runMigrate } from '../layers/migrate.ts';
import { readSettings } from '../layers/reader.ts';
import type { Setup } from '../setup.ts';
import type { Basis, Plan } from './plan.ts';

/** The last file, as an update sees it. Each time that it is loaded, the other layers are read with it. */
class LastFile extends FileCodec {
  #basis: Basis | undefined;
  /** Why the settings could not be read. An update takes a file that fails to load for an empty one, if it has only comments. */
  #failure: unknown;
  readonly #setup: Setup;

  constructor(setup: Setup) {
    const { file, format, options, builtins } = setup.last;
    super(file, format, options, builtins);
    this.#setup = setup;
  }

  /** The settings as of the latest `load`. */
  loaded(): Basis {
    if (!this.#basis) throw this.#failure;
    return this.#basis;
  }

  /** Gives the contents as they are once migrated, so that an update writes them in that form. */
  override async load(bytes: Uint8Array): Promise<Contents> {
    const setup = this.#setup;
    try {
      this.#basis = undefined;
      this.#basis = await basisOf(setup, bytes);
    } catch (error) {
      this.#failure = error;
      throw error;
    }
    const { migrate } = setup.options;
    const value = migrate && this.#basis.layers().at(-1)?.value;
    if (!migrate || !Object.keys(value ?? {}).length) return this.read(bytes);
    const change = (old: unknown): unknown => untagged(runMigrate(old as Settings, this.file, migrate), [], setup);
    const contents = this.read((await revise(this.with({ shape: undefined }), bytes, change)).bytes ?? bytes);
    if (new Trees(setup.plain).same(contents.value, value)) return contents;
    return fail('invalid-value', ['The migrated file would not give the same settings', 'bring it up to date by hand']);
  }
}

/** Prepares a migrated value for writing, in place. A `Duration` where the settings have one needs no tag. */
function untagged(value: unknown, path: Path, setup: Setup): unknown {
  if (isPlainArray(value) || isPlainObject(value)) {
    const holder = value as Settings;
    for (const [key, item] of Object.entries(holder)) {
      const next = untagged(item, [...path, Array.isArray(value) ? Number(key) : key], setup);
      if (next === undefined) delete holder[key];
      else if (next !== item) setOwn(holder, key, next);
    }
    return value;
  }
  const adapter = typeof value === 'object' ? adapterFor(value, setup.rules) : undefined;
  return adapter?.isText && adapter.tag === setup.shaper.typeAt(path) ? adapter.write(value) : value;
}

/** The settings if the last file has these bytes. */
async function basisOf(setup: Setup, last: Uint8Array | undefined): Promise<Basis> {
  const all = [...(await perform(fetchFiles(setup, setup.files.slice(0, -1)))), last];
  const layers = () => setup.files.map((file, index) => readFileLayer(file, all[index], setup));
  return { setup, layers, reading: await perform(readSettings(setup, layers())) };
}

/** Makes a plan from the files as they are, and carries it out in the last one, under its lock. */
export async function writeSettings(
  setup: Setup,
  makePlan: (basis: Basis) => Promise<Plan | undefined>,
): Promise<void> {
  if (!setup.files.length)
    fail('invalid-option', ['These settings have no file to write to', 'give openConfig a path']);
  const file = new LastFile(setup);
  const { mode } = setup.options;
  // No file is made until there is something to put in it.
  const isNew = !existsSync(file.file);
  const first = isNew ? await makePlan(await basisOf(setup, undefined)) : undefined;
  if (isNew && !first) return;
  await guard('write', file.file, () => {
    if (isNew) {
      // A folder for secrets is as private as they are, and can be entered by whoever may read them.
      const folderMode = mode === undefined ? mode : 0o700 | mode | ((mode & 0o044) >> 2);
      mkdirSync(dirname(file.file), { recursive: true, mode: folderMode });
    } else if (mode !== undefined && (statSync(file.file).mode & 0o777) !== mode) chmodSync(file.file, mode);
  });
  async function change(stored: unknown): Promise<unknown> {
    const basis = file.loaded();
    const isBlank = first && !Object.keys(basis.layers().at(-1)?.value ?? {}).length;
    const plan = isBlank ? first : await makePlan(basis);
    const own = (stored ?? {}) as Settings;
    return plan?.(own) ? own : stored;
  }
  await update(file, change, setup.handling, undefined, { mode });
}
