import type { Path } from '../../core/errors/describe.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import { toPlainPath } from '../../core/model/wire-paths.ts';
import type { Rules } from '../../core/rules.ts';

/** Where a reader or a writer is, by the keys on the wire. Given a path to seek, it notes the offset of that value. */
export class Trail {
  readonly steps: (string | number)[] = [];
  /** The offset of the value that most of the sought path has led to. */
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

  /** Runs a task, and gives its errors the path. With an `input`, those that have no offset get its position. */
  guard<T>(rules: Rules, task: () => T, input?: { readonly position: number }): T {
    try {
      return task();
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      const path = [...toPlainPath(this.steps, rules), ...error.path];
      throw relocate(error, { path, offset: error.offset ?? input?.position });
    }
  }
}

/** Finds a value by reading its document again, which the budget has paid for already. */
export function locateBy(read: (trail: Trail) => unknown, wirePath: Path, { budget }: Rules): Position {
  const trail = new Trail(wirePath);
  const { left } = budget;
  budget.left = Infinity;
  try {
    read(trail);
  } finally {
    budget.left = left;
  }
  return { offset: trail.found };
}
