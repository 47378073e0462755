import { quote } from '../errors/describe.ts';
import type { ErrorCode, Reason } from '../errors/error.ts';
import { suggest } from '../errors/suggest.ts';
import { INSTANCE } from '../limits/budget.ts';
import { NEEDS_DIGITS } from '../model/numbers.ts';
import { isPlainObject, toObject } from '../model/objects.ts';
import { Box, Literal, type Node } from '../model/tree.ts';
import { Typed } from '../model/typed.ts';
import { exponentFor, type Rules } from '../rules.ts';

/** The members of `Decoder` that are used here. Importing the class would make a cycle. */
interface Walk {
  readonly rules: Rules;
  readonly lossy: boolean;
  readonly trail: unknown[];
  descend(): void;
  fail(code: ErrorCode, reason: Reason): never;
}

/** What a value of an unknown tag costs. The tag's length counts, as Avro and YAML can spell one long tag for many values. */
export const unknownCost = (tag: string): number => INSTANCE + tag.length * 4;

/** Keeps the payload of a tag that has no adapter, or refuses the tag. */
export function readUnknown(walk: Walk, tag: string, payload: unknown): Typed {
  const { keys, registry, native, keepsUnknownTags } = walk.rules;
  walk.rules.budget.spend(unknownCost(tag));
  const right = keys.rightSpelling(tag);
  if (right) walk.fail('misspelt-tag', `The tag ${quote(tag)} is spelt ${right}`);
  // A format's own syntax can carry a tag that no key could, and that could not be written back.
  if (!keepsUnknownTags || !(keys.canWrite(tag) || native?.box?.(tag, payload as Node))) {
    const near = suggest(tag, registry.byTag.keys());
    walk.fail('unknown-tag', [
      `Unknown tag ${quote(tag)}`,
      `add an adapter for it${near ? `, or did you mean ${near}?` : ''}`,
    ]);
  }
  return new Typed(tag, untouched(walk, payload));
}

/** Copies a payload into the one form that every format can write back. */
function untouched(walk: Walk, node: unknown): unknown {
  const { keys, registry, native } = walk.rules;
  if (typeof node === 'number' && walk.lossy) throw NEEDS_DIGITS;
  if (node instanceof Literal) {
    const { text, value } = node;
    const spelling =
      exponentFor(value, walk.rules) || (typeof value === 'number' && native?.spell?.(value)) || String(value);
    return text === spelling || text === '-0' ? value : new Literal(text, value);
  }
  if (node instanceof Box) return untouched(walk, keys.box(node.tag, node.payload));
  const isList = Array.isArray(node);
  if (!isList && !isPlainObject(node)) return node;

  // Bytes and the numbers that JSON lacks are boxed in some formats and bare in others.
  const key = isList ? undefined : keys.boxKey(node);
  const adapter = (key?.box === '[]uint8' || key?.box === 'float64') && registry.byTag.get(key.box);
  if (adapter) {
    const text = (node as Record<string, unknown>)[key.wire];
    try {
      const value = adapter.read(text);
      if (adapter.test?.(value) && adapter.write(value) === text) return value;
    } catch {
      // Not as we would write it, so it stays as it came.
    }
  }
  walk.descend();
  const child = (step: string | number, item: unknown): unknown => {
    walk.trail.push(step);
    const copy = untouched(walk, item);
    walk.trail.pop();
    return copy;
  };
  if (isList) return node.map((item, index) => child(index, item));
  return toObject(Object.entries(node).map(([name, item]) => [name, child(name, item)]));
}
