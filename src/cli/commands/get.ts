import { formatPath } from '../../core/errors/describe.ts';
import { Finder } from '../../query/find.ts';
import { parsePath } from '../../query/steps.ts';
import { type Command, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindsOf, namesOf, outputKind } from '../io/kinds.ts';
import { colourOf, highlight, painter, printableLines } from '../io/terminal.ts';
import { Writer } from '../io/writer.ts';
import { keepingSpellings } from '../values/number-spellings.ts';
import { documentFilter, lensOf, noDocument, nothingAt } from '../values/select.ts';
import { viewOf } from '../values/views.ts';

/** `tmc get FILE PATH` */
export const get: Command = async ([name = '', path = ''], context) => {
  const { io, out, flags } = context;
  const steps = parsePath(path);
  const input = Input.open(name, context);
  const kind = outputKind('-', context);
  if (kind.format.binary) {
    const texts = kindsOf(context.formats.filter(({ binary }) => !binary));
    throw new UsageError(`get prints text; use --to ${namesOf(texts).join(', ')}`);
  }
  // Warnings about lost digits are dropped, since most are about values that are not printed.
  input.file = keepingSpellings(input.file, kind.format, { ...context, notice() {} });
  const writer = new Writer(kind, context, false);
  const { rules, file } = input.file;
  const finder = new Finder(steps, lensOf(rules));
  const chooses = documentFilter(flags, rules);
  const paint = painter(io);
  let count = 0;
  let first: [unknown] | undefined;
  for await (const root of input.values()) {
    if (chooses && !chooses(root, input.progress.records)) continue;
    first ??= [root];
    for (const [place, value] of finder.find(root)) {
      const view = viewOf(value, rules);
      const isText = view.form === 'scalar' && !flags.to;
      let text = isText ? view.text : (writer.document(value) as string);
      if (io.stdout.isTTY)
        text = isText ? paint(colourOf(view.type), printableLines(text)) : highlight(printableLines(text), paint);
      const label = flags.paths ? `${paint('dim', place.length ? formatPath(place) : '.')}\t` : '';
      const line = label + text + (isText ? '\n' : '');
      await out.write(count++ && !kind.isSequence ? writer.record(line) : line);
    }
  }
  if (count) return 0;
  throw chooses && !first ? noDocument(flags, input.progress.records, file) : nothingAt(path, first?.[0], rules, file);
};
