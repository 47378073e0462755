import { type Node, ORDERED_MAPS } from '../../../core/model/tree.ts';
import type { Member, Plan } from '../../../edit/plan/plan.ts';
import { isMapNode } from '../../../edit/plan/slots.ts';
import { entryOf, type TomlPart, valuesOf } from '../parts.ts';
import type { TomlWriter } from '../write.ts';

/** The form that each member of a changed table takes. */
export interface Arrangement {
  /** For each member, its old value, if that stays in its form. */
  readonly olds: readonly (TomlPart | undefined)[];
  /** For each member, whether it is written as `key = value`, and not under headers. */
  readonly isLine: readonly boolean[];
  /** Whether the members under headers must move, to take their order in a `Map`. */
  readonly movesTables: boolean;
}

/** A table that is replaced keeps its header, and gets new entries. */
export function membersOf({ node, members }: Plan): readonly Member[] {
  return members ?? Object.entries(node as object).map(([key, item]) => ({ key, plan: { node: item } }));
}

/** The old value that a member continues. */
export function partOf(table: TomlPart, { from }: Member): TomlPart | undefined {
  return from === undefined ? undefined : entryOf(table, from as string)?.value;
}

/** Chooses the forms. An old value keeps its own where it can, and a new one follows its neighbours. */
export function arrange(table: TomlPart, plan: Plan, writer: TomlWriter): Arrangement {
  const members = membersOf(plan);
  const olds = members.map((member) => {
    const part = partOf(table, member);
    return part && canHold(part, member.plan) ? part : undefined;
  });
  const hasNew = olds.includes(undefined);
  const prefersLines =
    table.form === 'dotted' || table.form === 'inline' || (hasNew && hasOnlyInlineMaps(table, writer));
  const isLine = members.map((member, index) => {
    const form = olds[index]?.form;
    return form ? form === 'inline' || form === 'dotted' : prefersLines || !writer.takesHeaders(member.plan.node);
  });
  if (!ORDERED_MAPS.has(plan.node as object) || !(hasNew || plan.reorders)) return { olds, isLine, movesTables: false };

  // Lines stand above tables. So a `Map` keeps its order only if the tables before its last line are lines too.
  for (let index = isLine.lastIndexOf(true); index >= 0; index--) {
    if (!isLine[index]) olds[index] = undefined;
    isLine[index] = true;
  }
  // A new table goes to the end. So does a new line, to the end of a header that may stand after the tables inside it.
  const starts = olds.filter((_, index) => !isLine[index]).map((part) => part?.start ?? Infinity);
  const header = isLine.includes(true) ? (table.statement?.start ?? 0) : 0;
  return { olds, isLine, movesTables: starts.some((start, index) => start < (starts[index - 1] ?? header)) };
}

/** Whether a value can stay in its form. A dotted table needs something inside to name it. */
function canHold({ form }: TomlPart, { node, kept, members }: Plan): boolean {
  if (kept || form === 'inline') return true;
  if (form === 'tables') return !!members?.length && Array.isArray(node) && node.every(isMapNode);
  return isMapNode(node) && (form !== 'dotted' || Object.keys(node).length > 0);
}

/** Whether a table has maps, and writes them all in braces, as Cargo's `[dependencies]` often does. */
function hasOnlyInlineMaps(table: TomlPart, writer: TomlWriter): boolean {
  // Anyone writes an empty map or a box in braces, so those show no habit.
  const isMap = ({ kind, entries = [] }: TomlPart): boolean =>
    kind === 'map' &&
    writer.takesHeaders(
      Object.fromEntries(entries.slice(0, 2).map(({ key }): [string, Node] => [key?.text as string, true])),
    );
  const holdsMaps = (part: TomlPart): boolean =>
    part.kind === 'list' ? !!part.entries?.length && valuesOf(part).every(isMap) : isMap(part);
  const values = valuesOf(table);
  const hasHeaders = values.some(({ form }) => form !== 'inline' && form !== 'dotted');
  return !hasHeaders && values.some((part) => part.form === 'inline' && holdsMaps(part));
}
