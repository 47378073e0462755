import type { ParsedNode } from 'yaml';
import type { Path } from '../../core/errors/describe.ts';
import type { Position } from '../../core/format/format.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { isAlias, isMap, isMergeKey, isScalar, isSeq } from './nodes.ts';
import { MAX_BYTES, parseFirst } from './parse.ts';

/** Finds where the value at a path is written, through aliases and merge keys; or the nearest value above it. */
export function locateInYaml(given: string, wirePath: Path, rules: Rules): Position | undefined {
  // Positions need every node kept, which for a large text takes gigabytes. Its errors have only a path.
  if (given.length > MAX_BYTES / 8) return undefined;
  let parsed: ReturnType<typeof parseFirst>;
  try {
    parsed = parseFirst(given, rules, true);
  } catch {
    // The budget has no room for a second parse.
    return undefined;
  }
  const { document, text } = parsed;
  if (!document?.contents) return undefined;
  const resolve = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);

  const child = (parent: unknown, step: string | number): unknown => {
    if (isSeq(parent)) return parent.items[step as number];
    if (!isMap(parent)) return undefined;
    const own = parent.items.find(({ key }) => isScalar(key) && key.value === step && !isMergeKey(key));
    if (own) return own.value ?? own.key;
    for (const { key, value } of parent.items) {
      const merged = isMergeKey(key) ? resolve(value) : undefined;
      // Each look-up of an alias searches the document, so a long list of merges is not followed to its end.
      for (const source of isSeq(merged) ? merged.items : merged ? [merged] : []) {
        const found = lookUps-- > 0 && child(resolve(source), step);
        if (found) return found;
      }
    }
    return undefined;
  };

  let lookUps = 20;
  let node: ParsedNode = document.contents;
  for (const step of wirePath) {
    const next = child(resolve(node), step);
    if (!next) break;
    node = next as ParsedNode;
  }
  return positionAt(text, node.range[0]);
}
