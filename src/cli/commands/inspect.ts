import { keepsOrder, sharedTextTag } from '../../core/encode/typed-collections.ts';
import { formatPath, type Path, printable } from '../../core/errors/describe.ts';
import { limitError } from '../../core/limits/limits.ts';
import { isObject } from '../../core/model/objects.ts';
import { Typed } from '../../core/model/typed.ts';
import type { Rules } from '../../core/rules.ts';
import { widthOf } from '../../node/errors.ts';
import type { Command, Context } from '../context.ts';
import { Input } from '../io/input.ts';
import { peek } from '../io/peek.ts';
import { type Colour, colourOf, painter } from '../io/terminal.ts';
import { printHeader } from '../schemas/containers.ts';
import { sizeOf, type View, viewOf } from '../values/views.ts';

/** A longer key or type pushes its own row to the right, instead of every row. */
const WIDEST_COLUMN = 48;

interface Row {
  /** The lines of the tree before the key. */
  readonly branch: string;
  readonly key: string;
  readonly type: string;
  readonly text: string;
  readonly colour: Colour;
}

function summary(view: View): Pick<Row, 'text' | 'colour'> {
  if (view.form !== 'scalar') return { text: sizeOf(view), colour: 'dim' };
  if (view.type === 'string') return { text: JSON.stringify(view.text), colour: 'green' };
  return { text: view.text, colour: colourOf(view.type) };
}

/** A typed list or map is named as Go names it. */
function typeName(value: unknown, view: View, rules: Rules): string {
  const isTypedMap = value instanceof Map && keepsOrder(value, rules);
  const tag = (Array.isArray(value) || isTypedMap) && sharedTextTag(value.values(), rules);
  return tag ? (isTypedMap ? 'map[string]' : '[]') + tag : view.type;
}

function rowsOf(root: unknown, label: string, rules: Rules): Row[] {
  const rows: Row[] = [];
  const seen = new Map<object, Path>();
  const visit = (value: unknown, path: Path, key: string, branch: string, indent: string): void => {
    const first = isObject(value) && !(value instanceof Typed) ? seen.get(value) : undefined;
    if (first) {
      rows.push({ branch, key, type: 'js.Ref', text: `same as ${formatPath(first)}`, colour: 'dim' });
      return;
    }
    if (isObject(value)) seen.set(value, path);
    const view = viewOf(value, rules);
    rows.push({ branch, key, type: typeName(value, view, rules), ...summary(view) });
    if (view.form === 'scalar') return;
    if (path.length >= rules.limits.maxDepth) throw limitError('Nesting', 'maxDepth', rules.limits, { path });
    for (const [index, [step, child]] of view.children.entries()) {
      const isLast = index === view.children.length - 1;
      const name =
        typeof step === 'number' ? `[${step}]` : /^[^\s"](?:.*\S)?$/.test(step) ? step : JSON.stringify(step);
      visit(child, [...path, step], name, indent + (isLast ? '└─ ' : '├─ '), indent + (isLast ? '   ' : '│  '));
    }
  };
  visit(root, [], label, '', '');
  return rows;
}

/** Cuts text to a width, with an ellipsis. */
function cutTo(text: string, width: number): string {
  if (text.length <= width * 4 && widthOf(text) <= width) return text;
  let kept = '';
  for (const char of text) {
    if (widthOf(kept + char) >= width) break;
    kept += char;
  }
  return `${kept}…`;
}

/** Prints a value as an aligned tree. On a terminal, values are cut to its width. */
async function printTree(value: unknown, label: string, rules: Rules, { io, out }: Context): Promise<void> {
  const paint = painter(io);
  const rows = rowsOf(value, label, rules).map((row) => ({
    ...row,
    key: printable(row.key),
    type: printable(row.type),
  }));
  const widest = (of: (row: Row) => string): number =>
    rows
      .map((row) => widthOf(of(row)))
      .reduce((most, width) => (width > WIDEST_COLUMN ? most : Math.max(most, width)), 0);
  const [keyWidth, typeWidth] = [widest((row) => row.branch + row.key), widest((row) => row.type)];
  const gap = (text: string, width: number): string => ' '.repeat(Math.max(width - widthOf(text), 0) + 2);
  for (const { branch, key, type, text, colour } of rows) {
    const [afterKey, afterType] = [gap(branch + key, keyWidth), gap(type, typeWidth)];
    const room = (io.stdout.columns || 80) - widthOf(branch + key + afterKey + type + afterType);
    const shown = io.stdout.isTTY ? cutTo(printable(text), Math.max(room, 20)) : printable(text);
    const line = paint('dim', branch) + paint(branch ? undefined : 'bold', key) + afterKey + paint('cyan', type);
    await out.write(`${line}${shown && afterType}${paint(colour, shown)}\n`);
  }
}

/** `tmc inspect FILE` */
export const inspect: Command = async ([name = ''], context) => {
  const input = Input.open(name, context);
  const chunks = input.kind.format.schemas && (await printHeader(input, context));
  const [head, values] = await peek(input.values(chunks), 2);
  if (!head.length) await context.out.write('No records\n');
  let record = 0;
  for await (const value of values) {
    if (record++) await context.out.write('\n');
    await printTree(value, head.length > 1 ? `record ${record}` : '.', input.file.rules, context);
  }
  return 0;
};
