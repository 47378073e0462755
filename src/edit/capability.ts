import type { CodecFormat } from '../core/format/codec-format.ts';
import type { Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import type { Plan } from './plan/plan.ts';

/** What the editor asks of a format, beside the public `syntax` of a text format. */
export interface EditSupport {
  /** Opens a binary document, to change its bytes in place. `isForeign` says that the document has no tags. */
  openBytes?(
    data: Uint8Array,
    rules: Rules,
  ): { readonly tree: Node; splice(plan: Plan, isForeign: boolean): Uint8Array };
  /** For a document that must be written anew: the formats to try, the one that keeps most of the old bytes' style first. */
  rewriters?(bytes: Uint8Array): Promise<CodecFormat[]>;
  /** Whether a record has nothing but markers and comments. A stream gives `null` for it, and a file leaves it out. */
  isEmptyRecord?(record: string): boolean;
}
