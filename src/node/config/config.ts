import { describe } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import { Trees } from '../../edit/trees.ts';
import { Finder } from '../../query/find.ts';
import { VALUES } from '../../query/query.ts';
import { parsePath } from '../../query/steps.ts';
import { attempt, perform, type Task } from '../task.ts';
import { fetchFiles, readFileLayer } from './layers/file-layer.ts';
import { readSettings } from './layers/reader.ts';
import type { Reading } from './layers/reading.ts';
import { explain } from './print/explain.ts';
import { isReport } from './print/report.ts';
import { concealError, concealThrown } from './secrets/conceal.ts';
import { secretsIn } from './secrets/secret-values.ts';
import type { Setup } from './setup.ts';
import type { Config, OriginOrOverride } from './types.ts';
import { type Basis, type Plan, planUpdate } from './update/plan.ts';
import { planSet, targetOf } from './update/set.ts';
import { writeSettings } from './update/write.ts';
import { FileWatchers } from './watch.ts';

type Listener = readonly [onChange: (value: unknown) => unknown, onError: (error: Error) => void];

function* read(setup: Setup, contents?: readonly (Uint8Array | undefined)[]): Task<Reading> {
  const all = contents ?? (yield* fetchFiles(setup));
  return yield* readSettings(
    setup,
    setup.files.map((file, index) => readFileLayer(file, all[index], setup)),
  );
}

/** Reads settings for the first time, and warns of any option or variable that has no effect. */
export function* loadSettings(setup: Setup): Task<Reading> {
  const reading = yield* read(setup);
  for (const warning of reading.environment.warnings) process.emitWarning(warning);
  const { isStrict, schema, root } = setup;
  if (isStrict && schema && !root.declarations.length && !root.fields.size) {
    const problem = 'The option unknownKeys refuses no key, as the schema does not show its structure';
    process.emitWarning(`${problem}; use zod 4 or valibot, or give defaults`);
  }
  return reading;
}

/** The files that a reading came from, those of secrets too, each with whether it had anything in it. */
function filesOf({ files, environment }: Reading): Map<string, boolean> {
  return new Map([...files.map(({ file, bytes }) => [file.file, !!bytes?.length] as const), ...environment.files]);
}

/** Opens settings. */
export async function createConfig(setup: Setup): Promise<Config<unknown, OriginOrOverride>> {
  let current = await perform(loadSettings(setup));
  const listeners = new Set<Listener>();
  const watchers = new FileWatchers(follow);
  let [started, finished] = [0, 0];
  let lastError: string | undefined;
  // A schema's output may hold what no adapter can write, and then every reading counts as a change.
  const isSame = (a: unknown, b: unknown): boolean => !!attempt(() => new Trees(setup.plain).same(a, b));

  async function reload(): Promise<unknown> {
    const turn = ++started;
    return adopt(turn, await perform(read(setup)));
  }

  /** Reloads for the watchers. It gives false if a writer has only just emptied or removed one of the files. */
  async function follow(): Promise<boolean> {
    const turn = ++started;
    const had = filesOf(current);
    const isPassing = (file: string): boolean => !!had.get(file) && !watchers.isLongBlank(file);
    try {
      const contents = await perform(fetchFiles(setup));
      if (setup.files.some(({ file }, index) => !contents[index]?.length && isPassing(file))) return false;
      const next = await perform(read(setup, contents));
      if ([...next.environment.files].some(([file, hasText]) => !hasText && isPassing(file))) return false;
      adopt(turn, next);
    } catch (error) {
      if ([...current.environment.files.keys()].some((file) => isPassing(file) && watchers.isBlankNow(file)))
        return false;
      report(error as Error);
    }
    return true;
  }

  /** Makes a reading the settings, and tells the listeners. */
  function adopt(turn: number, next: Reading): unknown {
    // A later reading may have overtaken this one.
    if (turn < finished) return current.value;
    const old = current;
    [current, finished, lastError] = [next, turn, undefined];
    if (!listeners.size) return next.value;
    watchers.keep(filesOf(next).keys());
    if (isSame(old.value, next.value)) return next.value;
    for (const [onChange, onError] of [...listeners]) {
      try {
        Promise.resolve(onChange(next.value)).catch(onError);
      } catch (error) {
        onError(error as Error);
      }
    }
    return next.value;
  }

  function report(error: Error): void {
    if (error.message !== lastError) for (const [, onError] of [...listeners]) onError(error);
    lastError = error.message;
  }

  function warn(error: Error): void {
    const shown =
      error instanceof Error && isReport(error)
        ? error
        : concealThrown(error, (text) => current.mask.apply(text, true));
    process.emitWarning(shown instanceof Error ? shown : String(shown));
  }

  /** Writes a change. `newSecrets` gives those that only the change has, and `isOwn` knows what the caller's code threw. */
  async function write(
    makePlan: (basis: Basis) => Promise<Plan | undefined>,
    newSecrets: () => string[],
    isOwn: (error: unknown) => boolean = () => false,
  ): Promise<unknown> {
    let reading = current;
    try {
      await writeSettings(setup, (basis) => {
        reading = basis.reading;
        return makePlan(basis);
      });
    } catch (error) {
      if (!(error instanceof CodecError) || isReport(error) || isOwn(error)) throw error;
      const placed = relocate(error, { file: error.file ?? setup.files.at(-1)?.file });
      throw concealError(placed, { setup, mask: reading.mask.with(newSecrets()) });
    }
    return reload();
  }

  return {
    get value() {
      return current.value;
    },
    async update(change) {
      if (typeof change !== 'function') fail('invalid-option', `update needs a function, not ${describe(change)}`);
      let [next, thrown]: unknown[] = [];
      async function noting(value: unknown): Promise<unknown> {
        try {
          const returned = await change(value);
          next = [value, returned];
          return returned;
        } catch (error) {
          thrown = error;
          throw error;
        }
      }
      const newSecrets = (): string[] => [next].flat().flatMap((value) => secretsIn(value, [], setup));
      return write(
        (basis) => planUpdate(basis, noting),
        newSecrets,
        (error) => error === thrown,
      );
    },
    async set(text, value) {
      const newSecrets = (): string[] => secretsIn(value, attempt(() => targetOf(text, current)) ?? [], setup);
      return write((basis) => planSet(basis, targetOf(text, basis.reading), value), newSecrets);
    },
    reload,
    watch(onChange, onError = warn) {
      if (typeof onChange !== 'function' || typeof onError !== 'function')
        fail('invalid-option', 'watch needs functions');
      const listener: Listener = [onChange, onError];
      listeners.add(listener);
      watchers.keep(filesOf(current).keys());
      return () => {
        if (listeners.delete(listener) && !listeners.size) watchers.keep([]);
      };
    },
    originOf(text) {
      const [found] = new Finder(parsePath(text), VALUES).find(current.value);
      return found && current.originOf(found[0]);
    },
    explain: () => explain(current),
  };
}
