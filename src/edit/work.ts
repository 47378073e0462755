import type { Rules } from '../core/rules.ts';
import type { Part, Syntax } from '../core/syntax.ts';
import type { Node } from '../core/tree.ts';
import type { Plan } from './plan.ts';
import type { Identities } from './slots.ts';

/** A text that is being changed. */
export interface Work<P extends Part = Part> {
  /** It ends with a line break. */
  readonly text: string;
  readonly root: P;
  readonly syntax: Syntax<Node>;
  readonly rules: Rules;
  readonly identities: Identities;
  /** Whether an earlier try read back as something else, so that new text must keep clear of its neighbours. */
  readonly cautious: boolean;
  /** Writes a whole document. */
  write(node: Node): string;
}

/** What a built-in syntax adds where one value can stand for another. It is not public. */
export interface OwnSyntax<P extends Part = Part> extends Syntax<Node> {
  /** The parts whose entries count as this part's too. */
  sourcesOf?(part: P): readonly P[];
  /** Carries out a plan, in place of the editor's own `Splicer`. */
  splice?(work: Work<P>, plan: Plan): string;
}
