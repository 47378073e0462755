import { Encoder } from '../../core/encode/encoder.ts';
import { CodecError } from '../../core/errors/error.ts';
import { decodeTree } from '../../core/format/documents.ts';
import { toObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { alignNodes, comparing } from '../../edit/plan/align.ts';
import { ItemOrigins } from '../../edit/plan/item-origins.ts';
import { type Replacement, replaceItems } from '../../edit/plan/list-tracker.ts';
import { Identities, isMapNode } from '../../edit/plan/slots.ts';

/** Decodes the payload of an unknown tag, which may hold tags itself. It gives `undefined` if that fails. */
export function readPayload(payload: unknown, rules: Rules, copies = false): [unknown] | undefined {
  try {
    return [decodeTree(payload, { ...rules, references: false }, { copies })];
  } catch (error) {
    if (error instanceof CodecError) return undefined;
    throw error;
  }
}

/** Applies a change to the decoded payload of an unknown tag. The parts that do not change keep their spelling. */
export function changePayload(payload: unknown, rules: Rules, change: (value: unknown) => unknown): unknown {
  const read = readPayload(payload, rules, true);
  if (!read) return change(payload);
  // Inside such a payload, a native tag such as YAML's `!Ref` is written as a box like any other tag.
  const native = { ...rules.native, box: undefined, scalar: undefined };
  const identities = new Identities(rules);
  const treeOf = (value: unknown): Node => new Encoder({ ...rules, native, references: false }, true).root(value);
  const before = treeOf(read[0]);
  const items = new ItemOrigins(rules);

  function keep(source: Node | undefined, old: Node | undefined, next: Node): Node {
    if (source === undefined || old === undefined) return next;
    if (identities.of(old) === identities.of(next)) return source;
    if (Array.isArray(source) && Array.isArray(old) && Array.isArray(next)) {
      const { origins } = alignNodes(old, next, comparing(identities, rules), items.between(old, next));
      const kept = origins.map((from, index): Replacement => {
        const value = keep(source[from ?? -1], old[from ?? -1], next[index] as Node);
        return { from, value, isInserted: from === undefined };
      });
      // The list is changed in place, so that the editor sees which item went.
      replaceItems(source, kept);
      return source;
    }
    if (!isMapNode(source) || !isMapNode(old) || !isMapNode(next)) return next;
    const own = (map: Record<string, Node>, key: string): Node | undefined =>
      Object.hasOwn(map, key) ? map[key] : undefined;
    return toObject(Object.entries(next).map(([key, item]) => [key, keep(own(source, key), own(old, key), item)]));
  }

  items.addOld(read[0], before);
  items.tracker.start();
  let changed: unknown;
  try {
    changed = change(read[0]);
  } finally {
    items.tracker.stop();
  }
  const after = treeOf(changed);
  items.addNew(changed, after);
  return keep(payload as Node, before, after);
}
