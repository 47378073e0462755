import { formatPath, type Path, quote } from '../../core/errors/describe.ts';
import { CodecError } from '../../core/errors/error.ts';
import { suggest } from '../../core/errors/suggest.ts';
import type { Rules } from '../../core/rules.ts';
import { attempt } from '../../node/task.ts';
import { Finder, holds, type Lens } from '../../query/find.ts';
import { keysAt, parsePath, type Step } from '../../query/steps.ts';
import type { Flags } from '../arguments/flags.ts';
import { UsageError } from '../context.ts';
import { digitsOf } from './number-spellings.ts';
import { viewOf } from './views.ts';

/** Lets a path look into values that were read with `exact`. A key in the path may have its tag. */
export function lensOf(rules: Rules): Lens<unknown> {
  return {
    open(value) {
      const view = viewOf(value, rules);
      return view.form === 'scalar' ? undefined : { isList: view.form === 'list', children: view.children };
    },
    is(value, text) {
      const view = viewOf(value, rules);
      if (view.form !== 'scalar' || view.text === text) return view.form === 'scalar';
      if (view.type === 'number') return digitsOf(text) !== undefined && digitsOf(text) === digitsOf(view.text);
      const adapter = rules.registry.byTag.get(view.type);
      // `90s` is the Duration that prints as `1m30s`.
      return !!adapter?.isText && attempt(() => adapter.write(adapter.read(text))) === view.text;
    },
    rename: (key) => rules.keys.split(key).name,
  };
}

/**
 * The test of `--document` and `--where` for a document and its number, from 1. It is undefined without those flags.
 */
export function documentFilter(
  { document, where = [] }: Flags,
  rules: Rules,
): ((value: unknown, number: number) => boolean) | undefined {
  if (document === undefined && !where.length) return undefined;
  if (document !== undefined && !/^[1-9]\d*$/.test(document))
    throw new UsageError('--document takes a number, and the first document is 1');
  const tests = where.map((test) => {
    const [, path, text] = /^((?:[^=[]|\[[^\]]*\])+)==?(.*)$/s.exec(test) ?? [];
    if (path === undefined)
      throw new UsageError(`--where takes a path and a value, such as kind=Deployment, not ${quote(test)}`);
    return { steps: parsePath(path), text: text as string };
  });
  const lens = lensOf(rules);
  return (value, number) =>
    (document === undefined || Number(document) === number) && tests.every((test) => holds(value, test, lens));
}

/** The error for flags that choose none of a file's documents. */
export function noDocument({ document, where = [] }: Flags, count: number, file: string): CodecError {
  const flags = [...(document ? [`--document ${document}`] : []), ...where.map((test) => `--where ${quote(test)}`)];
  const reason = `${flags.join(' ')} chooses none of the file's ${count} document${count === 1 ? '' : 's'}`;
  return new CodecError('not-found', reason, { file });
}

/** The error for a path that finds nothing, with a near one that does. */
export function nothingAt(text: string, root: unknown, rules: Rules, file: string): CodecError {
  const near = nearPath(root, parsePath(text), lensOf(rules));
  const hint = near && `did you mean ${near.length ? formatPath(near) : '.'}?`;
  return new CodecError('not-found', [`Nothing is at ${quote(text)}`, hint], { file });
}

function nearPath(root: unknown, steps: readonly Step[], lens: Lens<unknown>): Path | undefined {
  const finder = new Finder(steps, lens);
  const search = (value: unknown, at: number, path: Path): Path | undefined => {
    if (at === steps.length) return path;
    const chosen = finder.choose(value, at, path);
    const { isList = true, children = [] } = chosen.length ? {} : (lens.open(value) ?? {});
    const byName = new Map(isList ? [] : (children as [string, unknown][]));
    for (const [name, next] of keysAt(steps, at).reverse()) {
      const key = suggest(name, byName.keys());
      if (key !== undefined) chosen.push([key, byName.get(key), next]);
    }
    for (const [step, child, next] of chosen.slice(0, 100)) {
      const found = search(child, next, [...path, step]);
      if (found) return found;
    }
    return undefined;
  };
  return search(root, 0, []);
}
