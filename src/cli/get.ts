import { formatPath, type Path, quote } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import type { Rules } from '../core/rules.ts';
import { type Command, UsageError } from './context.ts';
import { kindOf } from './formats.ts';
import { Input } from './input.ts';
import { EVERY, indexOf, parsePath, type Step } from './path.ts';
import { printableLines } from './terminal.ts';
import { viewOf } from './views.ts';
import { Writer } from './writers.ts';

function* find(value: unknown, steps: readonly Step[], path: Path, rules: Rules): Generator<[Path, unknown]> {
  const step = steps[path.length];
  if (step === undefined) return yield [path, value];
  const view = viewOf(value, rules);
  if (view.shape === 'scalar') return;
  const wanted = step === EVERY ? step : view.shape === 'list' ? indexOf(step, view.children.length) : String(step);
  for (const [key, child] of view.children) {
    if (wanted === EVERY || key === wanted) yield* find(child, steps, [...path, key], rules);
  }
}

/** `tmc get FILE PATH` */
export const get: Command = async ([name = '', path = ''], context) => {
  const { io, out, flags } = context;
  const steps = parsePath(path);
  const input = await Input.open(name, context);
  const kind = await kindOf('', flags.to ?? 'json', '--to');
  if (!['json', 'jsonl', 'yaml'].includes(kind)) throw new UsageError('get prints text; use --to json, jsonl or yaml');
  const writer = await Writer.open(kind, context, false);
  const { rules, file } = input.file;
  let count = 0;
  for await (const record of input.values()) {
    for (const [place, value] of find(record, steps, [], rules)) {
      const view = viewOf(value, rules);
      const text = view.shape === 'scalar' && !flags.to ? `${view.text}\n` : (writer.document(value) as string);
      const lead =
        (kind === 'yaml' && count ? '---\n' : '') + (flags.paths ? `${place.length ? formatPath(place) : '.'}\t` : '');
      await out.write(io.stdout.isTTY ? printableLines(lead + text) : lead + text);
      count++;
    }
  }
  return count ? 0 : fail('not-found', `Nothing is at ${quote(path)}`, { file });
};
