import { formatPath, type Path, quote } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import type { Rules } from '../core/rules.ts';
import { type Command, UsageError } from './context.ts';
import { Input } from './input.ts';
import { kindOf, kindsOf, namesOf } from './kinds.ts';
import { EVERY, indexOf, parsePath, type Step } from './path.ts';
import { printableLines } from './terminal.ts';
import { viewOf } from './views.ts';
import { Writer } from './writer.ts';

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
  const input = Input.open(name, context);
  const kind = kindOf('', flags.to ?? context.formats[0].name, '--to', context);
  if (kind.format.binary) {
    const texts = kindsOf(context.formats.filter(({ binary }) => !binary));
    throw new UsageError(`get prints text; use --to ${namesOf(texts).join(', ')}`);
  }
  const writer = new Writer(kind, context, false);
  const { rules, file } = input.file;
  let count = 0;
  for await (const root of input.values()) {
    for (const [place, value] of find(root, steps, [], rules)) {
      const view = viewOf(value, rules);
      const text = view.shape === 'scalar' && !flags.to ? `${view.text}\n` : (writer.document(value) as string);
      const line = (flags.paths ? `${place.length ? formatPath(place) : '.'}\t` : '') + text;
      const record = count && !kind.isSequence ? (writer.record(line) as string) : line;
      await out.write(io.stdout.isTTY ? printableLines(record) : record);
      count++;
    }
  }
  return count ? 0 : fail('not-found', `Nothing is at ${quote(path)}`, { file });
};
