import type { Path } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Alignment } from './align.ts';
import type { Member, Plan } from './plan.ts';

/** A list with equal items, of which the editor does not know which stayed or which went where. */
export interface Doubt extends Omit<Alignment, 'origins'> {
  readonly path: Path;
  /** The members that the plan gives the list. */
  readonly members: readonly Member[];
  /** Its old items, as the file has them. */
  readonly items: readonly Node[];
}

/** Refuses a change whose text would depend on a guess. */
export function refuseGuess(what: 'items' | 'documents', path: Path): never {
  const problem = `Cannot tell which of the equal ${what} is which, and their spellings or comments differ`;
  return fail(
    'invalid-value',
    [problem, 'change the list that the callback got, as with splice or filter, not a copy of it'],
    {
      path,
    },
  );
}

/**
 * The first doubt whose choice would show. The equal items of each guess swap places in a ring, and an inserted item
 * takes the place of the old one that it equals. If `render` then gives the same document, they all look alike.
 */
export async function visibleDoubt(
  plan: Plan,
  doubts: readonly Doubt[],
  render: (plan: Plan) => Promise<string>,
): Promise<Doubt | undefined> {
  const waiting = new Map(doubts.map((doubt) => [doubt.members, doubt]));
  while (waiting.size) {
    // A list that is tried hides those inside it, which wait for the next round.
    const tried: Doubt[] = [];
    const still = withOldItems(plan, waiting, false, tried);
    if (!tried.length) break;
    if ((await render(still)) !== (await render(withOldItems(plan, waiting, true, [])))) {
      if (tried.length === 1) return tried[0];
      const half = tried.length >> 1;
      return (await visibleDoubt(plan, tried.slice(0, half), render)) ?? visibleDoubt(plan, tried.slice(half), render);
    }
    for (const { members } of tried) waiting.delete(members);
  }
  return undefined;
}

/** The plan in which each doubtful list has its old items again, with the equal ones swapped or not. */
function withOldItems(plan: Plan, doubts: Map<readonly Member[], Doubt>, swaps: boolean, tried: Doubt[]): Plan {
  const visit = (inner: Plan): Plan => withOldItems(inner, doubts, swaps, tried);
  if (plan.payload) return { ...plan, payload: visit(plan.payload) };
  if (!plan.members) return plan;
  const doubt = doubts.get(plan.members);
  if (!doubt) return { ...plan, members: plan.members.map((member) => ({ ...member, plan: visit(member.plan) })) };
  tried.push(doubt);
  const order = [...doubt.items.keys()];
  for (const group of swaps ? doubt.guesses : []) {
    for (const [at, index] of group.entries()) order[index] = group.at(at - 1) as number;
  }
  const members = order.map((from): Member => ({ from, plan: { node: doubt.items[from] as Node, kept: true } }));
  for (const [index, origin] of swaps ? doubt.duplicates : []) members[origin] = doubt.members[index] as Member;
  return { ...plan, node: members.map((member) => member.plan.node), members };
}
