import { type Limits, limitError, maxNesting } from '../../../core/limits/limits.ts';
import { Fault } from './fault.ts';

const VALUES_PER_BYTE = 4;

/** How many values that take no bytes a datum may hold. Each byte of the datum allows four more. */
export function allowance({ maxBytes }: Limits): number {
  return Math.floor(Math.min(maxBytes, Math.max(2 ** 20, maxBytes / 256)));
}

/**
 * Bounds one datum's depth, and its values that take no bytes of their own: records, and nulls outside unions. Without
 * it, the four bytes of an array's count could ask for millions of nulls. Reading and writing count alike.
 */
export class Limiter {
  declare readonly limits: Limits;
  declare depth: number;
  /** The depth of boxes, which do not count towards `maxDepth`. */
  declare boxes: number;
  /** How many more values may take no bytes. */
  declare credit: number;
  /** The position up to which bytes have been turned into credit. */
  declare paidTo: number;

  constructor(limits: Limits, position: number) {
    this.limits = limits;
    this.reset(position);
  }

  /** Starts a datum. */
  reset(position: number): void {
    this.depth = 0;
    this.boxes = 0;
    this.credit = allowance(this.limits);
    this.paidTo = position;
  }

  /** Starts a record, array or map. The caller ends it with `depth--`. */
  enter(cost: number, position: number): void {
    if (++this.depth > this.limits.maxDepth) throw limitError('Nesting', 'maxDepth', this.limits);
    this.spend(cost, position);
  }

  /** Starts a box. The caller ends it with `boxes--`. */
  enterBox(position: number): void {
    if (++this.boxes > maxNesting(this.limits) * 2) throw limitError('Nesting', 'maxDepth', this.limits);
    this.spend(1, position);
  }

  /** How much has been spent, counted from an arbitrary start. */
  get spent(): number {
    return this.paidTo * VALUES_PER_BYTE - this.credit;
  }

  spend(cost: number, position: number): void {
    this.credit -= cost;
    if (this.credit < 0) this.#earn(position);
  }

  #earn(position: number): void {
    this.credit += (position - this.paidTo) * VALUES_PER_BYTE;
    this.paidTo = position;
    if (this.credit < 0) throw tooManyValues(this.limits);
  }
}

/** The error for passing the allowance. */
export function tooManyValues(limits: Limits): Fault {
  const problem = `More than ${allowance(limits)} values take no bytes`;
  return new Fault('limit', [problem, 'limits.maxBytes sets this, so raise it if need be'], { limit: 'maxBytes' });
}
