import { Trail, unmetered } from '../../bytes/tree/trail.ts';
import { ORDERED_MAPS } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { BsonReader } from './read.ts';

// JavaScript moves keys such as `404` to the front of an object, and MongoDB compares documents in their order. So a
// changed file takes its order from the old one.

/** A document's keys or indexes in their order, each with those under it. */
export interface KeyOrder extends Map<string | number, KeyOrder | undefined> {}

class OrderTrail extends Trail {
  readonly levels: KeyOrder[] = [new Map()];

  override enter(step: string | number): void {
    const { levels, steps } = this;
    const depth = steps.length;
    if (levels.length === depth) {
      levels.push(new Map());
      levels[depth - 1]?.set(steps[depth - 1] as string | number, levels[depth]);
    }
    levels.length = depth + 1;
    if (typeof step === 'string') levels[depth]?.set(step, undefined);
    super.enter(step);
  }
}

/** The order of a valid document's keys. */
export function keyOrderOf(data: Uint8Array, rules: Rules): KeyOrder {
  const trail = new OrderTrail();
  new BsonReader(data, unmetered(rules), trail).root();
  return trail.levels[0] as KeyOrder;
}

/** A map's keys. If JavaScript may have reordered them, those of the old document come first, in its order. */
export function keysInOrder(map: object, order: KeyOrder | undefined): string[] {
  const keys = Object.keys(map);
  // The order of a `Map` is part of its value.
  if (!order || ORDERED_MAPS.has(map) || !/^\d+$/.test(keys[0] ?? '')) return keys;
  const old = [...order.keys()].filter((key) => typeof key === 'string' && Object.hasOwn(map, key)) as string[];
  return [...new Set([...old, ...keys])];
}
