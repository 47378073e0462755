import { isAbsolute, relative } from 'node:path';
import { clip, describe, formatPath, type Path, printable, spellScalar } from '../../../core/errors/describe.ts';
import { isObject, isPlainObject, kindOf } from '../../../core/model/objects.ts';
import { Typed } from '../../../core/model/typed.ts';
import { adapterFor } from '../../../core/rules.ts';
import { widthOf } from '../../errors.ts';
import { attempt } from '../../task.ts';
import type { Reading } from '../layers/reading.ts';
import { isWithin, valueAt } from '../paths.ts';
import { concealPath } from '../secrets/conceal.ts';
import { MASK } from '../secrets/mask.ts';
import type { Setting } from '../setting.ts';

type Row = readonly [name: string, value: string, origin: string];

/** A longer text pushes only its own row out of line. */
const WIDEST_COLUMN = 40;

/** A file's path from the working directory, if it is beneath that. */
function shortName(file: string): string {
  const short = attempt(() => relative(process.cwd(), file)) ?? file;
  return printable(short.startsWith('..') || isAbsolute(short) ? file : short);
}

/** The text of `config.explain()`. */
export function explain(reading: Reading): string {
  const rows = [...rowsOf(reading.value, reading.setup.root, [], reading, new Set())];
  const widths = [0, 1].map((at) =>
    rows
      .map((row) => widthOf(row[at] as string))
      .reduce((most, width) => (width > WIDEST_COLUMN ? most : Math.max(most, width)), 0),
  );
  const padded = (text: string, at: number): string =>
    text + ' '.repeat(Math.max(0, (widths[at] ?? 0) - widthOf(text)));
  const sections = {
    Files: reading.files.map(({ file, bytes }) => shortName(file.file) + (bytes ? '' : ' (not found)')),
    Settings: rows.map((row) => row.map(padded).join('  ').trimEnd()),
    'Variables that set nothing': reading.environment.unused.toSorted().map(printable),
  };
  return Object.entries(sections)
    .flatMap(([title, lines]) => (lines.length ? [`${title}:`, ...lines.map((line) => `  ${line}`)] : []))
    .join('\n');
}

function* rowsOf(
  given: unknown,
  setting: Setting | undefined,
  path: Path,
  reading: Reading,
  open: Set<unknown>,
): Generator<Row> {
  const { setup } = reading;
  const value = given instanceof Typed ? given.value : given;
  const name = (): string => formatPath(concealPath(path, reading));
  // A schema's transform may have moved a setting elsewhere.
  if (value === undefined && [valueAt(reading.input, path), setting?.default?.value].some((each) => each !== undefined))
    return;
  if (value === undefined) return yield [name(), '(not set)', ''];
  const isHidden = setup.secrets.isListed(path) && !setting?.isSection;
  const parts = isHidden || open.has(value) ? [] : partsOf(value, setting, reading);
  const isFlat = (): boolean =>
    parts.every(([step, item]) => typeof step === 'number' && !partsOf(item, undefined, reading).length) &&
    !reading.assignments.some((each) => each.path.length > path.length && isWithin(each.path, path));
  if (path.length && isFlat()) {
    const items = parts.map(([step, item]) => textOf(item, [...path, step], reading));
    return yield [
      name(),
      items.length ? clip(`[${items.join(', ')}]`, 400) : textOf(value, path, reading),
      originOf(path, reading),
    ];
  }
  open.add(value);
  for (const [step, item] of parts) yield* rowsOf(item, setting?.child(step), [...path, step], reading, open);
  open.delete(value);
}

/** What is inside a value, with the declared settings that a map lacks. */
function partsOf(value: unknown, setting: Setting | undefined, reading: Reading): [string | number, unknown][] {
  if (Array.isArray(value) || kindOf(value) === 'Set') return [...[...(value as Iterable<unknown>)].entries()];
  if (kindOf(value) === 'Map') return Array.from(value as Map<unknown, unknown>, ([key, item]) => [String(key), item]);
  if (isPlainObject(value)) {
    const isCertain = (setting?.types.length ?? 0) < 2;
    const declared = Array.from((isCertain && setting?.fields.keys()) || [], (key) => [key, undefined] as const);
    return [...new Map<string, unknown>([...declared, ...Object.entries(value)])];
  }
  const adapter = isObject(value) ? adapterFor(value, reading.setup.rules) : undefined;
  return adapter?.isText === false
    ? partsOf(
        attempt(() => adapter.write(value)),
        undefined,
        reading,
      )
    : [];
}

function textOf(value: unknown, path: Path, { setup, mask, input }: Reading): string {
  // What is inside a list or a map has rows of its own, unless it is listed as one secret.
  const tellsNothing = typeof value === 'boolean' || Array.isArray(value) || isPlainObject(value);
  const isSecret = setup.secrets.isListed(path) || (setup.secrets.isMasked(path) && !tellsNothing);
  if (isSecret && value !== '' && value !== null) return MASK;
  const isDerived = !!setup.schema && value !== valueAt(input, path);
  if (typeof value === 'string') return `"${clip(mask.apply(value, isDerived), 200)}"`;
  if (typeof value === 'function') return describe(value);
  if (!isObject(value)) return mask.apply(spellScalar(value));
  if (Array.isArray(value) || kindOf(value) === 'Set') return '[]';
  if (isPlainObject(value) || kindOf(value) === 'Map') return '{}';
  const data = attempt(() => adapterFor(value, setup.rules)?.write(value));
  return data === undefined || isObject(data) ? describe(value) : clip(mask.apply(spellScalar(data), isDerived), 200);
}

function originOf(path: Path, reading: Reading): string {
  const origin = reading.originOf(path);
  const isMade = !reading.setup.root.at(path.slice(0, 1)) && valueAt(reading.input, path.slice(0, 1)) === undefined;
  if (isMade) return 'schema';
  if (origin.from === 'file') return shortName(origin.file) + (origin.line ? `:${origin.line}` : '');
  return origin.from === 'variable' ? printable(origin.variable) : origin.from;
}
