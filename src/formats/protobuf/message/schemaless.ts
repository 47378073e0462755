import { Trail, withPath } from '../../../bytes/tree/trail.ts';
import { Encoder } from '../../../core/encode/encoder.ts';
import { fail } from '../../../core/errors/error.ts';
import { limitError } from '../../../core/limits/limits.ts';
import { isPlainArray, isPlainObject, toObject } from '../../../core/model/objects.ts';
import type { Node } from '../../../core/model/tree.ts';
import { byKey } from '../../../core/model/typed.ts';
import type { Rules } from '../../../core/rules.ts';
import { StructWriter } from '../struct.ts';
import type { WireWriter } from '../wire.ts';
import { refuseValue } from './scalars.ts';

/** A copy of plain data. The package reads a `Struct` as it stands, so for it no key is tagged or escaped. */
function untagged(value: unknown, rules: Rules, trail: Trail): Node {
  if (value === null || /^(string|number|boolean)$/.test(typeof value)) return value as Node;
  if (trail.steps.length >= rules.limits.maxDepth) throw limitError('Nesting', 'maxDepth', rules.limits);
  function child(step: string | number, item: unknown): Node {
    trail.enter(step);
    // Shared objects are copied out, and can multiply.
    rules.budget.spend(32);
    const node = untagged(item, rules, trail);
    trail.leave();
    return node;
  }
  if (isPlainArray(value)) return Array.from(value, (item, index) => child(index, item));
  const entries = isPlainObject(value) ? Object.entries(value) : refuseValue('plain data, under messages: true', value);
  return toObject((rules.sortKeys ? entries.sort(byKey) : entries).map(([key, item]) => [key, child(key, item)]));
}

/** Writes a value as the fields of a `Struct`, `ListValue` or `Value`, with its tags unless `isUntagged`. */
export function writeSchemaless(
  output: WireWriter,
  kind: 'Struct' | 'ListValue' | 'Value',
  value: unknown,
  rules: Rules,
  isUntagged: boolean,
): void {
  const trail = new Trail();
  const writer = new StructWriter(output, rules, trail);
  withPath(trail.steps, rules, () => {
    const walk = new Encoder(rules);
    let tree = isUntagged ? untagged(value, rules, trail) : walk.root(value);
    // A list of one type is tagged as a whole, and a `ListValue` has no key for that.
    if (kind === 'ListValue' && isPlainArray(value) && !Array.isArray(tree)) {
      if (rules.references) fail('schema-mismatch', 'With references, a ListValue cannot hold only tagged values');
      tree = value.map((item) => walk.root(item));
    }
    if (kind === 'Value') writer.value(tree);
    else if (kind === 'ListValue') writer.list(Array.isArray(tree) ? tree : refuseValue('a list', value));
    else writer.struct(isPlainObject(tree) ? (tree as Record<string, Node>) : refuseValue('a map for a Struct', value));
  });
}
