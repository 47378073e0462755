import type { Path } from '../../core/errors/describe.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import { Budget, CONTAINER } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { toPlainPath } from '../../core/model/wire-paths.ts';
import type { Rules } from '../../core/rules.ts';

/** The path of a reader or a writer, by the keys on the wire. Given a path to seek, it notes that value's offset. */
export class Trail {
  readonly steps: (string | number)[] = [];
  /** The offset of the deepest value so far along the sought path. */
  found = 0;
  #sought: Path | undefined;
  #matched = 0;

  constructor(sought?: Path) {
    this.#sought = sought;
  }

  /** Goes into the value that starts at `offset`. */
  enter(step: string | number, offset = 0): void {
    const depth = this.steps.push(step) - 1;
    if (this.#sought?.[depth] !== step || depth !== this.#matched) return;
    this.#matched++;
    this.found = offset;
  }

  leave(): void {
    this.steps.pop();
    if (this.steps.length < this.#matched) this.#sought = undefined;
  }
}

/** Runs a walk, and gives its errors the path that `steps` holds by then, and `input`'s position as a default offset. */
export function withPath<T>(steps: Path, rules: Rules, walk: () => T, input?: { readonly position: number }): T {
  try {
    return walk();
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    const path = [...toPlainPath(steps, rules), ...error.path];
    throw relocate(error, { path, offset: error.offset ?? input?.position });
  }
}

/** Refuses a list or map that nests too deeply, and charges the budget for any other. */
export function chargeContainer(depth: number, { budget, limits }: Rules, offset?: number): void {
  if (depth > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits, { offset });
  budget.spend(CONTAINER);
}

/** The rules for reading a document a second time. The first reading was charged for, so this one has no budget. */
export const unmetered = (rules: Rules): Rules => ({ ...rules, budget: new Budget(rules.limits) });

/** Finds the offset of a value by reading its document again. */
export function locateBy(read: (rules: Rules, trail: Trail) => unknown, wirePath: Path, rules: Rules): Position {
  const trail = new Trail(wirePath);
  read(unmetered(rules), trail);
  return { offset: trail.found };
}
