import type { Part, Syntax } from '../core/format/syntax.ts';
import type { Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import type { Plan } from './plan/plan.ts';
import type { Identities } from './plan/slots.ts';

/** A text that is being changed. */
export interface Work<P extends Part = Part> {
  /** The text, which always ends with a line break. */
  readonly text: string;
  readonly root: P;
  readonly syntax: OwnSyntax<P>;
  readonly rules: Rules;
  readonly identities: Identities;
  /** Whether the last line break was added for the work, and will be taken off again. */
  readonly isOpenEnded: boolean;
  /** Whether a copy of the last value is written without that line break. Default: `false`. */
  readonly isClosing?: boolean;
  /** Whether this is the second try, after a result that read back wrongly. New text then takes the safest layout. */
  readonly cautious: boolean;
  /** Writes a whole document. */
  write(node: Node): string;
}

/** The private members of a built-in format's `syntax`. Most serve YAML's aliases and merge keys. */
export interface OwnSyntax<P extends Part = Part> extends Syntax<Node> {
  /** Whether a new key is quoted as its neighbours are. Default: it is written as the format would. */
  readonly followsKeys?: boolean;
  /** The outline of a valid text, and its tree, in which each scalar with an unusual spelling is a `Spelt`. */
  open?(text: string, rules: Rules, isOpenEnded?: boolean): { root: P; tree: Node };
  /** The last value's text, if that value depends on the final line break, as a YAML block scalar does. */
  fragileEnd?(text: string, rules: Rules): string | undefined;
  /** For a text whose final line break was added: the same, with such a last value written so that it does not gain that. */
  closeEnd?(text: string, rules: Rules): string | undefined;
  /** The plan under which aliases change with their anchors, and how many aliases that affects. */
  follow?(work: Work<P>, plan: Plan): { plan: Plan; count: number };
  /** The parts whose entries this part inherits, as through a YAML alias or merge key. */
  sourcesOf?(part: P): readonly P[];
  /** Carries out a plan, in place of the editor's own `Splicer`. */
  splice?(work: Work<P>, plan: Plan): string;
}
