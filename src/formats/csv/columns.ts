import { untaggedKey } from '../../core/model/keys.ts';
import { Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { shapedSpellingAt } from '../../shapes/spellings/lookup.ts';
import { NUMBER_TYPE } from '../../shapes/spellings/numbers.ts';
import type { Spelling } from '../../shapes/spellings/spelling.ts';
import { cachedShaper, shapedTypeAt } from '../../shapes/type-at.ts';

/** How the cells of a column are written. A header gives it after the key and its tag, as in `price|number`. */
export type Kind = 'string' | 'number' | 'boolean' | 'json';

const KINDS: readonly Kind[] = ['string', 'number', 'boolean', 'json'];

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
  /** The tag, kind or shaped type of its values. */
  readonly type: string | undefined;
  /** How a shape says that its cells are spelt. */
  readonly spelling: Spelling | undefined;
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
    hasNumbers: NUMBER_TYPE.test(kind ?? '') || NUMBER_TYPE.test(type ?? ''),
    type: type ?? kind,
    spelling: tag || kind ? undefined : (shapedSpellingAt([0, name], rules) ?? shapedSpellingAt([name], rules)),
  };
}

/** What a shape says of a column, be it a shape of one row or of the list. */
function typeOf(name: string, rules: Rules): string | undefined {
  const at = (...path: (string | number)[]): string | undefined =>
    shapedTypeAt([0, ...path], rules) ?? shapedTypeAt(path, rules);
  const shaper = cachedShaper(rules);
  const isCollection = (): unknown =>
    at(name, 0) ?? (shaper?.isCollectionAt?.([0, name]) || shaper?.isCollectionAt?.([name]));
  return at(name) ?? (isCollection() ? 'list' : undefined);
}

/** The kind of column that holds a value as it is. */
export function kindOf(node: Node): Kind {
  const type = typeof (node instanceof Literal ? node.value : node);
  return type === 'bigint' ? 'number' : type === 'object' ? 'json' : (type as Kind);
}

/** For one name: how often each tagged key occurs with each kind. */
type Tally = Map<string, Partial<Record<Kind, number>>>;

/** Gives each name of some rows the column that holds most of its values. `given` are the titles that come first. With `hasMarker`, a column of text needs no type for its nulls. */
export function chooseColumns(
  rows: readonly Row[],
  rules: Rules,
  given: readonly string[] = [],
  hasMarker = false,
): Column[] {
  const { keys } = rules;
  const fixed = new Map(given.map((title) => toColumn(title, rules)).map((column) => [column.name, column]));
  const tallies = new Map<string, Tally>([...fixed.keys()].map((name) => [name, new Map()]));
  const nulls = new Map<string, number>();
  for (const row of rows) {
    for (const [wire, node] of Object.entries(row)) {
      const { name } = keys.split(wire);
      const tally = tallies.get(name) ?? (new Map() as Tally);
      tallies.set(name, tally);
      if (node === null) {
        if (hasMarker) nulls.set(name, (nulls.get(name) ?? 0) + 1);
        continue;
      }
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
    const values = [...tally.values()]
      .flatMap(Object.values<number>)
      .reduce((sum, count) => sum + count, nulls.get(name) ?? 0);
    const short = toColumn(best.wire, rules);
    const isEnough = short.kind === best.kind && short.wire === best.wire && (!short.isPlain || values === rows.length);
    return isEnough && best.wire ? short : toColumn(best.wire + keys.separator + best.kind, rules);
  });
}
