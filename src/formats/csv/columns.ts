import { untaggedKey } from '../../core/model/keys.ts';
import { Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { shapedTypeAt } from '../../shapes/type-at.ts';

/** How the cells of a column are written. A header gives it after the key and its tag, as in `price|number`. */
export type Kind = 'string' | 'number' | 'boolean' | 'json';

const KINDS: readonly Kind[] = ['string', 'number', 'boolean', 'json'];
/** The types whose text may have a decimal mark, or marks between the thousands. */
const NUMBERS = /^(?:number|float(?:32|64)|u?int(?:8|16|32|64)?|decimal\.Decimal|\*big\.(?:Int|Rat))$/;

/** One column of a table. */
export interface Column {
  /** What the header says. */
  readonly title: string;
  /** The key of its values in a row, with the tag. */
  readonly wire: string;
  /** That key without the tag. */
  readonly name: string;
  /** The key of a `null`, which needs no tag. */
  readonly nullWire: string;
  readonly kind: Kind;
  /** Whether it has no tag, kind or shape, as in other programs' files. Then every cell is text, even an empty one. */
  readonly isPlain: boolean;
  readonly hasNumbers: boolean;
}

/** A row of the tagged tree. */
export type Row = Record<string, Node>;

/** The column that a header's cell stands for. */
export function toColumn(title: string, rules: Rules): Column {
  const { keys } = rules;
  const kind = KINDS.find((each) => title.endsWith(keys.separator + each));
  const { wire, name, tag } = keys.split(kind ? title.slice(0, -(keys.separator + kind).length) : title);
  const type = tag ?? (kind ? undefined : typeOf(name, rules));
  return {
    title,
    wire,
    name,
    nullWire: untaggedKey(name, false, keys),
    kind: kind ?? (!tag && /^js\.(?:Set|Map)$|^list$/.test(type ?? '') ? 'json' : 'string'),
    isPlain: !kind && (type === undefined || type === 'string'),
    hasNumbers: NUMBERS.test(kind ?? '') || NUMBERS.test(type ?? ''),
  };
}

/** What a shape says of a column, be it a shape of one row or of the list. */
function typeOf(name: string, rules: Rules): string | undefined {
  const at = (...path: (string | number)[]): string | undefined =>
    shapedTypeAt([0, ...path], rules) ?? shapedTypeAt(path, rules);
  return at(name) ?? (at(name, 0) && 'list');
}

/** The kind of column that holds a value as it is. */
export function kindOf(node: Node): Kind {
  const type = typeof (node instanceof Literal ? node.value : node);
  return type === 'bigint' ? 'number' : type === 'object' ? 'json' : (type as Kind);
}

/** For one name: how often each tagged key occurs with each kind. */
type Tally = Map<string, Partial<Record<Kind, number>>>;

/** Gives each name of some rows the column that holds most of its values. `given` are the titles that come first. */
export function chooseColumns(rows: readonly Row[], rules: Rules, given: readonly string[] = []): Column[] {
  const { keys } = rules;
  const fixed = new Map(given.map((title) => toColumn(title, rules)).map((column) => [column.name, column]));
  const tallies = new Map<string, Tally>([...fixed.keys()].map((name) => [name, new Map()]));
  for (const row of rows) {
    for (const [wire, node] of Object.entries(row)) {
      const { name } = keys.split(wire);
      const tally = tallies.get(name) ?? (new Map() as Tally);
      tallies.set(name, tally);
      if (node === null) continue;
      const counts = tally.get(wire) ?? {};
      counts[kindOf(node)] = (counts[kindOf(node)] ?? 0) + 1;
      tally.set(wire, counts);
    }
  }
  // A table needs a column, even if its rows are empty maps.
  if (rows.length && !tallies.size) return [toColumn(`${keys.separator}string`, rules)];
  return Array.from(tallies, ([name, tally]) => {
    const own = fixed.get(name);
    if (own && own.title !== own.name) return own;
    let best = { wire: untaggedKey(name, false, keys), kind: 'string', count: 0 };
    for (const [wire, kinds] of tally) {
      for (const [kind, count] of Object.entries(kinds)) if (count > best.count) best = { wire, kind, count };
    }
    const values = [...tally.values()].flatMap(Object.values<number>).reduce((sum, count) => sum + count, 0);
    const short = toColumn(best.wire, rules);
    const isEnough = short.kind === best.kind && short.wire === best.wire && (!short.isPlain || values === rows.length);
    return isEnough && best.wire ? short : toColumn(best.wire + keys.separator + best.kind, rules);
  });
}
