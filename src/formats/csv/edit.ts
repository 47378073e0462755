import type { Entry, Part } from '../../core/format/syntax.ts';
import type { Rules } from '../../core/rules.ts';
import type { Plan } from '../../edit/plan/plan.ts';
import { lineBreakOf } from '../../edit/text/lines.ts';
import type { OwnSyntax, Work } from '../../edit/work.ts';
import { writeJson } from '../json/write.ts';
import { type Column, chooseColumns, type Row } from './columns.ts';
import { Header } from './header.ts';
import type { Settings } from './options.ts';
import { readTable, TableReader } from './read.ts';
import { checkArea, TableWriter, toRows, writeTable } from './write.ts';

/** Editing keeps the dialect, the order of the columns, and every cell that does not change. */
export function tableSyntax(settings: Settings): OwnSyntax {
  return {
    comment: /(?!)/,
    outline: (text, rules) => outline(text, settings, rules as Rules),
    scalar: (node) => (typeof node === 'string' ? node : writeJson(node)),
    splice: (work, plan) => splice(work, plan, settings),
  };
}

function outline(text: string, settings: Settings, rules: Rules): Part {
  const reader = new TableReader(settings, rules);
  const entries = Array.from(reader.rows(text), (): Entry => {
    const { cells, columns = [] } = reader.header;
    const { starts } = cells;
    const own = cells.texts.map((_, index): Entry => {
      const span = { start: starts[index] as number, end: (starts[index + 1] as number) - 1 };
      return { ...span, key: { ...span, text: columns[index]?.wire }, value: { ...span, kind: 'scalar' } };
    });
    const span = { start: starts[0] as number, end: cells.end };
    return { ...span, value: { ...span, kind: 'map', block: true, entries: own } };
  });
  return { kind: 'list', block: true, start: 0, end: text.length, entries };
}

function splice({ text, root, rules }: Work, plan: Plan, settings: Settings): string {
  const rows = toRows(plan.node, rules);
  const eol = lineBreakOf(text);
  const header = new Header(settings, rules);
  const bodyStart = header.takeAll(text);
  const { columns: olds, cells } = header;
  if (!olds) return writeTable(rows, settings, rules);
  const entries = root.entries ?? [];
  const plans = rows.map((_, index) => plan.members?.[index]);

  // Each row's cells that stay, by the old column's name.
  const kept = plans.map((member) => {
    const spans = entries[member?.from as number]?.value.entries ?? [];
    const row = member?.plan.node as Row;
    const stays = member?.plan.members?.filter(({ from, key, plan: inner }) => inner.kept && from === key);
    const wires = member?.plan.kept ? Object.keys(row) : (stays ?? []).map(({ key }) => key as string);
    const names = new Set(wires.map((wire) => rules.keys.split(wire).name));
    const pairs = olds.flatMap(({ name }, index) =>
      names.has(name) && spans[index] ? [[name, spans[index]] as const] : [],
    );
    return new Map(pairs.map(([name, { start, end }]) => [name, text.slice(start, end)]));
  });

  const chosen = new Map(chooseColumns(rows, rules).map((column) => [column.name, column]));
  const used = new Set(chooseColumns(readTable(text, settings, rules), rules).map(({ name }) => name));
  const columns = olds.flatMap((old): Column[] => {
    const fresh = chosen.get(old.name);
    chosen.delete(old.name);
    if (settings.names) return [old];
    if (!fresh) return rows.length && used.has(old.name) ? [] : [old];
    // A column takes another type only if none of its cells stays.
    const fits = fresh.wire === old.wire && fresh.kind === old.kind;
    return [fits || kept.some((row) => row.has(old.name)) ? old : fresh];
  });
  if (!settings.names && (!columns.length || rows.some((row) => Object.keys(row).length)))
    columns.push(...chosen.values());
  checkArea(rows, columns, rules);

  const { delimiter } = cells;
  const hasPoints = entries.some(({ value }) =>
    value.entries?.some(
      ({ start, end }, index) => olds[index]?.hasNumbers && /^[^,.]*\.[^,]*$/.test(text.slice(start, end)),
    ),
  );
  const decimal = settings.decimal ?? (settings.thousands ? undefined : delimiter === ';' && !hasPoints ? ',' : '.');
  const writer = new TableWriter(columns, { ...settings, delimiter, decimal }, rules);
  const isSame = columns.length === olds.length && columns.every((column, index) => column === olds[index]);
  const join = (list: string[]): string =>
    list.map((cell, index) => (cells.isPadded && index && cell[0] !== ' ' ? ` ${cell}` : cell)).join(delimiter) +
    delimiter.repeat(header.width - olds.length) +
    eol;

  const titles = columns.map((column) =>
    olds.includes(column) && columns.length > 1 ? cells.raw(olds.indexOf(column)) : writer.title(column),
  );
  const head = isSame ? text.slice(0, bodyStart) : text.slice(0, cells.starts[0]) + join(titles);
  const lines = rows.map((row, index) => {
    const from = plans[index]?.from as number;
    const entry = entries[from];
    // Blank rows stay above the row that they were above.
    const gap = entry ? text.slice(entries[from - 1]?.end ?? bodyStart, entry.start) : '';
    if (entry && isSame && plans[index]?.plan.kept) return gap + text.slice(entry.start, entry.end);
    const known = columns.map(({ name }) => (columns.length > 1 || isSame ? kept[index]?.get(name) : undefined));
    return gap + join(writer.cells(row, [index], known));
  });
  return head + lines.join('') + text.slice(entries.at(-1)?.end ?? bodyStart);
}
