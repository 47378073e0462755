import type { Part, Syntax } from '../core/format/syntax.ts';
import type { Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import type { Plan } from './plan/plan.ts';
import type { Identities } from './plan/slots.ts';

/** A text that is being changed. */
export interface Work<P extends Part = Part> {
  /** It ends with a line break. */
  readonly text: string;
  readonly root: P;
  readonly syntax: OwnSyntax<P>;
  readonly rules: Rules;
  readonly identities: Identities;
  /** Whether the last line break was added for the work, and will be taken off again. */
  readonly isOpenEnded: boolean;
  /** Whether an earlier try read back as something else, so that new text must keep clear of its neighbours. */
  readonly cautious: boolean;
  /** Writes a whole document. */
  write(node: Node): string;
}

/** What a built-in syntax adds where one value can stand for another. It is not public. */
export interface OwnSyntax<P extends Part = Part> extends Syntax<Node> {
  /** Whether a new key is quoted as its neighbours are. Default: it is written as the format would. */
  readonly followsKeys?: boolean;
  /** The outline of a valid text, with its tree, in which each scalar that we would write otherwise is `Spelt`. */
  open?(text: string, rules: Rules): { root: P; tree: Node };
  /** Whether the meaning of a text's last value hangs on its last line break. If so, gives the value's text. */
  fragileEnd?(text: string, rules: Rules): string | undefined;
  /** The plan under which what stands for a changed value changes with it, and how many places that changes. */
  follow?(work: Work<P>, plan: Plan): { plan: Plan; count: number };
  /** The parts whose entries count as this part's too. */
  sourcesOf?(part: P): readonly P[];
  /** Carries out a plan, in place of the editor's own `Splicer`. */
  splice?(work: Work<P>, plan: Plan): string;
}
