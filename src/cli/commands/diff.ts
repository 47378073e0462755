import { formatPath, printable } from '../../core/errors/describe.ts';
import { type Command, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { ClosedPipe } from '../io/output.ts';
import { peek } from '../io/peek.ts';
import { takesRows } from '../io/tables.ts';
import { painter } from '../io/terminal.ts';
import { Comparison, type Difference } from '../values/compare.ts';
import { keepingSpellings } from '../values/number-spellings.ts';
import { sizeOf, type View, viewOf } from '../values/views.ts';

function show(view: View, withType: boolean): string {
  if (view.form !== 'scalar') return `${view.type} of ${sizeOf(view)}`;
  if (view.type === 'string') return JSON.stringify(view.text);
  return withType || !/^(?:number|boolean|null)$/.test(view.type) ? `${view.text} (${view.type})` : view.text;
}

/** `tmc diff A B` */
export const diff: Command = async (names, context) => {
  if (names.every((name) => name === '-')) throw new UsageError('Only one side can be standard input');
  const inputs = names.map((name) => Input.open(name, context));
  // A table is compared as it would be converted.
  for (const [index, input] of inputs.entries())
    input.splits = takesRows(input.kind, (inputs[1 - index] as Input).kind);
  for (const input of inputs) input.file = keepingSpellings(input.file, undefined, context);
  const { rules } = (inputs[0] as Input).file;
  const sides = await Promise.all(inputs.map((input) => peek(input.values(), 2)));
  const hasRecords = sides.some(([head]) => head.length > 1);
  const readers = sides.map(([, values]) => values[Symbol.asyncIterator]());
  const [left, right] = readers as [AsyncIterator<unknown>, AsyncIterator<unknown>];
  const paint = painter(context.io);
  let code = 0;
  try {
    for (let record = 1; ; record++) {
      const [a, b] = [await left.next(), await right.next()];
      if (a.done && b.done) return code;
      const [old, next] = [a, b].map(({ done, value }) => (done ? undefined : viewOf(value, rules)));
      const found: Iterable<Difference> =
        old && next ? new Comparison(rules).differences(a.value, b.value, []) : [[[], old, next]];
      for (const [path, was, is] of found) {
        code = 1;
        const place = printable(`${hasRecords ? `record ${record} ` : ''}${path.length ? formatPath(path) : '.'}`);
        const withType = !!was && !!is && was.type !== is.type && was.type !== 'null' && is.type !== 'null';
        if (was) await context.out.write(`${paint('red', `- ${place}: ${printable(show(was, withType))}`)}\n`);
        if (is) await context.out.write(`${paint('green', `+ ${place}: ${printable(show(is, withType))}`)}\n`);
      }
    }
  } catch (error) {
    // The exit code still counts when the reader of the output has gone, as in `tmc diff a b | head -1`.
    if (error instanceof ClosedPipe) return code;
    throw error;
  } finally {
    await Promise.all([left.return?.(), right.return?.()]);
  }
};
