import type { Part } from '../core/format/syntax.ts';
import type { Node } from '../core/model/tree.ts';
import { DocumentCodec } from './document-codec.ts';
import type { Plan } from './plan/plan.ts';
import { lineBreakOf } from './text/lines.ts';
import { Splicer } from './text/splice.ts';
import { Trees } from './trees.ts';
import type { OwnSyntax, Work } from './work.ts';

/** A document's contents. */
export type Data = string | Uint8Array;

/** A document that is open for a change. */
export interface Source {
  /** Its own tree, with its pins and spellings. */
  readonly tree: Node;
  /** The contents that may carry out a plan, the most faithful first. `isForeign` says that the tree has no tags. */
  write(plan: Plan, isForeign: boolean): Iterable<Data> | AsyncIterable<Data>;
  /**
   * The contents that `write` last gave, with a last value that had no line break kept from gaining one. Other readers then see it
   * as before, though ours no longer adds that break.
   */
  close?(plan: Plan): Data | undefined;
  /** Whether it is written anew, so that nothing but its tree carries over. */
  readonly isRewritten?: boolean;
  /** The plan under which aliases follow their anchors, if the format has any. */
  follow?(plan: Plan): { plan: Plan; count: number } | undefined;
}

/** Opens a valid document in the best way that its format has. */
export function openSource(document: DocumentCodec, data: Data, trees: Trees): Source {
  const { syntax } = document.format;
  if (syntax) return asText(document, data as string, syntax, trees);
  const bytes = document.format.editing?.openBytes?.(data as Uint8Array, trees.rules);
  if (!bytes) return asValue(document, data);
  return {
    tree: bytes.tree,
    *write(plan, isForeign) {
      yield bytes.splice(plan, isForeign);
      // In the format's own type, a value may be misread by the shape: NaN where it has `int`. Then the tag stays.
      if (isForeign && trees.isShaped) yield bytes.splice(plan, false);
    },
  };
}

function asText(document: DocumentCodec, given: string, syntax: OwnSyntax, { rules, identities }: Trees): Source {
  const { format } = document;
  const added = /[\r\n]$|^$/.test(given) ? '' : lineBreakOf(given);
  const text = given + added;
  const opened = syntax.open?.(text, rules, !!added);
  let root = opened?.root;
  const workOf = (cautious: boolean): Work => {
    root ??= syntax.outline(text, rules);
    const write = (node: Node): string => format.write(node, rules) as string;
    return { text, root, syntax, rules, identities, isOpenEnded: !!added, cautious, write };
  };
  const splice = (work: Work, plan: Plan): string =>
    syntax.splice ? syntax.splice(work, plan) : new Splicer(work).document(plan);
  let wasCautious = false;
  return {
    tree: opened ? opened.tree : (format.read(document.prepare(given), rules) as Node),
    follow: (plan) => syntax.follow?.(workOf(false), plan),
    close(plan) {
      const closed = added && syntax.closeEnd?.(text, rules);
      if (!closed) return undefined;
      const work = { ...workOf(wasCautious), isClosing: true };
      // A mark on the old last line shows whether that line still ends the text.
      const mark = `\0${added}`;
      const isStillLast = splice({ ...work, text: text.slice(0, -mark.length) + mark }, plan).endsWith(mark);
      const next = splice(
        isStillLast ? work : { ...work, text: closed, root: syntax.open?.(closed, rules).root as Part },
        plan,
      );
      const needsBreak = !isStillLast && syntax.fragileEnd?.(next, rules) !== undefined;
      return needsBreak || !next.endsWith(added) ? next : next.slice(0, -added.length);
    },
    *write(plan) {
      for (const cautious of [false, true]) {
        wasCautious = cautious;
        const next = splice(workOf(cautious), plan);
        if (added && next.endsWith(added)) {
          // The added line break is removed again, unless it is part of a value that is now last, as in a YAML block.
          const end = syntax.fragileEnd?.(next, rules);
          if (end === undefined || text.endsWith(end)) yield next.slice(0, -added.length);
        }
        yield next;
      }
    },
  };
}

/** For a format that cannot be edited in place: the document is decoded with its pins, and encoded again. */
function asValue({ format: own, settings, builtins }: DocumentCodec, data: Data): Source {
  // With no `mapStyle`, each Map keeps the form that it has in the tree.
  const exactly = { ...settings, exact: true, mapStyle: undefined };
  const exact = new DocumentCodec(own, exactly, builtins);
  return {
    tree: new Trees(exact).of(exact.decode(data)),
    isRewritten: true,
    async *write(plan) {
      const value = exact.codec.deserialize(plan.node);
      const formats = (await own.editing?.rewriters?.(data as Uint8Array)) ?? [own];
      for (const format of formats) {
        try {
          yield new DocumentCodec(format, exactly, builtins).codec.encode(value);
        } catch (error) {
          if (format === formats.at(-1)) throw error;
        }
      }
    },
  };
}
