import { Box, type Node } from '../../../core/model/tree.ts';
import { keptMembers, type Member, type Plan } from '../../../edit/plan/plan.ts';
import { isCollection, isTagged } from '../../../edit/plan/slots.ts';
import { layOutFlow } from '../../../edit/text/layout.ts';
import { Printer } from '../../../edit/text/print.ts';
import type { Work } from '../../../edit/work.ts';
import { type KeyPart, type TomlPart, valuesOf } from '../parts.ts';
import { rootOf } from '../read.ts';
import { isRetypedByShape, ROOT, withTableRoot } from '../stand-ins.ts';
import { TomlWriter } from '../write.ts';
import { arrange, membersOf, partOf } from './arrange.ts';
import { type Row, StatementList } from './statements.ts';

/** Where a table stands. */
interface TableScope {
  readonly statements: StatementList;
  /** Its keys from the root, as a header spells them. */
  readonly header: readonly string[];
  /** The last of those, which its own lines must start with. Only a dotted table has any. */
  readonly prefix: readonly string[];
  /** Whether its values are the texts of a tag. */
  readonly tagged: boolean;
}

/** Carries out a plan on TOML, and copies every character that the plan does not touch. */
export class TomlSplicer {
  readonly #work: Work<TomlPart>;
  readonly #printer: Printer;
  readonly #writer: TomlWriter;

  constructor(work: Work<TomlPart>) {
    this.#work = work;
    this.#printer = new Printer(work);
    this.#writer = new TomlWriter(work.rules);
  }

  /** The new text. */
  document(plan: Plan): string {
    const { root, rules } = this.#work;
    const node = withTableRoot(plan.node, rules.keys);
    const key = rules.keys.boxWire(ROOT);
    const wasBoxed = rootOf(root, rules.keys) !== root;
    let whole: Plan = wasBoxed ? { node } : plan;
    if (node !== plan.node) whole = { node, members: wasBoxed ? [{ from: key, key, plan }] : undefined };
    const statements = new StatementList(this.#printer, root);
    this.#table(root, whole, { statements, header: [], prefix: [], tagged: false });
    return statements.toString();
  }

  #enter(scope: TableScope, key: string, part?: TomlPart): TableScope {
    const name = this.#writer.key(key);
    const prefix = part?.form === 'dotted' ? [...scope.prefix, name] : [];
    return {
      ...scope,
      header: [...scope.header, name],
      prefix,
      tagged: scope.tagged || isTagged(key, this.#work.rules),
    };
  }

  /** Changes a table of any form. */
  #table(table: TomlPart, plan: Plan, scope: TableScope): void {
    const { statements } = scope;
    const members = membersOf(plan);
    const { olds, isLine, movesTables } = arrange(table, plan, this.#writer);
    const stays = new Set(olds);
    // The rows of its own `key = value` lines. New lines go among them, even where they are removed.
    const linesOf = (part: TomlPart): Row[] =>
      part.form === 'dotted' ? valuesOf(part).flatMap(linesOf) : part.form === 'inline' ? statements.rowsOf(part) : [];
    const own = valuesOf(table).flatMap(linesOf).sort(byIndex);
    const all = olds.includes(undefined) || !olds.length || movesTables ? statements.rowsOf(table) : [];
    const firstGap = all[0]?.gap ?? '';
    const comments = members.map((member, index) =>
      olds[index] ? undefined : takeComments(table, member, statements),
    );
    for (const part of valuesOf(table)) if (!stays.has(part)) statements.remove(part);
    const kept = plan.reorders ? olds.flatMap((part) => (part ? linesOf(part) : [])) : [];
    const places = [...kept].sort(byIndex);
    const moved = kept.map(({ statement, comments }) => ({ statement, comments }));

    const last = olds.findLastIndex(Boolean);
    const end = (own.at(-1) ?? statements.rowOf(table) ?? (table.form === 'implied' ? undefined : statements.top))
      ?.after;
    const headless: string[] = [];
    let lines = (last >= 0 && own[0]?.before) || end || headless;
    let tables = '';
    let placed = 0;
    members.forEach((member, index) => {
      const part = olds[index];
      const inner = this.#enter(scope, member.key as string, part);
      const { node } = member.plan;
      this.#writer.path.push(member.key as string);
      if (part) {
        if (member.key !== member.from) this.#rename(part, member.key as string, inner);
        this.#change(part, member.plan, inner);
        const rows = linesOf(part).sort(byIndex);
        placed += rows.length;
        lines = (plan.reorders ? places[placed - 1] : rows.at(-1))?.after ?? end ?? headless;
        if (index === last) lines = end ?? headless;
        if (movesTables && !isLine[index]) tables += statements.cutTable(part);
      } else if (isLine[index]) {
        const { above = [], items } = comments[index] ?? {};
        const isTight = scope.prefix.length > 0 || table.form === 'inline';
        const value = items
          ? this.#writer.commented(node as Node[], items)
          : isTight
            ? this.#writer.inline(node)
            : this.#writer.value(node);
        lines.push(...above, `${[...scope.prefix, inner.header.at(-1)].join('.')} = ${this.#withBreaks(value)}`);
      } else tables += this.#withBreaks(this.#writer.sections(node, inner.header.join('.')));
      this.#writer.path.pop();
    });
    for (const [index, row] of kept.sort(byIndex).entries()) Object.assign(row, moved[index]);
    (all.at(-1) ?? statements.top).tablesAfter += tables;
    if (headless.length || (table.form === 'implied' && !members.length)) {
      // The table gets a header of its own, where the first table inside it stands or stood.
      const first = all[0] as Row;
      const head = [`[${scope.header.join('.')}]`, ...headless];
      first.gap = firstGap;
      if (olds.some(Boolean)) first.tablesBefore = [...head, '', first.tablesBefore].join(this.#printer.eol);
      else first.after.push(...head);
    }
  }

  /** Changes a key in every line that names it. */
  #rename(part: TomlPart, key: string, { statements }: TableScope): void {
    const visit = (inner: TomlPart, below: number): void => {
      const { statement, form } = inner;
      // A line starts from its section's header, and so names only the keys after that.
      const span: KeyPart | undefined = statement?.keys[statement.keys.length - 1 - below];
      if (span) statements.replaced.set(span, this.#printer.key(key, span, false));
      if (form !== 'inline') for (const value of valuesOf(inner)) visit(value, below + (form === 'tables' ? 0 : 1));
    };
    visit(part, 0);
  }

  /**
   * A shape may read an unquoted date otherwise once it has moved, as from `[0]` to `[1]`. So a second try looks into what
   * is kept, and writes such a date anew.
   */
  #reconsider(part: TomlPart, plan: Plan, { tagged }: TableScope): Plan {
    const { cautious, rules } = this.#work;
    if (!plan.kept || !cautious || !rules.shape || tagged || !hasDate(part)) return plan;
    const { node } = plan;
    if (!(part.node instanceof Box)) return { node, members: keptMembers(node) };
    return isRetypedByShape(part.node.tag, this.#writer.path, rules) === node instanceof Box ? { node } : plan;
  }

  #change(part: TomlPart, given: Plan, scope: TableScope): void {
    const plan = this.#reconsider(part, given, scope);
    if (plan.kept) return;
    if (part.form === 'inline') scope.statements.replaced.set(part, this.#inline(part, plan, scope));
    else if (part.form === 'tables') this.#tables(part, plan, scope);
    else this.#table(part, plan, scope);
  }

  /** Changes a list of `[[tables]]`. Each moves with its comments and the tables inside it. */
  #tables(list: TomlPart, { members = [] }: Plan, scope: TableScope): void {
    const { statements } = scope;
    const items = valuesOf(list);
    const rows = items.map((item) => statements.rowsOf(item));
    const origins = members.flatMap(({ from }) => (from === undefined ? [] : [from as number]));
    const stays = new Set(origins);
    for (const [index, item] of items.entries()) if (!stays.has(index)) statements.remove(item);
    for (const [index, { from, plan }] of members.entries())
      if (from !== undefined)
        this.#writer.at(index, () => this.#change(items[from as number] as TomlPart, plan, scope));
    const moves = origins.some((from, index) => from < (origins[index - 1] ?? 0));
    const texts = new Map(moves ? origins.map((from) => [from, statements.cut(rows[from] as Row[])]) : []);
    const places = [...origins].sort((a, b) => b - a);
    const first = rows[places.at(-1) ?? 0]?.[0] as Row;
    let previous: Row | undefined;
    for (const [index, { from, plan }] of members.entries()) {
      if (from !== undefined) {
        const place = rows[places.pop() as number] as Row[];
        previous = moves ? place[0] : place.at(-1);
        (previous as Row).tablesAfter += texts.get(from as number) ?? '';
        continue;
      }
      const text = this.#writer.at(index, () => this.#writer.item(plan.node, scope.header.join('.')));
      if (previous) previous.tablesAfter += this.#withBreaks(text);
      else first.tablesBefore += this.#withBreaks(`${text.slice(1)}\n`);
    }
  }

  /** The new text of a value that stands after an equals sign, or inside one that does. */
  #inline(part: TomlPart, given: Plan, scope: TableScope): string {
    const plan = this.#reconsider(part, given, scope);
    const printer = this.#printer;
    if (plan.kept) return printer.text.slice(part.start, part.end);
    const isEmpty = !printer.text.slice(part.start + 1, part.end - 1).trim();
    if (!plan.members || part.kind === 'scalar' || isEmpty) return this.#like(plan.node, part, scope);
    if (part.kind === 'map') {
      const statements = new StatementList(printer, part);
      this.#table(part, plan, { ...scope, statements, prefix: [] });
      return statements.toString();
    }
    const items = valuesOf(part);
    let like = items[0];
    const pieces = plan.members.map(({ from, plan: inner }, index) => {
      const item = items[from as number];
      like = item ?? like;
      return {
        origin: from as number,
        text: this.#writer.at(index, () =>
          item ? this.#inline(item, inner, scope) : this.#like(inner.node, like, scope),
        ),
      };
    });
    return layOutFlow(printer, part, pieces);
  }

  #like(node: Node, like: TomlPart | undefined, { tagged }: TableScope): string {
    // This also refuses what TOML cannot hold.
    const plain = this.#writer.inline(node);
    const isScalar = node !== null && !isCollection(node) && plain[0] !== '{';
    // A second try copies no spelling: `tmc set` may have asked for `2` where the old value's style would give `2.0`.
    const style = { like: this.#work.cautious ? undefined : like, tagged };
    return isScalar ? this.#withBreaks(this.#printer.flow(node, style)) : plain;
  }

  #withBreaks(text: string): string {
    return text.replaceAll('\n', this.#printer.eol);
  }
}

const hasDate = (part: TomlPart): boolean => part.node instanceof Box || valuesOf(part).some(hasDate);
const byIndex = (a: Row, b: Row): number => a.index - b.index;

/** The comments of tables that become one `key = value`: those to stand above it, or above each item of a list. */
interface Comments {
  readonly above?: readonly string[];
  readonly items?: readonly (readonly string[])[];
}

/** Takes the comments of a member whose contents stay, but not under headers. */
function takeComments(table: TomlPart, member: Member, statements: StatementList): Comments | undefined {
  const part = partOf(table, member);
  const { kept, members } = member.plan;
  if (!part || !(kept || members?.length)) return undefined;
  if (part.form !== 'tables') return { above: statements.takeComments(part) };
  const olds = valuesOf(part);
  const origins = members ? members.map(({ from }) => olds[from as number]) : olds;
  const items = origins.map((item) => (item ? statements.takeComments(item) : []));
  return items.some(({ length }) => length) ? { items } : undefined;
}
